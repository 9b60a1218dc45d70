/** What a task reads of files. Its closure names these functions, so they are exported. */
import type { Settings } from '../../conf/setting'
import { LF } from '../../data/bytes/byte-sink'
import { Bytes } from '../../host/index'
import { FormatOptions } from '../../records/format-options'
import type { FileSplit, FileStatus } from '../../storage/file-system'
import { forEachLine, lineChunks, rawLineChunks, type Warn } from '../../storage/lines/line-chunks'
import { storedBlocks } from '../../storage/lines/text-blocks'
import { codecOfFile, inflated } from '../../storage/lines/text-compression'
import { textLayoutOf, type TextLayout } from '../../storage/lines/text-layout'
import { withScheme } from '../../storage/paths'
import { asReadError } from '../../storage/read-errors'
import { storageOf } from './input-files'

/** Lines are handed on in runs of about this size, which the young generation of the heap can hold. */
const RUN_BYTES = 2 ** 16

export interface Reading {
  readonly settings: Settings
  readonly warn: Warn
}

function* classed<T>({ path }: FileStatus, items: Iterable<T>): Iterable<T> {
  try {
    yield* items
  } catch (error) {
    throw asReadError(error, path)
  }
}

function layoutOf(settings: Settings): TextLayout {
  return { ...textLayoutOf(new FormatOptions({}, settings)), maxRecordBytes: Infinity }
}

/** A line ends at LF, CR or CRLF. */
export function* readLines(split: FileSplit, { settings, warn }: Reading): Iterable<string[]> {
  const advise: Warn = (message) =>
    warn(message.replace(/Name its character set.*/, 'Read it with use_unicode: false to get its bytes.'))
  for (const chunk of classed(split.file, lineChunks(split, layoutOf(settings), advise))) {
    for (let start = 0, end: number; start < chunk.length; start = end) {
      end = chunk.indexOf(LF, start + RUN_BYTES) + 1 || chunk.length
      const text = chunk.toString('utf8', start, end)
      const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n')
      if (lines.at(-1) === '') lines.pop()
      yield lines
    }
  }
}

export function* readByteLines(split: FileSplit, { settings }: Reading): Iterable<Uint8Array[]> {
  for (const chunk of classed(split.file, rawLineChunks(split, layoutOf(settings)))) {
    const lines: Uint8Array[] = []
    forEachLine(chunk, undefined, (start, end) => lines.push(new Uint8Array(chunk.subarray(start, end))))
    yield lines
  }
}

export function* readFiles(
  files: readonly FileStatus[],
  { settings }: Reading,
  decompress: boolean,
  asText: boolean,
): Iterable<[string, string | Uint8Array][]> {
  for (const file of files) {
    const stored = storedBlocks(storageOf(file.path, settings), file, 0, Infinity)
    const bytes = Bytes.concat([...classed(file, decompress && codecOfFile(file.path) ? inflated(stored) : stored)])
    yield [[withScheme(file.path), asText ? bytes.toString() : new Uint8Array(bytes)]]
  }
}

/** Exactly `length` bytes, which must lie within the file as it was listed. */
export function readRange(file: FileStatus, position: number, length: number, settings: Settings): Bytes {
  try {
    return storageOf(file.path, settings).read(file, position, length)
  } catch (error) {
    throw asReadError(error, file.path)
  }
}

export function* readRecords(
  { file, start, length }: FileSplit,
  { settings }: Reading,
  size: number,
): Iterable<Uint8Array[]> {
  const step = size * Math.ceil((8 * RUN_BYTES) / size)
  for (let position = start; position < start + length; position += step) {
    const piece = readRange(file, position, Math.min(step, start + length - position), settings)
    yield Array.from(
      { length: Math.floor(piece.length / size) },
      (_, i) => new Uint8Array(piece.subarray(i * size, (i + 1) * size)),
    )
  }
}
