/**
 * Splits any record, a byte at a time. Where quotes are out of place it gives what Spark's parser gives, which no
 * standard describes. The tokenizer leaves such records to it.
 */
import { ByteSink } from '../../data/bytes/byte-sink'
import { Bytes } from '../../host/index'
import { trimmedEnd, type Boundaries } from './csv-boundaries'
import type { Dialect } from './csv-syntax'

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

/** Reads the field whose opening quote is just before `start`. */
function readQuoted(text: Boundaries, start: number, record: SplitRecord): Uint8Array | null {
  const { bytes, dialect } = text
  const { quote, escape, strayQuotes } = dialect
  value.length = 0
  let previous = NONE
  for (let at = start; ; at++) {
    const afterBlanks = previous === quote ? text.skipBlanks(at) : at
    const isClosed = previous === quote && text.isFieldEnd(afterBlanks)
    if (isClosed || (dialect.multiLine ? at >= text.end : text.isLineEnd(at))) {
      record.isUnclosed = !isClosed
      record.end = afterBlanks
      if (at === start) value.byte(quote)
      return new Uint8Array(value.view())
    }
    if (previous !== quote || bytes[at] === quote) {
      record.hasStrayQuote ||= previous === quote && quote !== escape
      previous = addByte(bytes[at], previous, dialect)
      continue
    }
    record.hasStrayQuote = true
    if (strayQuotes === 'SKIP_VALUE') {
      record.end = text.fieldEnd(afterBlanks)
      return null
    }
    value.byte(quote)
    value.append(bytes, at, afterBlanks)
    if (bytes[at] === escape) {
      at = addUnquoted(text, at)
      if (text.isLineEnd(at)) at--
      previous = NONE
    } else if (strayQuotes === 'STOP_AT_CLOSING_QUOTE') {
      previous = addByte(bytes[(at = afterBlanks)], NONE, dialect)
    } else {
      // The field was not quoted after all: its quotes are text, and it ends at the next delimiter.
      record.end = text.fieldEnd(afterBlanks)
      const end = dialect.trimTrailing ? trimmedEnd(bytes, afterBlanks, record.end) : record.end
      return Bytes.concat([Bytes.of(quote), value.view(), bytes.subarray(afterBlanks, end)])
    }
  }
}

/** A quote or an escape is held back until the next byte shows what it meant. Gives the next `previous`. */
function addByte(byte: number, previous: number, { quote, escape, escapeEscape }: Dialect): number {
  if ((byte === escape && previous === escapeEscape) || (byte === quote && previous === escape)) {
    value.byte(byte)
    return NONE
  }
  if (previous === escape || previous === quote || (previous === escapeEscape && byte === quote)) value.byte(previous)
  if (byte !== quote && byte !== escape && byte !== escapeEscape) value.byte(byte)
  return byte
}

/** After a quote and then an escape, Spark takes the text up to the next delimiter, drops that, and reads on. */
function addUnquoted(text: Boundaries, at: number): number {
  const { bytes, dialect } = text
  for (let previous = dialect.escape; !text.isFieldEnd(at); at++) {
    const byte = bytes[at]
    if (byte === dialect.quote || byte === dialect.escape) previous = addByte(byte, previous, dialect)
    else {
      if (previous === dialect.quote) value.byte(previous)
      value.byte((previous = byte))
    }
  }
  return at
}
