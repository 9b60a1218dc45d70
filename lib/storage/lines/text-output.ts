import { ByteSink } from '../../data/bytes/byte-sink'
import type { WritableFile } from '../file-system'
import type { Compression } from './text-compression'
import { iconv } from './text-layout'

const FLUSH_BYTES = 1 << 20

/** Takes UTF-8 in `sink`, and writes it to a file in another encoding and compressed if need be. */
export class TextOutput {
  readonly sink = new ByteSink()
  readonly #file: WritableFile
  readonly #flushBytes: number
  #encoding: string

  constructor(file: WritableFile, encoding: string, compression: Compression, openFiles: number) {
    this.#file = compression.wrap(file)
    this.#flushBytes = Math.min(FLUSH_BYTES, (64 * FLUSH_BYTES) / openFiles)
    this.#encoding = encoding
    // Java writes these big-endian, and marks the first of them.
    if (encoding === 'utf-16' || encoding === 'utf-32') this.#encoding += 'be'
    if (encoding === 'utf-16') this.sink.text('\ufeff')
  }

  /** Call it between records, never inside a character. */
  flushIfFull(): void {
    if (this.sink.length >= this.#flushBytes) this.#flush()
  }

  close(): void {
    this.#flush()
    this.#file.close()
  }

  #flush(): void {
    const bytes = this.sink.view()
    this.#file.write(
      this.#encoding === 'utf-8' ? bytes : iconv().encode(bytes.toString(), this.#encoding, { addBOM: false }),
    )
    this.sink.length = 0
  }
}
