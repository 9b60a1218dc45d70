/**
 * Parquet's checksums cover the body of a page, but neither its header nor the footer. Our files close that gap with a
 * seal, which follows the footer's struct and counts in its length. Other readers stop at the struct's end, as they must
 * for the signature of an encrypted file, and a program that rewrites the footer drops the seal with no harm.
 *
 *     a Thrift struct   for each column chunk, in the footer's order, the CRC-32 of each page's header
 *     4 bytes           the CRC-32 of the footer's struct and that one
 *     4 bytes           "FFS1"
 */
import type { ByteSink } from '../../data/bytes/byte-sink'
import type { Bytes } from '../../host/index'
import { crc32 } from '../../storage/codecs/crc32'
import { CorruptData } from '../../storage/read-errors'
import { ThriftReader, writeStruct, type ThriftStruct } from './thrift'

const MARK = 'FFS1'
const SEAL: ThriftStruct = { 1: ['chunks', ['binary']] }

/** The footer's struct is in `output` from `start` on. */
export function writeSeal(output: ByteSink, start: number, headerChecksums: readonly (readonly number[])[]): void {
  writeStruct(output, SEAL, { chunks: headerChecksums.map((chunk) => new Uint8Array(Int32Array.from(chunk).buffer)) })
  output.int32(crc32(output.view().subarray(start)))
  output.text(MARK)
}

/** Gives whether the footer has a seal, and throws if that does not match. */
export function checkSeal(footer: Bytes): boolean {
  const end = footer.length - 8
  if (end < 0 || footer.toString('latin1', end + 4) !== MARK) return false
  if (crc32(footer.subarray(0, end)) === footer.readInt32LE(end)) return true
  throw new CorruptData('its footer does not match its checksum')
}

/** For each column chunk, four bytes a page. The seal starts at `position`. */
export function readHeaderChecksums(footer: Bytes, position: number): readonly Bytes[] {
  return new ThriftReader(footer, position).struct<{ chunks?: Bytes[] }>(SEAL).chunks ?? []
}
