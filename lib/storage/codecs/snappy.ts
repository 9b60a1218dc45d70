/** A raw Snappy block is its plain size, as a varint, and then literals and copies. */
import { ByteSink } from '../../data/bytes/byte-sink'
import { decoderOf, encoderOf } from './lz-kernels'

const encode = encoderOf('storage/codecs/snappy-encode')
const decode = decoderOf('storage/codecs/snappy-decode')

/** Three bytes copy at most 64. */
const MAX_RATIO = 22
const MAX_SIZE_BYTES = 5

export function compressSnappy(bytes: Uint8Array): Uint8Array {
  const size = new ByteSink(MAX_SIZE_BYTES)
  size.varint(bytes.length)
  return encode(bytes, size.view())
}

export function decompressSnappy(bytes: Uint8Array, limit: number): Uint8Array {
  let size = 0
  let at = 0
  do size += (bytes[at] & 127) * 128 ** at
  while (bytes[at++] > 127 && at < MAX_SIZE_BYTES)
  if (at > bytes.length || size > MAX_RATIO * bytes.length) throw new Error('the block is cut short')
  if (size > limit) throw new Error(`it holds more than ${limit} bytes`)
  return decode(bytes.subarray(at), size)
}
