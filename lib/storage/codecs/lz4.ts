import { viewOf } from '../../data/bytes/byte-sink'
import { Bytes } from '../../host/index'
import { decoderOf, encoderOf } from './lz-kernels'

const encode = encoderOf('storage/codecs/lz4-encode')
const decode = decoderOf('storage/codecs/lz4-decode')

/** Each byte of a length adds at most this. */
const MAX_RATIO = 255
/** Hadoop's reader takes no block larger than its buffer. */
const HADOOP_BLOCK = 128 * 1024

export function compressLz4(bytes: Uint8Array): Uint8Array {
  return encode(bytes)
}

export function decompressLz4(bytes: Uint8Array, limit: number): Uint8Array {
  return decode(bytes, Math.min(limit, MAX_RATIO * bytes.length))
}

/** Blocks, each after its two sizes. */
export function compressHadoopLz4(bytes: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = []
  for (let at = 0; at < bytes.length; at += HADOOP_BLOCK) {
    const plain = bytes.subarray(at, at + HADOOP_BLOCK)
    const block = encode(plain)
    parts.push(Bytes.from(Uint32Array.of(plain.length, block.length).buffer).swap32(), block)
  }
  return Bytes.concat(parts)
}

/** Takes a raw block too, which old writers of Parquet put under the same name. */
export function decompressHadoopLz4(bytes: Uint8Array, limit: number): Uint8Array {
  const parts = hadoopBlocks(bytes, limit)
  if (!parts) return decompressLz4(bytes, limit)
  return parts.length === 1 ? parts[0] : Bytes.concat(parts)
}

/** `undefined` if the bytes are not framed. A frame is its plain size and then blocks until that size is reached. */
function hadoopBlocks(bytes: Uint8Array, limit: number): Uint8Array[] | undefined {
  const view = viewOf(bytes)
  const parts: Uint8Array[] = []
  let total = 0
  let frameEnd = 0
  for (let at = 0; at < bytes.length; total += parts[parts.length - 1].length) {
    // Hadoop may end with an empty frame.
    if (total === frameEnd && at + 4 <= bytes.length && view.getUint32(at) === 0) break
    if (at + 8 > bytes.length) return undefined
    if (total === frameEnd) frameEnd += view.getUint32((at += 4) - 4)
    const length = view.getUint32(at)
    if (frameEnd > limit || length === 0 || at + 4 + length > bytes.length) return undefined
    parts.push(decompressLz4(bytes.subarray(at + 4, (at += 4 + length)), frameEnd - total))
  }
  return total === frameEnd ? parts : undefined
}
