import { Bytes } from '../../host/index'
import type { FileStatus, FileSystem } from '../file-system'
import { fileSystemOf } from '../file-systems'
import { codecOfFile, inflated } from './text-compression'
import { iconv, isWide, type TextLayout } from './text-layout'

/** A file's bytes, decompressed and without a byte-order mark, in an encoding that keeps ASCII as it is. */
export interface TextStream {
  readonly encoding: string
  /** Whether positions in the stream are those in the file, less `skipped`, so that it can be read from anywhere. */
  readonly isSeekable: boolean
  readonly skipped: number
  /** The caller expects to stop near `until`. */
  blocks(from: number, until: number): Iterable<Bytes>
}

const SMALL_BLOCK = 64 * 1024
const LARGE_BLOCK = 512 * 1024

// UTF-32LE's mark starts with UTF-16LE's, so it comes first.
const MARKS: readonly (readonly [encoding: string, mark: Bytes])[] = [
  ['utf-8', Bytes.of(0xef, 0xbb, 0xbf)],
  ['utf-32le', Bytes.of(0xff, 0xfe, 0, 0)],
  ['utf-32be', Bytes.of(0, 0, 0xfe, 0xff)],
  ['utf-16le', Bytes.of(0xff, 0xfe)],
  ['utf-16be', Bytes.of(0xfe, 0xff)],
]

/** A file's bytes as they are stored. The caller expects to stop near `until`. */
export function* storedBlocks(fileSystem: FileSystem, file: FileStatus, from: number, until: number): Iterable<Bytes> {
  // The first read is small, since many callers want only the first line.
  for (let position = from, most = SMALL_BLOCK; position < file.size; most = LARGE_BLOCK) {
    const wanted = position > until ? Math.max(SMALL_BLOCK, position - until) : until - position + 1024
    const block = fileSystem.read(file, position, Math.min(most, wanted, file.size - position))
    if (block.length === 0) return
    position += block.length
    yield block
  }
}

/** Without `decodes`, only UTF-8's mark is heeded. */
export function openText(file: FileStatus, layout: TextLayout, decodes = true): TextStream {
  const fileSystem = fileSystemOf(file.path, layout.options)
  const isCompressed = codecOfFile(file.path) !== undefined
  const stored = (from: number, until: number): Iterable<Bytes> => storedBlocks(fileSystem, file, from, until)
  const whole = (): Iterable<Bytes> => (isCompressed ? inflated(stored(0, Infinity)) : stored(0, Infinity))
  const [head = Bytes.alloc(0)] = isCompressed ? whole() : stored(0, 0)
  const [marked, mark] =
    (decodes ? MARKS : MARKS.slice(0, 1)).find(([, bytes]) => head.subarray(0, bytes.length).equals(bytes)) ?? []
  const skipped = mark?.length ?? 0
  const encoding = marked ?? layout.encoding
  if (isWide(encoding)) {
    return {
      encoding: 'utf-8',
      isSeekable: false,
      skipped: 0,
      blocks: () => decoded(dropBytes(whole(), skipped), encoding),
    }
  }
  if (isCompressed) return { encoding, isSeekable: false, skipped: 0, blocks: () => dropBytes(whole(), skipped) }
  return { encoding, isSeekable: true, skipped, blocks: (from, until) => stored(Math.max(from, skipped), until) }
}

function* dropBytes(blocks: Iterable<Bytes>, count: number): Iterable<Bytes> {
  for (const block of blocks) {
    yield block.subarray(count)
    count = Math.max(0, count - block.length)
  }
}

function* decoded(blocks: Iterable<Bytes>, encoding: string): Iterable<Bytes> {
  const decoder = iconv().getDecoder(encoding)
  // A block may end between the halves of a surrogate pair.
  let held = ''
  for (const block of blocks) {
    const text = held + decoder.write(block as never)
    held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : ''
    yield Bytes.from(text.slice(0, text.length - held.length))
  }
  yield Bytes.from(held + (decoder.end() ?? ''))
}
