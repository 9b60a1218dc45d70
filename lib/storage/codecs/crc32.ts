import { SLACK, Workspace } from './workspace'

interface Exports {
  crc32(input: number, inputEnd: number, previous: number): number
}

/** After the table and the zeros that crc32.wat needs. */
const INPUT = 4096
/** A piece stays in the processor's cache between its copy and its sum. */
const PIECE_BYTES = 1 << 17

let space: Workspace<Exports> | undefined

/** The CRC-32 of gzip and Parquet, as a signed integer. `previous` is that of the bytes before these. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  space ??= new Workspace<Exports>(['storage/codecs/crc32'], INPUT + PIECE_BYTES + SLACK)
  let crc = previous
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    const piece = bytes.subarray(at, at + PIECE_BYTES)
    space.bytes.set(piece, INPUT)
    crc = space.wasm.crc32(INPUT, INPUT + piece.length, crc)
  }
  return crc
}
