/** Reads a CSV record that stands alone, as a string. */
import { UnsupportedOperationException } from '../../data/errors/exceptions'
import { excerpt } from '../../data/errors/excerpt'
import { isNested, simpleString, sqlString, type StructType } from '../../data/types/data-types'
import { asBuffer } from '../../data/vectors/vector'
import { Bytes } from '../../host/index'
import type { FormatOptions } from '../format-options'
import { textParser } from '../parse-field'
import type { ParsedRecord } from '../parse-modes'
import { Boundaries } from './csv-boundaries'
import { csvSyntaxOf } from './csv-syntax'
import { splitRecord } from './split-csv-record'

/** The text is one record whatever line breaks it holds, so its ending is a byte that UTF-8 never has. */
const NO_LINE_END = Bytes.of(0xff)

/**
 * A field is null if it is empty or equals `nullValue`. Empty text and a comment have no fields. With `endsAtLine`, a
 * line break outside quotes ends the record.
 */
export function fieldSplitter(options: FormatOptions, endsAtLine = false): (text: string) => (string | null)[] {
  const { dialect, nullValue, emptyValue = '' } = csvSyntaxOf(options, 'read')
  const oneLine = endsAtLine ? { ...dialect, multiLine: true } : { ...dialect, lineSep: NO_LINE_END }
  return (text) => {
    const bytes = Bytes.from(text)
    if (bytes.length === 0 || bytes[0] === dialect.comment) return []
    return splitRecord(new Boundaries(oneLine, bytes, bytes.length), 0).fields.map((field) => {
      const value = field && (field.length === 0 ? emptyValue : asBuffer(field).toString())
      return value === nullValue ? null : value
    })
  }
}

export function recordParser(
  { fields }: StructType,
  options: FormatOptions,
  split = fieldSplitter(options),
): (text: string) => ParsedRecord {
  const parsers = fields.map(({ type }) => {
    if (!isNested(type) && !['null', 'variant', 'calendar_interval'].includes(type.kind))
      return textParser(type, options)
    throw new UnsupportedOperationException('UNSUPPORTED_DATATYPE', `A CSV field cannot be read as ${sqlString(type)}.`)
  })
  return (text) => {
    const texts = split(text)
    let problem =
      texts.length === fields.length ? undefined : `it has ${texts.length} fields where the schema has ${fields.length}`
    const value = parsers.map((parse, i) => {
      const field = texts[i] ?? null
      const parsed = field === null ? null : parse(field)
      if (parsed === undefined) problem ??= `${excerpt(field!)} is not ${simpleString(fields[i].type)}`
      return parsed ?? null
    })
    return { value, problem }
  }
}
