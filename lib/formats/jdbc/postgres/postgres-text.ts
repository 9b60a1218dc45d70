/** Values in PostgreSQL's text forms. */
import { ArithmeticException, SparkException, notImplemented } from '../../../data/errors/exceptions'
import {
  INTEGER_BITS,
  simpleString,
  type ArrayType,
  type DataType,
  type DecimalType,
} from '../../../data/types/data-types'
import { fitDecimal, formatDecimal, parseDecimal, parseDigits } from '../../../data/values/decimal-math'
import type { Value } from '../../../data/values/engine-values'
import { addLongs, type Long } from '../../../data/values/long'
import { asBuffer } from '../../../data/vectors/vector'
import { Bytes } from '../../../host/index'
import { javaDoubleText } from '../../../semantics/casts/float-text'
import { civilFromDays, daysFromCivil, daysOfMicros } from '../../../semantics/time/calendar'
import { MICROS_PER_SECOND, microOfDay, microsOfDays } from '../../../semantics/time/calendar'
import { formatTime, padded } from '../../../semantics/time/iso-text'
import { fromLocal, offsetOf, offsetText, toLocal, type Zone } from '../../../semantics/time/zones'

type Parser = (text: string) => Value

const MOMENT = /^(?:(\d+)-(\d\d)-(\d\d) ?)?(?:(\d\d:\d\d:\d\d)(\.\d+)?(?:([+-])([\d:]+))?)?( BC)?$/
/** What Spark makes of the infinities. */
const INFINITIES = new Map([
  ['infinity', '9999-12-31 23:59:59.999+00'],
  ['-infinity', '0001-01-03 00:00:00+00'],
])

/** `type` is the column's own, or whatever `customSchema` asks for. */
export function parserOf(type: DataType, typeName: string, zone: Zone, delimiter = ','): Parser {
  switch (type.kind) {
    case 'string':
      return (text) => text
    case 'boolean':
      return (text) => /^(t|true|1|y|yes|on)$/i.test(text) || (!/^(f|false|0|n|no|off)$/i.test(text) && refuse(text))
    case 'byte':
    case 'short':
    case 'int':
    case 'long':
      return integerParser(2n ** BigInt(INTEGER_BITS[type.kind] - 1))
    case 'float':
      return (text) => Math.fround(parseFloating(text))
    case 'double':
      return parseFloating
    case 'decimal':
      return (text) => parseScaled(text, type)
    case 'binary':
      return typeName === 'bytea' ? (text) => Bytes.from(text.slice(2), 'hex') : (text) => Bytes.from(text)
    case 'date':
      return (text) => daysOfMicros(parseMoment(text).local)
    case 'timestamp_ntz':
      return (text) => parseMoment(text).local
    case 'timestamp':
      return (text) => {
        const { local, offset } = parseMoment(text)
        return offset === undefined ? fromLocal(local, zone) : addLongs(local, -offset * MICROS_PER_SECOND)
      }
    case 'array':
      return arrayParser(type, typeName, zone, delimiter)
    default:
      throw notImplemented(`Reading a database's column as ${simpleString(type)}`)
  }
}

function refuse(text: string): never {
  throw new Error(`it holds '${text.slice(0, 60)}'.`)
}

function integerParser(limit: bigint): Parser {
  const safeLimit = Math.min(Number(limit), 2 ** 53)
  return (text) => {
    const quick = Number(text)
    if (Number.isInteger(quick) && Math.abs(quick) < safeLimit && text.trim() !== '') return quick + 0
    const value = parseDigits(/^(-?\d+)(\.\d*)?$/.exec(text)?.[1] ?? refuse(text))
    return value >= -limit && value < limit ? value : refuse(text)
  }
}

function parseFloating(text: string): number {
  const value = Number(text)
  return (Number.isNaN(value) && text !== 'NaN') || text === '' ? refuse(text) : value
}

function parseScaled(text: string, { precision, scale }: DecimalType): Long {
  const value = fitDecimal(parseDecimal(text) ?? refuse(text), precision, scale)
  if (value !== undefined) return value
  throw new ArithmeticException('NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION', `${text} has too many digits.`)
}

function secondsOf(clock: string): number {
  return clock.split(':').reduce((sum, part, i) => sum + Number(part) * 60 ** (2 - i), 0)
}

/** A date, a time or both. A time alone is on 1970-01-01 and, as in Spark, keeps only milliseconds. */
function parseMoment(text: string): { local: Long; offset?: number } {
  const match = text === '' ? null : MOMENT.exec(INFINITIES.get(text) ?? text)
  const [, year, month, day, clock = '0', fraction = '.', sign, offset, era] = match ?? refuse(text)
  const days = year ? daysFromCivil(era ? 1 - Number(year) : Number(year), Number(month), Number(day)) : 0
  const micros = Number(fraction.slice(1, year ? 7 : 4).padEnd(6, '0'))
  const local = microsOfDays(days, secondsOf(clock) * MICROS_PER_SECOND + micros)
  return sign ? { local, offset: (sign === '-' ? -1 : 1) * secondsOf(offset) } : { local }
}

const SHAPE = /^(point|line|lseg|box|path|polygon|circle)$/

/** In an array, and only there, the JDBC driver spells a shape's numbers as Java does. */
function javaShape(text: string): string {
  return text.replace(/-?\d[\d.]*(e[+-]?\d+)?/g, (number) => javaDoubleText(Number(number)))
}

/** The delimiter is the element type's own: a semicolon for `box`, whose values hold commas. */
function arrayParser(type: ArrayType, typeName: string, zone: Zone, delimiter: string): Parser {
  const code = delimiter.charCodeAt(0).toString(16).padStart(4, '0')
  const tokens = new RegExp(String.raw`[{}]|"([^"\\]*(?:\\.[^"\\]*)*)"|[^{}"\u${code}]+`, 'gs')
  let dimensions = 1
  let { element } = type
  for (; element.kind === 'array'; dimensions++) element = element.element
  const parse = element.kind === 'string' && SHAPE.test(typeName) ? javaShape : parserOf(element, typeName, zone)
  return (text) => {
    const open: Value[][] = [[]]
    // Bounds other than the usual come first, as `[0:1]=`.
    for (const [token, quoted] of text.replace(/^\[[^=]*=/, '').matchAll(tokens)) {
      const depth = open.length - 1
      if (token === '{' && depth < dimensions) {
        open.push([])
      } else if (token === '}' && depth > 0) {
        open[depth - 1].push(open.pop()!)
      } else if (token !== '{' && depth === dimensions) {
        open[depth].push(token === 'NULL' ? null : parse(quoted?.replace(/\\(.)/gs, '$1') ?? token))
      } else {
        throw new SparkException('COLUMN_ARRAY_ELEMENT_TYPE_MISMATCH', 'a value has another number of dimensions.')
      }
    }
    return open[0][0] ?? refuse(text)
  }
}

/** For values that are not null, of the types that `columnTypeOf` knows. */
export function formatterOf(type: DataType, zone: Zone): (value: Value) => string {
  switch (type.kind) {
    case 'float':
    case 'double':
      return (value) => (Object.is(value, -0) ? '-0' : String(value))
    case 'decimal':
      return (value) => formatDecimal(value as Long, type.scale)
    case 'binary':
      return (value) => `\\x${asBuffer(value as Uint8Array).toString('hex')}`
    case 'date':
      return (value) => dateText(value as number, '')
    case 'time':
      return (value) => formatTime(value as number)
    case 'timestamp_ntz':
      return (value) => momentText(value as Long, '')
    case 'timestamp':
      return (value) => momentText(toLocal(value as Long, zone), offsetText(offsetOf(value as Long, zone)))
    case 'array': {
      const format = formatterOf(type.element, zone)
      const item = (value: Value): string => {
        if (value === null) return 'NULL'
        return type.element.kind === 'array' ? format(value) : `"${format(value).replace(/["\\]/g, '\\$&')}"`
      }
      return (value) => `{${(value as readonly Value[]).map(item).join()}}`
    }
    default:
      return String
  }
}

function dateText(days: number, time: string): string {
  const { year, month, day } = civilFromDays(days)
  return `${padded(year > 0 ? year : 1 - year, 4)}-${padded(month, 2)}-${padded(day, 2)}${time}${year > 0 ? '' : ' BC'}`
}

function momentText(local: Long, offset: string): string {
  return dateText(daysOfMicros(local), ` ${formatTime(microOfDay(local) * 1000)}${offset}`)
}
