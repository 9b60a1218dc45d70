import { ByteSink, CR, LF } from '../../data/bytes/byte-sink'
import { isIntegral, type DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { isValid, readerOf, type Batch, type Vector } from '../../data/vectors/vector'
import { plainBytes } from '../../data/vectors/vector-kernels'
import { Bytes } from '../../host/index'
import type { textFormatter } from '../format-field'
import type { FormatOptions } from '../format-options'
import { trimmedEnd } from './csv-boundaries'
import type { CsvSyntax } from './csv-syntax'

/** Writes a row of a vector that is not null. */
type CellWriter = (row: number) => void

const SPACE = 32
const APOSTROPHE = 39
const HASH = 35
/** With more places, a small decimal is written with an exponent. */
const MAX_PLAIN_SCALE = 6
/** A spreadsheet runs a cell that starts with one of these. */
const FORMULA_STARTS = new Set(Bytes.from('=+-@\t\r'))

interface Style {
  readonly quoteAll: boolean
  readonly escapeQuotes: boolean
  readonly escapeFormulas: boolean
}

export function styleOf(options: FormatOptions): Style {
  return {
    quoteAll: options.flag('quoteAll'),
    escapeQuotes: options.flag('escapeQuotes', true),
    escapeFormulas: options.flag('escapeFormulas'),
  }
}

export class RecordWriter {
  readonly #scratch = new ByteSink()
  readonly #lineSep: Bytes
  /** Set for each byte that may make a field need quotes. */
  readonly #suspects = new Uint8Array(256)
  #lineStart = 0

  constructor(
    private readonly sink: ByteSink,
    private readonly csv: CsvSyntax,
    private readonly style: Style,
    private readonly formatters: readonly ReturnType<typeof textFormatter>[],
  ) {
    const { delimiter, quote, lineSep = Bytes.of(LF) } = csv.dialect
    this.#lineSep = lineSep
    for (const byte of [delimiter[0], lineSep[0], LF, CR, ...(style.escapeQuotes ? [quote] : [])])
      this.#suspects[byte] = 1
  }

  writeHeader(names: readonly string[]): void {
    this.#lineStart = this.sink.length
    names.forEach((name, column) => {
      if (column > 0) this.sink.append(this.csv.dialect.delimiter)
      this.#writeText(name, true)
    })
    this.sink.append(this.#lineSep)
  }

  writeBatch({ length, columns }: Batch): void {
    const { sink } = this
    const { delimiter } = this.csv.dialect
    const writers = columns.map((vector, column) => this.#cellWriter(vector, column))
    for (let row = 0; row < length; row++) {
      this.#lineStart = sink.length
      for (let column = 0; column < columns.length; column++) {
        if (column > 0) for (let i = 0; i < delimiter.length; i++) sink.byte(delimiter[i])
        if (isValid(columns[column].validity, row)) writers[column](row)
        else if (this.csv.nullValue !== '' || this.style.quoteAll) this.#writeNull()
      }
      // As in Spark, a lone null leaves no line, since a blank one would not be read.
      if (sink.length > this.#lineStart) sink.append(this.#lineSep)
    }
  }

  /** One record, without a line ending. */
  writeValues(values: readonly Value[]): void {
    this.#lineStart = this.sink.length
    values.forEach((value, column) => {
      if (column > 0) this.sink.append(this.csv.dialect.delimiter)
      if (value !== null) this.#writeText(this.formatters[column](value), typeof value === 'string')
      else if (this.csv.nullValue !== '' || this.style.quoteAll) this.#writeNull()
    })
  }

  #cellWriter(vector: Vector, column: number): CellWriter {
    if (vector.type.kind === 'string') {
      const { bytes, offsets } = plainBytes(vector)
      return (row) => this.#writeField(bytes, offsets[row], offsets[row + 1], true)
    }
    const read = readerOf(vector)
    const format = this.formatters[column]
    if (!this.#isNeverQuoted(vector.type)) return (row) => this.#writeText(format(read(row)), false)
    const { type } = vector
    const scale = type.kind === 'decimal' ? type.scale : 0
    const isExact = isIntegral(type) || (type.kind === 'decimal' && scale >= 0 && scale <= MAX_PLAIN_SCALE)
    return (row) => {
      const value = read(row)
      if (isExact && typeof value === 'number' && (value | 0) === value) this.sink.digits(value, scale)
      else this.sink.text(format(value))
    }
  }

  #isNeverQuoted({ kind }: DataType): boolean {
    const isPlain = /^(boolean|byte|short|int|long|float|double|decimal)$/.test(kind)
    const marks = `${this.csv.dialect.delimiter}${this.#lineSep}${String.fromCharCode(this.csv.dialect.quote)}`
    return isPlain && !this.style.quoteAll && this.csv.dialect.comment < 0 && !/[\w.+-]/.test(marks)
  }

  #writeNull(): void {
    if (this.csv.nullValue !== '') this.#writeText(this.csv.nullValue, false)
    else this.#writeQuoted(this.#scratch.bytes, 0, 0, false)
  }

  #writeText(text: string, isUsersText: boolean): void {
    const scratch = this.#scratch
    scratch.length = 0
    scratch.text(text)
    this.#writeField(scratch.bytes, 0, scratch.length, isUsersText)
  }

  #writeField(bytes: Uint8Array, start: number, end: number, isUsersText: boolean): void {
    const { sink, csv, style } = this
    const { trimLeading, trimTrailing, quote, comment } = csv.dialect
    if (trimLeading) while (start < end && bytes[start] <= SPACE) start++
    // Spark's writer leaves a first character even if it is blank.
    if (trimTrailing && start < end) end = trimmedEnd(bytes, start + 1, end)
    if (start === end)
      return style.quoteAll && csv.emptyValue !== undefined
        ? this.#writeEmptyQuoted()
        : sink.text(csv.emptyValue ?? '""')
    const defused = isUsersText && style.escapeFormulas && FORMULA_STARTS.has(bytes[start])
    const looksLikeComment = sink.length === this.#lineStart && bytes[start] === (comment < 0 ? HASH : comment)
    if (style.quoteAll || looksLikeComment || bytes[start] === quote || this.#needsQuotes(bytes, start, end)) {
      return this.#writeQuoted(bytes, start, end, defused)
    }
    if (defused) sink.byte(APOSTROPHE)
    sink.append(bytes, start, end)
  }

  #writeEmptyQuoted(): void {
    const bytes = Bytes.from(this.csv.emptyValue!)
    this.#writeQuoted(bytes, 0, bytes.length, false)
  }

  #needsQuotes(bytes: Uint8Array, start: number, end: number): boolean {
    const suspects = this.#suspects
    const { delimiter } = this.csv.dialect
    for (let at = start; at < end; at++) {
      if (suspects[bytes[at]] === 0) continue
      // A field that ends in a part of the delimiter would run into the one after it.
      let matched = 0
      while (matched < delimiter.length && at + matched < end && bytes[at + matched] === delimiter[matched]) matched++
      if (matched === 0 || matched === delimiter.length || at + matched === end) return true
    }
    return false
  }

  #writeQuoted(bytes: Uint8Array, start: number, end: number, defused: boolean): void {
    const { sink } = this
    const { quote, escape, escapeEscape } = this.csv.dialect
    const target = sink.reserve(2 * (end - start) + 3)
    let length = sink.length
    target[length++] = quote
    if (defused) target[length++] = APOSTROPHE
    for (let at = start; at < end; at++) {
      const byte = bytes[at]
      if (byte === quote) target[length++] = escape
      else if (byte === escape && escapeEscape > 0) target[length++] = escapeEscape
      target[length++] = byte
    }
    target[length++] = quote
    sink.length = length
  }
}
