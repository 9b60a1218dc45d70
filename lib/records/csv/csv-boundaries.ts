import { CR, LF } from '../../data/bytes/byte-sink'
import type { Dialect } from './csv-syntax'

const SPACE = 32

/** Tells where fields and records end in `bytes[.. end]`. */
export class Boundaries {
  constructor(
    readonly dialect: Dialect,
    readonly bytes: Uint8Array,
    readonly end: number,
  ) {}

  isDelimiter(at: number): boolean {
    return this.#holds(this.dialect.delimiter, at)
  }

  isLineEnd(at: number): boolean {
    const { lineSep, multiLine } = this.dialect
    if (at >= this.end) return true
    return lineSep ? this.#holds(lineSep, at) : this.bytes[at] === LF || (this.bytes[at] === CR && !multiLine)
  }

  isFieldEnd(at: number): boolean {
    return this.isLineEnd(at) || this.isDelimiter(at)
  }

  fieldEnd(at: number): number {
    while (!this.isFieldEnd(at)) at++
    return at
  }

  lineEnd(at: number): number {
    while (!this.isLineEnd(at)) at++
    return at
  }

  /** The first byte from `at` on that is not white space within the field. */
  skipBlanks(at: number): number {
    while (!this.isFieldEnd(at) && this.bytes[at] <= SPACE && this.bytes[at] !== this.dialect.quote) at++
    return at
  }

  /** Where the line at `at` ends if it holds no record, and -1 if it does. */
  endOfEmptyLine(at: number): number {
    const { comment, multiLine } = this.dialect
    if (this.bytes[at] === comment) return this.lineEnd(at)
    while (!multiLine && !this.isLineEnd(at) && this.bytes[at] <= SPACE) at++
    return this.isLineEnd(at) ? at : -1
  }

  #holds(mark: Uint8Array, at: number): boolean {
    if (at + mark.length > this.end) return false
    for (let i = 0; i < mark.length; i++) if (this.bytes[at + i] !== mark[i]) return false
    return true
  }
}

export function trimmedEnd(bytes: ArrayLike<number>, start: number, end: number): number {
  while (end > start && bytes[end - 1] <= SPACE) end--
  return end
}
