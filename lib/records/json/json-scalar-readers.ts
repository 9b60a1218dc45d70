import { PySparkException } from '../../data/errors/exceptions'
import type { JsonCursor, Token } from '../../data/json/json-cursor'
import type { DataType } from '../../data/types/data-types'
import { fitDecimal, parseDecimal } from '../../data/values/decimal-math'
import type { Value } from '../../data/values/engine-values'
import { fitsInt64, multiplyLongs, wrapInt64 } from '../../data/values/long'
import { Bytes } from '../../host/index'
import { parseCalendarInterval } from '../../semantics/time/interval-text'
import type { FormatOptions } from '../format-options'
import { parseJavaInteger } from '../java-numbers'
import { temporalParser, textParser } from '../parse-field'
import { fallsBackToIso, patternOption } from '../temporal-options'

/** Reads the rest of the value that `token` began; `undefined` if it is not of the type. */
export type TokenReader = (token: Token) => Value | undefined

const NON_NUMBERS = new Map([
  ['NaN', NaN],
  ...['+INF', '+Infinity', 'Infinity'].map((word) => [word, Infinity] as const),
  ...['-INF', '-Infinity'].map((word) => [word, -Infinity] as const),
])
const BASE64 = /^[A-Za-z\d+/]+={0,2}$/

/** For a type without parts, other than string and variant. */
export function scalarReader(type: DataType, cursor: JsonCursor, options: FormatOptions): TokenReader {
  const integerIn = (token: Token, least: number, most: number): number | undefined => {
    const value = token === 'integer' ? cursor.integer() : NaN
    return value >= least && value <= most ? (value as number) : undefined
  }
  switch (type.kind) {
    case 'null':
      return () => undefined
    case 'boolean':
      return (token) => (token === 'true' ? true : token === 'false' ? false : undefined)
    case 'byte':
      // Spark's parser takes a byte to be signed or unsigned.
      return (token) => (integerIn(token, -128, 255) === undefined ? undefined : (Number(cursor.integer()) << 24) >> 24)
    case 'short':
      return (token) => integerIn(token, -(2 ** 15), 2 ** 15 - 1)
    case 'int':
      return (token) => integerIn(token, -(2 ** 31), 2 ** 31 - 1)
    case 'long':
      return (token) => {
        const value = token === 'integer' ? cursor.integer() : undefined
        return value !== undefined && fitsInt64(value) ? value : undefined
      }
    case 'float':
    case 'double':
      return floatReader(cursor, type.kind === 'float', options.flag('allowNonNumericNumbers', true))
    case 'decimal': {
      const parse = textParser(type, options)
      return (token) => {
        if (token === 'string') return parse(cursor.string())
        const decimal = token === 'integer' || token === 'fraction' ? parseDecimal(cursor.source()) : undefined
        return decimal && fitDecimal(decimal, type.precision, type.scale)
      }
    }
    default: {
      const parse = stringParserOf(type, options)
      return (token) => {
        if (token === 'string') return parse(cursor.string())
        const isSeconds = token === 'integer' && type.kind === 'timestamp' && fitsInt64(cursor.integer())
        return isSeconds ? wrapInt64(multiplyLongs(cursor.integer(), 1e6)) : undefined
      }
    }
  }
}

function floatReader(cursor: JsonCursor, isSingle: boolean, allowsWords: boolean): TokenReader {
  return (token) => {
    if (token === 'string') return allowsWords ? NON_NUMBERS.get(cursor.string()) : undefined
    if (token !== 'fraction' && token !== 'integer' && token !== 'nonNumber') return undefined
    const value = token === 'integer' ? cursor.double() + 0 : cursor.double()
    return isSingle ? Math.fround(value) : value
  }
}

export function stringParserOf(type: DataType, options: FormatOptions): (text: string) => Value | undefined {
  switch (type.kind) {
    case 'binary':
      return (text) => {
        const digits = text.replace(/\s/g, '')
        const isValid = digits === '' || (digits.length % 4 === 0 && BASE64.test(digits))
        return isValid ? new Uint8Array(Bytes.from(digits, 'base64')) : undefined
      }
    case 'calendar_interval':
      return (text) => {
        try {
          return parseCalendarInterval(text)
        } catch (error) {
          if (error instanceof PySparkException) return undefined
          throw error
        }
      }
    case 'date': {
      // Early versions of Spark wrote a date as its number of days.
      const fallsBack = fallsBackToIso(options, patternOption('date', options) === undefined)
      const parse = temporalParser('date', options, fallsBack)
      return (text) => parse(text) ?? (fallsBack ? parseJavaInteger(text, 32) : undefined)
    }
    default:
      return textParser(type, options)
  }
}
