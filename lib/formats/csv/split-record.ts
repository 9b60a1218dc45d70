/**
 * Splits any record, a byte at a time. Where quotes are out of place it gives what Spark's parser gives, which no
 * standard describes. The tokenizer leaves such records to it.
 */
import { ByteSink } from '../byte-sink'
import { trimmedEnd, type Boundaries } from './boundaries'

export interface SplitRecord {
  /** `null` for a field that is empty and not quoted. */
  readonly fields: (Uint8Array | null)[]
  /** Where its line ending starts. */
  end: number
  /** A quote was neither escaped nor at the end of its field. */
  hasStrayQuote: boolean
  /** A quoted field ran to the end of the line, or with `multiLine` of the input. */
  isUnclosed: boolean
}

const NONE = -2
const value = new ByteSink()

export function splitRecord(text: Boundaries, start: number): SplitRecord {
  const { bytes, dialect } = text
  const record: SplitRecord = { fields: [], end: start, hasStrayQuote: false, isUnclosed: false }
  for (let at = start; ; at = record.end + dialect.delimiter.length) {
    if (dialect.trimLeading) at = text.skipBlanks(at)
    if (!text.isFieldEnd(at) && bytes[at] === dialect.quote) {
      record.fields.push(readQuoted(text, at + 1, record))
    } else {
      record.end = text.fieldEnd(at)
      const end = dialect.trimTrailing ? trimmedEnd(bytes, at, record.end) : record.end
      record.fields.push(end > at ? bytes.subarray(at, end) : null)
    }
    if (text.isLineEnd(record.end)) return record
  }
}

/** A quote or an escape is held back in `previous` until the next byte shows what it meant. */
function readQuoted(text: Boundaries, start: number, record: SplitRecord): Uint8Array | null {
  const { bytes, dialect } = text
  const { quote, escape, escapeEscape } = dialect
  value.length = 0
  let previous = NONE
  for (let at = start; ; at++) {
    const afterBlanks = previous === quote ? text.skipBlanks(at) : at
    const isClosed = previous === quote && text.isFieldEnd(afterBlanks)
    if (isClosed || (dialect.multiLine ? at >= text.end : text.isLineEnd(at))) {
      record.isUnclosed = !isClosed
      record.end = afterBlanks
      return new Uint8Array(value.view())
    }
    const byte = bytes[at]
    if (previous === quote && byte !== quote) {
      record.hasStrayQuote = true
      if (dialect.strayQuotes !== 'STOP_AT_CLOSING_QUOTE') return readStray(text, at, afterBlanks, record)
      value.byte(quote)
      value.append(bytes, at, afterBlanks)
      at = afterBlanks
      if ((previous = bytes[at]) !== quote && previous !== escape) value.byte(previous)
    } else if ((byte === escape && previous === escapeEscape) || (byte === quote && previous === escape)) {
      value.byte(byte)
      previous = NONE
    } else {
      if (previous === escape || previous === quote) value.byte(previous)
      if (byte !== quote && byte !== escape && byte !== escapeEscape) value.byte(byte)
      record.hasStrayQuote ||= previous === quote
      previous = byte
    }
  }
}

/** The field was not quoted after all: its quotes are text, and it ends at the next delimiter. */
function readStray(text: Boundaries, at: number, afterBlanks: number, record: SplitRecord): Uint8Array | null {
  const { bytes, dialect } = text
  record.end = text.fieldEnd(afterBlanks)
  if (dialect.strayQuotes === 'SKIP_VALUE') return null
  const quote = Buffer.of(dialect.quote)
  const end = dialect.trimTrailing ? trimmedEnd(bytes, at, record.end) : record.end
  return Buffer.concat([quote, value.view(), quote, bytes.subarray(at, end)])
}
