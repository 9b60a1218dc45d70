/** Values in the text forms that SQL databases share. */
import { ArithmeticException, notImplemented } from '../../data/errors/exceptions'
import { INTEGER_BITS, simpleString, type DataType, type DecimalType } from '../../data/types/data-types'
import { fitDecimal, parseDecimal, parseDigits } from '../../data/values/decimal-math'
import type { Value } from '../../data/values/engine-values'
import { addLongs, type Long } from '../../data/values/long'
import { Bytes } from '../../host/index'
import { civilFromDays, daysFromCivil, daysOfMicros } from '../../semantics/time/calendar'
import { MICROS_PER_SECOND, microOfDay, microsOfDays } from '../../semantics/time/calendar'
import { formatTime, padded } from '../../semantics/time/iso-text'
import { fromLocal, type Zone } from '../../semantics/time/zones'

export type Parser = (text: string) => Value

const MOMENT = /^(?:(\d+)-(\d\d)-(\d\d) ?)?(?:(\d\d:\d\d:\d\d)(\.\d+)?(?:([+-])([\d:]+))?)?( BC)?$/

/** `type` is the column's own, or whatever `customSchema` asks for. */
export function scalarParser(type: DataType, zone: Zone): Parser {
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
      return (text) => Bytes.from(text)
    case 'date':
      return (text) => daysOfMicros(parseMoment(text).local)
    case 'timestamp_ntz':
      return (text) => parseMoment(text).local
    case 'timestamp':
      return (text) => {
        const { local, offset } = parseMoment(text)
        return offset === undefined ? fromLocal(local, zone) : addLongs(local, -offset * MICROS_PER_SECOND)
      }
    default:
      throw notImplemented(`Reading a database's column as ${simpleString(type)}`)
  }
}

export function refuse(text: string): never {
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
  const match = text === '' ? null : MOMENT.exec(text)
  const [, year, month, day, clock = '0', fraction = '.', sign, offset, era] = match ?? refuse(text)
  const days = year ? daysFromCivil(era ? 1 - Number(year) : Number(year), Number(month), Number(day)) : 0
  const micros = Number(fraction.slice(1, year ? 7 : 4).padEnd(6, '0'))
  const local = microsOfDays(days, secondsOf(clock) * MICROS_PER_SECOND + micros)
  return sign ? { local, offset: (sign === '-' ? -1 : 1) * secondsOf(offset) } : { local }
}

export function dateText(days: number, time: string): string {
  const { year, month, day } = civilFromDays(days)
  return `${padded(year > 0 ? year : 1 - year, 4)}-${padded(month, 2)}-${padded(day, 2)}${time}${year > 0 ? '' : ' BC'}`
}

export function momentText(local: Long, offset: string): string {
  return dateText(daysOfMicros(local), ` ${formatTime(microOfDay(local) * 1000)}${offset}`)
}
