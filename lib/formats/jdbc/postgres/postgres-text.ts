/** Values in PostgreSQL's text forms. */
import { SparkException } from '../../../data/errors/exceptions'
import { isTimestamp, type ArrayType, type DataType } from '../../../data/types/data-types'
import { formatDecimal } from '../../../data/values/decimal-math'
import type { Value } from '../../../data/values/engine-values'
import type { Long } from '../../../data/values/long'
import { asBuffer } from '../../../data/vectors/vector'
import { Bytes } from '../../../host/index'
import { javaDoubleText } from '../../../semantics/casts/float-text'
import { formatTime } from '../../../semantics/time/iso-text'
import { offsetOf, offsetText, toLocal, type Zone } from '../../../semantics/time/zones'
import { dateText, momentText, refuse, scalarParser, type Parser } from '../sql-text'

/** What Spark makes of the infinities. */
const INFINITIES = new Map([
  ['infinity', '9999-12-31 23:59:59.999+00'],
  ['-infinity', '0001-01-03 00:00:00+00'],
])

/** `type` is the column's own, or whatever `customSchema` asks for. */
export function parserOf(type: DataType, typeName: string, zone: Zone, delimiter = ','): Parser {
  if (type.kind === 'array') return arrayParser(type, typeName, zone, delimiter)
  if (type.kind === 'binary' && typeName === 'bytea') return (text) => Bytes.from(text.slice(2), 'hex')
  const parse = scalarParser(type, zone)
  return type.kind === 'date' || isTimestamp(type) ? (text) => parse(INFINITIES.get(text) ?? text) : parse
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
