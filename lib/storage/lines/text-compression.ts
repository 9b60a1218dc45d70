import { notImplemented } from '../../data/errors/exceptions'
import { asBuffer } from '../../data/vectors/vector'
import { host, lazy, type Bytes } from '../../host/index'
import { unknownCodec, type FormatOptions } from '../../records/format-options'
import { CorruptData } from '../read-errors'
import type { WritableFile } from '../file-system'

const pako = lazy<typeof import('pako')>(() => require('pako'))

/** Hadoop's codecs for text files, which a file's extension chooses. */
const CODEC_OF_EXTENSION = new Map([
  ['gz', 'gzip'],
  ['gzip', 'gzip'],
  ['deflate', 'deflate'],
  ['bz2', 'bzip2'],
  ['snappy', 'snappy'],
  ['lz4', 'lz4'],
  ['zst', 'zstd'],
  ['zstd', 'zstd'],
])

export function codecOfFile(path: string): string | undefined {
  const codec = CODEC_OF_EXTENSION.get(/\.([a-z\d]+)$/.exec(path)?.[1] ?? '')
  if (codec === undefined || codec === 'gzip' || codec === 'deflate') return codec
  throw notImplemented(`Reading ${codec} text such as ${path}`, 'Decompress it first, or use gzip.')
}

/** Deflate expands at most 1032 times, so this bounds what one step can produce. */
const INPUT_STEP = 16 * 1024

/** The host's zlib streams only asynchronously, so pako inflates. A gzip file may hold several members. */
export function* inflated(blocks: Iterable<Bytes>): Iterable<Bytes> {
  const { Inflate } = pako()
  const output: Uint8Array[] = []
  let inflater: (InstanceType<typeof Inflate> & { ended?: boolean }) | undefined
  let position = 0
  for (const block of blocks) {
    for (let at = 0; at < block.length; at += INPUT_STEP) {
      const input = block.subarray(at, at + INPUT_STEP)
      position += input.length
      // Zeros after the last member are padding.
      if (inflater?.ended && input[0] === 0) continue
      if (!inflater || inflater.ended) inflater = new Inflate({ chunkSize: 1 << 19 })
      inflater.onData = (data) => output.push(data as Uint8Array)
      inflater.push(input)
      yield* output.splice(0).map(asBuffer)
      if (inflater.err)
        throw new CorruptData(`its compressed data is damaged before byte ${position} (${inflater.msg})`)
    }
  }
  if (inflater && !inflater.ended)
    throw new CorruptData(`it is cut short at byte ${position}, inside its compressed data`)
}

export interface Compression {
  readonly extension: string
  wrap(file: WritableFile): WritableFile
}

const NONE: Compression = { extension: '', wrap: (file) => file }

/** Each write is a gzip member of its own, which lets the host's zlib do the work. */
export const GZIP: Compression = {
  extension: '.gz',
  wrap: (file) => ({ write: (bytes) => file.write(host.compression.gzip(bytes)), close: () => file.close() }),
}

const DEFLATE: Compression = {
  extension: '.deflate',
  wrap(file) {
    const deflater = new (pako().Deflate)({ chunkSize: 1 << 18 })
    deflater.onData = (data) => file.write(data as Uint8Array)
    return {
      write: (bytes) => void deflater.push(bytes),
      close() {
        deflater.push(new Uint8Array(), true)
        file.close()
      },
    }
  },
}

export function compressionOption(options: FormatOptions): Compression {
  const name = (options.text('compression', 'codec') ?? 'none')
    .toLowerCase()
    .replace(/^org\.apache\.hadoop\.io\.compress\.(\w+)codec$/, '$1')
  if (name === 'none' || name === 'uncompressed') return NONE
  if (name === 'gzip') return GZIP
  if (name === 'deflate') return DEFLATE
  if ([...CODEC_OF_EXTENSION.values()].includes(name)) throw notImplemented(`Writing ${name} text`, 'Use gzip.')
  throw unknownCodec(name, ['none', 'uncompressed', 'gzip', 'deflate'])
}
