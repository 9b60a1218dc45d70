import { ByteSink, COPY_SLACK, CR, LF, viewOf } from '../../data/bytes/byte-sink'
import { BATCH_ROWS } from '../../data/vectors/vector'
import { Bytes } from '../../host/index'
import { Boundaries, trimmedEnd } from '../../records/csv/csv-boundaries'
import type { Dialect } from '../../records/csv/csv-syntax'
import { splitRecord, type SplitRecord } from '../../records/csv/split-csv-record'

/** The start of a field that is missing, or empty and not quoted. */
export const ABSENT = -1

const SPACE = 32
const MAX_SPANS = 1 << 19
const INCOMPLETE = -1

/**
 * Finds the fields of a run of records without making a string. It stands for `splitRecord` on every record, and
 * calls it for those whose quotes are out of place.
 */
export class Tokenizer {
  /** The input, followed by the values that had to be unescaped. */
  readonly #memory = new ByteSink(1 << 16)
  #text: Boundaries
  /** For each field of a record, where its bounds go among the record's spans; -1 if it is not wanted. */
  #slots = new Int32Array()
  #countsFields = true
  /** Whether a `\r` ends some line of the input without a `\n`. A search inside quotes must then look for it too. */
  #hasLoneReturns = false

  /** How far the input has been read. */
  position = 0
  /** How many records the last call to `next` found. */
  count = 0
  /** Slot `s` of record `r` is `bytes[spans[r * stride + 2 * s] .. spans[r * stride + 2 * s + 1]]`. */
  spans = new Int32Array()
  stride = 0
  readonly starts = new Int32Array(BATCH_ROWS)
  readonly ends = new Int32Array(BATCH_ROWS)
  readonly fieldCounts = new Int32Array(BATCH_ROWS)
  /** The records of the run that `splitRecord` had to split, by their number. */
  readonly irregular = new Map<number, SplitRecord>()

  constructor(readonly dialect: Dialect) {
    this.#text = new Boundaries(dialect, this.bytes, 0)
  }

  /** It has `COPY_SLACK` bytes to spare after every value. */
  get bytes(): Bytes {
    return this.#memory.bytes
  }

  /** Chooses the fields that get spans. Without `countsFields`, the rest of a line is skipped after the last of them. */
  select(fields: readonly number[], countsFields: boolean): void {
    this.#slots = new Int32Array(fields.reduce((most, field) => Math.max(most, field + 1), 0)).fill(-1)
    fields.forEach((field, slot) => (this.#slots[field] = 2 * slot))
    this.#countsFields = countsFields || this.dialect.multiLine || this.dialect.lineSep !== undefined
    this.stride = 2 * fields.length
    const needed = Math.max(this.stride, Math.min(MAX_SPANS, this.stride * BATCH_ROWS))
    if (this.spans.length < needed) this.spans = new Int32Array(needed)
  }

  /** Adds whole lines after what is still unread. */
  load(chunk: Uint8Array): void {
    const memory = this.#memory
    memory.bytes.copyWithin(0, this.position, this.#text.end)
    memory.length = this.unread
    memory.append(chunk)
    const end = memory.length
    // Every search stops at a line ending, so one after the input saves them a test for its end.
    memory.reserve(2 * COPY_SLACK).fill(this.dialect.lineSep?.[0] ?? LF, end, (memory.length += 2 * COPY_SLACK))
    this.#text = new Boundaries(this.dialect, memory.bytes, end)
    this.#hasLoneReturns = !this.dialect.lineSep && !this.dialect.multiLine && hasLoneReturn(memory.view())
    this.position = 0
  }

  /** Forgets what is unread. */
  reset(): void {
    this.position = this.#text.end
  }

  get unread(): number {
    return this.#text.end - this.position
  }

  /** Whether a record of the run stops where the file does, with no line ending. */
  endsFile(record: number): boolean {
    const { bytes, end } = this.#text
    return this.ends[record] >= end && bytes[end - 1] !== LF && bytes[end - 1] !== CR
  }

  /** The text of every field of a record of the run. */
  fieldsOf(record: number): (string | null)[] {
    return splitRecord(this.#text, this.starts[record]).fields.map((field) => field && Bytes.from(field).toString())
  }

  textOf(record: number): string {
    return this.bytes.toString('utf8', this.starts[record], this.ends[record])
  }

  /** Reads up to `limit` records, and says whether there were any. One that is cut off waits, unless `isLast`. */
  next(limit: number, isLast: boolean): boolean {
    const text = this.#text
    const { bytes, end } = text
    const view = viewOf(bytes)
    const { comment, lineSep } = this.dialect
    const ending = lineSep?.length ?? 1
    const endingStart = lineSep?.[0] ?? LF
    const most = Math.min(limit, BATCH_ROWS, Math.floor(this.spans.length / this.stride) || BATCH_ROWS)
    this.irregular.clear()
    let at = this.position
    let row = 0
    while (at < end && row < most) {
      const first = bytes[at]
      let stop = first <= SPACE || first === comment || first === endingStart ? text.endOfEmptyLine(at) : -1
      if (stop < 0) {
        stop = this.#readOrdinary(text, view, at, row)
        if (stop === INCOMPLETE) stop = this.#readIrregular(at, row, isLast)
        if (stop === INCOMPLETE) break
        this.starts[row] = at
        this.ends[row++] = stop
      }
      at = stop + (bytes[stop] === CR && bytes[stop + 1] === LF && !lineSep ? 2 : ending)
    }
    this.position = Math.min(at, end)
    this.#memory.reserve(COPY_SLACK)
    return (this.count = row) > 0
  }

  /** Gives where the record ends, or `INCOMPLETE` if a quoted field does not end at a quote and then a delimiter. */
  #readOrdinary(text: Boundaries, view: DataView, at: number, row: number): number {
    const { bytes } = text
    const { delimiter, quote, escape, escapeEscape, lineSep, multiLine, trimLeading, trimTrailing } = this.dialect
    const { spans } = this
    const slots = this.#slots
    const base = row * this.stride
    const separator = delimiter[0]
    const step = delimiter.length
    const isSimple = step === 1 && lineSep === undefined
    const feeds = everyByte(lineSep === undefined ? LF : lineSep[0])
    const returns = lineSep === undefined && !multiLine ? everyByte(CR) : feeds
    const separators = everyByte(separator)
    const wanted = this.#countsFields ? -1 : slots.length
    let field = 0
    for (; ; at += step) {
      if (field === wanted) {
        at = findAny(view, at, feeds, feeds, returns)
        break
      }
      if (trimLeading) at = text.skipBlanks(at)
      const slot = field < slots.length ? slots[field] : -1
      let start = at
      let stop: number
      if (bytes[at] === quote) {
        stop = findAny(view, ++start, everyByte(quote), everyByte(escape), feeds)
        if (this.#hasLoneReturns) stop = Math.min(stop, findAny(view, start, everyByte(quote), returns, feeds))
        const isPlain =
          bytes[stop] === quote && bytes[stop + 1] !== quote && escapeEscape === (escape === quote ? -1 : escape)
        if (!isPlain) stop = closingQuote(text, start)
        at = stop + 1
        if (stop === INCOMPLETE || !((isSimple && bytes[at] === separator) || text.isFieldEnd(at))) return INCOMPLETE
        if (!isPlain && slot >= 0) {
          start = this.#unescape(bytes, start, stop)
          stop = this.#memory.length
        }
      } else {
        at = findAny(view, at, separators, feeds, returns)
        if (!isSimple) while (!text.isFieldEnd(at)) at = findAny(view, at + 1, separators, feeds, returns)
        stop = trimTrailing ? trimmedEnd(bytes, start, at) : at
        if (stop === start) start = ABSENT
      }
      if (slot >= 0) {
        spans[base + slot] = start
        spans[base + slot + 1] = stop
      }
      field++
      if (isSimple ? bytes[at] !== separator || at >= text.end : text.isLineEnd(at)) break
    }
    this.fieldCounts[row] = field
    for (; field < slots.length; field++) if (slots[field] >= 0) spans[base + slots[field]] = ABSENT
    return at
  }

  /** Adds the value of a field that `closingQuote` has accepted to the memory, and gives where it starts. */
  #unescape(bytes: Uint8Array, start: number, end: number): number {
    const { quote, escape } = this.dialect
    const memory = this.#memory
    const target = memory.reserve(end - start)
    const first = memory.length
    for (let at = start; at < end; at++) {
      if (bytes[at] === escape && (bytes[at + 1] === quote || bytes[at + 1] === escape)) at++
      target[memory.length++] = bytes[at]
    }
    return first
  }

  #readIrregular(at: number, row: number, isLast: boolean): number {
    const record = splitRecord(this.#text, at)
    if (record.isUnclosed && this.dialect.multiLine && !isLast) return INCOMPLETE
    this.irregular.set(row, record)
    this.fieldCounts[row] = record.fields.length
    this.#slots.forEach((slot, field) => {
      if (slot < 0) return
      const value = record.fields[field]
      this.spans[row * this.stride + slot] = value ? this.#memory.length : ABSENT
      if (value) this.#memory.append(value)
      this.spans[row * this.stride + slot + 1] = this.#memory.length
    })
    return record.end
  }
}

/** The first quote from `at` on that is not escaped, or `INCOMPLETE`. */
function closingQuote(text: Boundaries, at: number): number {
  const { bytes, end, dialect } = text
  const { quote, escape, escapeEscape, multiLine } = dialect
  if (escapeEscape !== (escape === quote ? -1 : escape)) return INCOMPLETE
  for (; at < end && (multiLine || !text.isLineEnd(at)); at++) {
    if (bytes[at] === escape && (bytes[at + 1] === quote || bytes[at + 1] === escape)) at++
    else if (bytes[at] === quote) return at
  }
  return INCOMPLETE
}

function hasLoneReturn(bytes: Bytes): boolean {
  let at = bytes.indexOf(CR)
  while (at >= 0 && bytes[at + 1] === LF) at = bytes.indexOf(CR, at + 2)
  return at >= 0
}

function everyByte(byte: number): number {
  return Math.imul(byte, 0x01010101)
}

/** The first position from `at` on that holds one of three bytes, each given in every byte of a word. There is one. */
function findAny(view: DataView, at: number, a: number, b: number, c: number): number {
  for (; ; at += 4) {
    const word = view.getInt32(at, true)
    const x = word ^ a
    const y = word ^ b
    const z = word ^ c
    // Subtracting 1 sets the top bit of a zero byte. A borrow can only mark bytes after the first zero.
    const zeros = (((x - 0x01010101) & ~x) | ((y - 0x01010101) & ~y) | ((z - 0x01010101) & ~z)) & 0x80808080
    if (zeros !== 0) return at + ((31 - Math.clz32(zeros & (0 - zeros))) >> 3)
  }
}
