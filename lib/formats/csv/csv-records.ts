import { SparkRuntimeException } from '../../data/errors/exceptions'
import type { FileSplit } from '../format'
import { lineChunks, lineNumberAt, recordTooLong, type Warn } from '../../storage/lines/line-chunks'
import type { FileStatus } from '../../storage/file-system'
import { cutShort } from '../values/malformed'
import type { CsvOptions } from './csv-options'
import { Tokenizer } from './csv-tokenizer'

export interface Header {
  readonly text: string
  readonly fields: readonly (string | null)[]
}

/** The records of one split, a run at a time. */
export class SplitRecords {
  /** How many bytes of the split's text come before the tokenizer's input. */
  #offset = 0
  /** Whether misplaced quotes have been warned of. */
  isGarbled = false

  constructor(
    private readonly split: FileSplit,
    private readonly csv: CsvOptions,
    private readonly tokenizer: Tokenizer,
    private readonly warn: Warn,
    private readonly expectsMalformed: boolean,
  ) {}

  /** Yields the tokenizer each time that it holds a run of data records. The header goes to `onHeader`. */
  *dataRuns(onHeader?: (header: Header) => void): Iterable<Tokenizer> {
    const { split, csv } = this
    const preamble = csv.skipRows + Number(csv.header)
    let left =
      split.start === 0
        ? preamble
        : preamble - countRecords({ file: split.file, start: 0, length: split.start }, csv, preamble)
    for (const run of this.runs(() => (left > 0 ? 1 : Infinity))) {
      if (left === 0) {
        this.#check()
        yield run
      } else if (--left === 0 && csv.header) onHeader?.(headerOf(run))
    }
  }

  /** Yields the tokenizer each time that it holds a run of at most `limit()` records. */
  *runs(limit: () => number): Iterable<Tokenizer> {
    const { tokenizer, csv } = this
    const { maxRecordBytes } = csv.layout
    tokenizer.reset()
    this.#offset = -tokenizer.position
    let awaited = 0
    for (const chunk of lineChunks(this.split, csv.layout, this.warn)) {
      this.#offset += tokenizer.position
      tokenizer.load(chunk)
      if (tokenizer.unread < awaited) continue
      while (tokenizer.next(limit(), false)) yield tokenizer
      if (tokenizer.unread > maxRecordBytes)
        throw recordTooLong(`line ${this.#lineAt(tokenizer.position)}`, maxRecordBytes)
      // A record that is cut off is tried again only once its input has doubled, or the time would be quadratic.
      awaited = Math.min(2 * tokenizer.unread, maxRecordBytes)
    }
    while (tokenizer.next(limit(), true)) yield tokenizer
  }

  /** The line on which a record of the current run starts. */
  lineOf(record: number): number {
    return this.#lineAt(this.tokenizer.starts[record])
  }

  #lineAt(position: number): number {
    return lineNumberAt(this.split, this.#offset + position, this.csv.layout)
  }

  #check(): void {
    const { tokenizer } = this
    const { maxColumns, maxCharsPerColumn } = this.csv
    const { count, fieldCounts, starts, ends } = tokenizer
    for (let record = 0; record < count; record++) {
      if (fieldCounts[record] > maxColumns) this.#refuse(record, `has more than ${maxColumns} fields (maxColumns)`)
      if (ends[record] - starts[record] <= maxCharsPerColumn) continue
      if (tokenizer.fieldsOf(record).some((field) => field !== null && field.length > maxCharsPerColumn)) {
        this.#refuse(record, `has a field of more than ${maxCharsPerColumn} characters (maxCharsPerColumn)`)
      }
    }
    if (this.csv.dialect.strayQuotes === 'RAISE_ERROR') {
      for (const [record, { hasStrayQuote }] of tokenizer.irregular) {
        if (hasStrayQuote) this.#refuse(record, 'has a quote that is not escaped (unescapedQuoteHandling)')
      }
    }
    if (!this.expectsMalformed && this.#endsInQuotes()) {
      throw cutShort(this.lineOf(count - 1), 'the file ends inside a quoted field')
    }
    if (!this.isGarbled && tokenizer.irregular.size > 0) this.#warnOfQuotes()
  }

  /** A spreadsheet's `\"`, and the lone quote that closes a cell of several lines, only look so. */
  #endsInQuotes(): boolean {
    const { tokenizer, csv } = this
    const last = tokenizer.count - 1
    if (!tokenizer.irregular.get(last)?.isUnclosed || !tokenizer.endsFile(last)) return false
    const text = tokenizer.textOf(last)
    const { quote, escape, multiLine, delimiter } = csv.dialect
    const mark = String.fromCharCode(quote)
    if (escape !== quote && (text.includes(String.fromCharCode(escape, quote)) || text.includes(mark + mark)))
      return false
    return multiLine || (text !== mark && !text.startsWith(mark + delimiter.toString()))
  }

  #refuse(record: number, problem: string): never {
    throw new SparkRuntimeException(
      'MALFORMED_CSV_RECORD',
      `Line ${this.lineOf(record)} of ${this.split.file.path} ${problem}.`,
    )
  }

  /** The messages name no line, so that a file earns each only once however many tasks read it. */
  #warnOfQuotes(): void {
    const { tokenizer, csv } = this
    const { quote, escape, multiLine } = csv.dialect
    const mark = String.fromCharCode(quote)
    if (quote === 0 || csv.all.text('unescapedQuoteHandling') !== undefined) return
    for (const [row, { hasStrayQuote, isUnclosed }] of tokenizer.irregular) {
      if (!hasStrayQuote && !isUnclosed) continue
      const text = tokenizer.textOf(row)
      const excel =
        escape !== quote &&
        (hasStrayQuote ? text.includes(mark + mark) : text.includes(String.fromCharCode(escape, quote)))
      const fixes = [...(excel ? [`escape: '${mark}'`] : []), ...(isUnclosed && !multiLine ? ['multiLine: true'] : [])]
      const cause = isUnclosed
        ? `a quoted field that is not closed ${multiLine ? 'before the file ends' : 'on its line, as when a cell holds a line break'}`
        : excel
          ? 'doubled quotes inside quoted fields, as spreadsheets write them'
          : 'a quote inside a quoted field that is not escaped'
      const advice =
        fixes.length > 0
          ? `Read it with { ${fixes.join(', ')} }.`
          : 'Check the options quote, escape and unescapedQuoteHandling.'
      this.warn(`${this.split.file.path} has ${cause}, so some values are garbled. ${advice}`)
      this.isGarbled = true
      return
    }
  }
}

function headerOf(run: Tokenizer): Header {
  return { text: run.textOf(0), fields: run.fieldsOf(0) }
}

function singleRecords(split: FileSplit, csv: CsvOptions): Iterable<Tokenizer> {
  return new SplitRecords(split, csv, new Tokenizer(csv.dialect), () => {}, true).runs(() => 1)
}

/** How many records a split has, if fewer than `most`. */
function countRecords(split: FileSplit, csv: CsvOptions, most: number): number {
  let count = 0
  if (most > 0) for (const run of singleRecords(split, csv)) if ((count += run.count) === most) break
  return count
}

/** A file's first record after `skipRows`. */
export function firstRecordOf(file: FileStatus, csv: CsvOptions): Header | undefined {
  let skipped = 0
  for (const run of singleRecords({ file, start: 0, length: file.size }, csv)) {
    if (skipped++ === csv.skipRows) return headerOf(run)
  }
  return undefined
}
