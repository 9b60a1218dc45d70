import { closeSync, openSync, readFileSync, readSync } from 'node:fs'
import { extname } from 'node:path'
import { SparkException, notImplemented } from '../../data/errors/exceptions'

const CHUNK_BYTES = 2 ** 16
const LINE_FEED = 10
const CARRIAGE_RETURN = 13

/** The lines that start after `start` and no later than `end`; the first line of a file belongs to its first split. */
export interface Split {
  readonly path: string
  readonly start: number
  readonly end: number
}

/** Hadoop tells compression by the extension. */
export function isCompressed(path: string): boolean {
  const extension = extname(path)
  if (/^\.(bz2|lz4|snappy|zst)$/.test(extension)) throw notImplemented(`An RDD over ${extension} files`, 'Use gzip.')
  return extension === '.gz' || extension === '.deflate'
}

export function readWhole(path: string, decompress: boolean): Buffer {
  return reading(path, () => {
    const bytes = readFileSync(path)
    if (!decompress || !isCompressed(path) || bytes.length === 0) return bytes
    return (require('node:zlib') as typeof import('node:zlib')).unzipSync(bytes)
  })
}

function reading<T>(path: string, read: () => T): T {
  try {
    return read()
  } catch (cause) {
    const message = `${path} could not be read: ${(cause as Error).message}.`
    throw new SparkException('FAILED_READ_FILE.NO_HINT', message, { cause, parameters: { path } })
  }
}

/** Pieces of a file, in order. Each opens the file anew, so a reader that stops early leaves nothing open. */
export function* readRange(path: string, start: number, end: number, pieceBytes: number): Iterable<Buffer> {
  for (let position = start; position < end;) {
    const piece = Buffer.allocUnsafe(Math.min(pieceBytes, end - position))
    const size = reading(path, () => {
      const file = openSync(path, 'r')
      try {
        return readSync(file, piece, 0, piece.length, position)
      } finally {
        closeSync(file)
      }
    })
    if (size === 0) return
    position += size
    yield piece.subarray(0, size)
  }
}

/** A split's lines, a chunk at a time. A line ends at LF, CR or CRLF. */
export function* readLines({ path, start, end }: Split, encoding: 'utf8' | 'latin1'): Iterable<string[]> {
  const pieces = isCompressed(path)
    ? piecesOf(readWhole(path, true))
    : readRange(path, start === 0 ? 0 : nextLineStart(path, start), nextLineStart(path, end), CHUNK_BYTES)
  let isFirst = start === 0
  for (const chunk of wholeLines(pieces)) {
    const hasMark = isFirst && chunk[0] === 0xef && chunk[1] === 0xbb && chunk[2] === 0xbf
    isFirst = false
    const text = chunk.toString(encoding, hasMark ? 3 : 0)
    const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n')
    if (lines.at(-1) === '') lines.pop()
    yield lines
  }
}

function* piecesOf(bytes: Buffer): Iterable<Buffer> {
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) yield bytes.subarray(start, start + CHUNK_BYTES)
}

/** Cuts pieces again, between lines. A CR at the very end may be half of a CRLF, so it waits for the next piece. */
function* wholeLines(pieces: Iterable<Buffer>): Iterable<Buffer> {
  let pending: Buffer[] = []
  for (const piece of pieces) {
    const cut = piece.lastIndexOf(LINE_FEED) + 1 || piece.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN) + 1
    if (cut > 0) {
      yield Buffer.concat([...pending, piece.subarray(0, cut)])
      pending = []
    }
    pending.push(piece.subarray(cut))
  }
  yield Buffer.concat(pending)
}

/** Where the line after the one that holds `offset` starts. */
function nextLineStart(path: string, offset: number): number {
  let position = offset
  let sawReturn = false
  for (const piece of readRange(path, offset, Infinity, 4096)) {
    for (const byte of piece) {
      if (byte === LINE_FEED) return position + 1
      if (sawReturn) return position
      sawReturn = byte === CARRIAGE_RETURN
      position++
    }
  }
  return position
}
