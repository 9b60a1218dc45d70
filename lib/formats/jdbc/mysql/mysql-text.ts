/** Values come as the text protocol's strings, and go as literals. Text and bytes go in hexadecimal, so nothing is escaped. */
import { IllegalArgumentException } from '../../../data/errors/exceptions'
import { isTimestamp, type DataType } from '../../../data/types/data-types'
import { formatDecimal } from '../../../data/values/decimal-math'
import type { Value } from '../../../data/values/engine-values'
import type { Long } from '../../../data/values/long'
import { asBuffer } from '../../../data/vectors/vector'
import { Bytes } from '../../../host/index'
import { formatTime } from '../../../semantics/time/iso-text'
import { toLocal, type Zone } from '../../../semantics/time/zones'
import { dateText, momentText, refuse, scalarParser, type Parser } from '../sql-text'
import type { MysqlColumn } from './mysql-types'

export function parserOf({ type, typeName, nullsZeros }: MysqlColumn, zone: Zone): Parser {
  if (type.kind === 'null') return () => null
  if (type.kind === 'binary' && typeName === 'blob') return (text) => Bytes.from(text, 'hex')
  const parse = scalarParser(type, zone)
  if (typeName === 'blob') return (text) => parse(Bytes.from(text, 'hex').toString())
  if (typeName === 'bit') return (text) => parse(type.kind === 'binary' ? bitsOf(text) : String(BigInt(`0x${text}`)))
  // As Connector/J has it.
  if (type.kind === 'boolean' && typeName.endsWith('int')) return (text) => Number(text) > 0 || text === '-1'
  if (type.kind !== 'date' && !isTimestamp(type)) return parse
  if (typeName === 'time') return (text) => (/^([01]\d|2[0-3]):/.test(text) ? parse(text) : refuse(text))
  return (stored) => {
    const text = typeName === 'year' ? `${stored}-01-01` : stored
    if (!/^0000-|^\d+-(00|\d\d-00)/.test(text)) return parse(text)
    if (nullsZeros) return null
    throw new Error(`it holds '${stored}', which the property zeroDateTimeBehavior=CONVERT_TO_NULL reads as null.`)
  }
}

/** Spark spells each byte of a bit field in binary digits, without its leading zeros. */
function bitsOf(hex: string): string {
  return Array.from(Bytes.from(hex, 'hex'), (byte) => byte.toString(2)).join('')
}

export function textLiteral(text: string): string {
  return `_utf8mb4 X'${Bytes.from(text).toString('hex')}'`
}

/** For values that are not null, of the types that `columnTypeOf` knows. */
export function literalOf(type: DataType, zone: Zone): (value: Value) => string {
  switch (type.kind) {
    case 'string':
      return (value) => textLiteral(value as string)
    case 'binary':
      return (value) => `_binary X'${asBuffer(value as Uint8Array).toString('hex')}'`
    case 'float':
    case 'double':
      return (value) => {
        if (Number.isFinite(value)) return (value as number).toExponential()
        throw new IllegalArgumentException(
          'INVALID_PARAMETER_VALUE',
          `MySQL cannot store ${value}. Replace it with null.`,
        )
      }
    case 'decimal':
      return (value) => formatDecimal(value as Long, type.scale)
    case 'date':
      return (value) => `'${dateText(value as number, '')}'`
    case 'time':
      return (value) => `'${formatTime(value as number)}'`
    case 'timestamp_ntz':
      return (value) => `'${momentText(value as Long, '')}'`
    case 'timestamp':
      return (value) => `'${momentText(toLocal(value as Long, zone), '')}'`
    default:
      return String
  }
}
