/** Reads a split of a text file as UTF-8, in chunks that hold whole lines. */
import { MAX_RECORD_BYTES } from '../../conf/settings/file-settings'
import { CR, LF } from '../../data/bytes/byte-sink'
import { Bytes, host } from '../../host/index'
import type { FileSplit } from '../file-system'
import { CorruptData } from '../read-errors'
import { openText, type TextStream } from './text-blocks'
import { iconv, type TextLayout } from './text-layout'

export type Warn = (message: string) => void

/**
 * As in Hadoop, a split has the lines that start after its first byte and up to the byte after its last; the first
 * split has the first line too. A file that cannot be entered in the middle is read whole by its first split.
 */
export function* lineChunks(split: FileSplit, layout: TextLayout, warn: Warn): Iterable<Bytes> {
  const stream = openText(split.file, layout)
  const isDivisible = stream.isSeekable && canFindAnywhere(layout.lineSep)
  if (!isDivisible && split.start > 0) return
  let ending: number | undefined
  for (const raw of rawChunks(stream, split.start, isDivisible ? split.start + split.length : Infinity, layout)) {
    const chunk = toUtf8(raw, stream.encoding, split.file.path, warn)
    if (layout.multiLine && !layout.lineSep) ending ??= chunk.find((byte) => byte === CR || byte === LF)
    yield ending === CR ? withLineFeeds(chunk) : chunk
  }
}

/** As `lineChunks`, but the bytes are the file's own, whatever their encoding. */
export function rawLineChunks({ file, start, length }: FileSplit, layout: TextLayout): Iterable<Bytes> {
  const stream = openText(file, layout, false)
  return rawChunks(stream, start, stream.isSeekable ? start + length : Infinity, layout)
}

/** A separator that overlaps itself, such as `||`, is ambiguous from the middle; one beyond ASCII has other bytes there. */
function canFindAnywhere(lineSep: Bytes | undefined): boolean {
  return !lineSep || (host.bytes.isAscii(lineSep) && lineSep.lastIndexOf(lineSep[0]) === 0)
}

function* rawChunks(
  stream: TextStream,
  start: number,
  end: number,
  { lineSep, maxRecordBytes }: TextLayout,
): Iterable<Bytes> {
  const overlap = (lineSep?.length ?? 1) - 1
  /** Where `rest`, the bytes that have not been given out, starts. */
  let position = Math.max(start - overlap, stream.skipped, 0)
  let rest: Bytes[] = []
  let restBytes = 0
  let entered = start === 0
  for (const block of stream.blocks(position, end)) {
    rest.push(block)
    restBytes += block.length
    // Joining the pieces of a long line again for each block would take quadratic time.
    if (rest.length > 2 && lastLineEnd(Bytes.concat(rest.slice(-2)), lineSep) < 0) {
      if (entered && restBytes > maxRecordBytes) throw recordTooLong(`byte ${position}`, maxRecordBytes)
      if (!entered) [position, restBytes, rest] = [position + restBytes - block.length, block.length, [block]]
      continue
    }
    const bytes = rest.length === 1 ? block : Bytes.concat(rest)
    const from = entered ? 0 : nextLineStart(bytes, 0, lineSep)
    if (!entered && (from < 0 ? position + bytes.length - overlap - 1 : position + from) > end) return
    if (from < 0) continue
    entered = true
    const last =
      position + bytes.length > end ? nextLineStart(bytes, Math.max(from, end - position - overlap), lineSep) : -1
    const to = last >= 0 ? last : Math.max(from, lastLineEnd(bytes, lineSep))
    if (to - from > maxRecordBytes && nextLineStart(bytes, from, lineSep) - from > maxRecordBytes) {
      throw recordTooLong(`byte ${position + from}`, maxRecordBytes)
    }
    if (to > from) yield bytes.subarray(from, to)
    if (last >= 0) return
    position += to
    rest = [bytes.subarray(to)]
    restBytes = bytes.length - to
  }
  if (entered && restBytes > maxRecordBytes) throw recordTooLong(`byte ${position}`, maxRecordBytes)
  if (entered && restBytes > 0) yield Bytes.concat(rest)
}

export function recordTooLong(place: string, limit: number): CorruptData {
  return new CorruptData(
    `the record at ${place} is longer than ${limit} bytes, the limit that ${MAX_RECORD_BYTES.key} sets`,
  )
}

/** Just after the first line ending from `from` on, or -1. A `\r` at the very end may be half of one, so it is none. */
function nextLineStart(bytes: Bytes, from: number, lineSep: Bytes | undefined): number {
  if (lineSep) {
    const at = bytes.indexOf(lineSep, from)
    return at < 0 ? -1 : at + lineSep.length
  }
  for (let at = from; at < bytes.length; at++) {
    if (bytes[at] === LF || (bytes[at] === CR && at + 1 < bytes.length && bytes[at + 1] !== LF)) return at + 1
  }
  return -1
}

/** Just after the last line ending, or -1. */
function lastLineEnd(bytes: Bytes, lineSep: Bytes | undefined): number {
  let end = -1
  if (lineSep) {
    for (let next = 0; (next = nextLineStart(bytes, next, lineSep)) >= 0;) end = next
    return end
  }
  const feed = bytes.lastIndexOf(LF)
  end = feed + 1 + bytes.subarray(feed + 1, -1).lastIndexOf(CR)
  return end < 0 ? -1 : end + 1
}

function toUtf8(bytes: Bytes, encoding: string, path: string, warn: Warn): Bytes {
  if (encoding !== 'utf-8') return Bytes.from(iconv().decode(bytes as never, encoding, { stripBOM: false }))
  if (host.bytes.isUtf8(bytes)) return bytes
  // NUL bytes mark UTF-16 or a binary file, which `sampleOf` has a better warning for.
  if (!bytes.includes(0))
    warn(
      `${path} has bytes that are not UTF-8, and they are read as \ufffd. ` +
        "Name its character set with the option encoding, such as { encoding: 'windows-1252' }.",
    )
  return Bytes.from(bytes.toString())
}

/** With `\r\n` and `\r` turned into `\n`. */
function withLineFeeds(bytes: Bytes): Bytes {
  const result = Bytes.allocUnsafe(bytes.length)
  let length = 0
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== CR) result[length++] = bytes[at]
    else if (bytes[at + 1] !== LF) result[length++] = LF
  }
  return result.subarray(0, length)
}

/** Calls `visit` with the bounds of each line, without its ending. */
export function forEachLine(
  bytes: Bytes,
  lineSep: Bytes | undefined,
  visit: (start: number, end: number) => void,
): void {
  const find = (ending: number | Bytes, from: number): number => {
    const at = bytes.indexOf(ending, from)
    return at < 0 ? bytes.length : at
  }
  let feed = -1
  let carriage = lineSep ? bytes.length : -1
  for (let start = 0; start < bytes.length;) {
    if (feed < start) feed = find(lineSep ?? LF, start)
    if (carriage < start) carriage = find(CR, start)
    visit(start, Math.min(feed, carriage))
    start = carriage < feed - 1 ? carriage + 1 : feed + (lineSep?.length ?? 1)
  }
}

/** The line, counted from 1, that starts `offset` bytes into the split's chunks. It reads the file again: for errors. */
export function lineNumberAt(split: FileSplit, offset: number, layout: TextLayout): number {
  let line = 1
  const count = (part: FileSplit, left: number): void => {
    for (const chunk of lineChunks(part, layout, () => {})) {
      forEachLine(chunk.subarray(0, Math.min(left, chunk.length)), layout.lineSep, () => line++)
      if ((left -= chunk.length) <= 0) return
    }
  }
  if (split.start > 0) count({ file: split.file, start: 0, length: split.start }, Infinity)
  count(split, offset)
  return line
}
