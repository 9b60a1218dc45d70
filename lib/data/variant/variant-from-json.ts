import { SparkException } from '../errors/exceptions'
import { BadJson, JsonCursor, attempt, type Token } from '../json/json-cursor'
import { quoteJson } from '../json/quote-json'
import { BOOLEAN, DOUBLE, LONG, MAX_DECIMAL_PRECISION, STRING, decimalType } from '../types/data-types'
import { digitCount, parseDecimal } from '../values/decimal-math'
import type { VariantValue } from '../values/engine-values'
import { fitsInt64 } from '../values/long'
import { encodeVariant } from './encode-variant'
import { VARIANT_NULL, type VariantTree } from './variant-layout'
import { decodeScalar, encodeScalar, type Scalar } from './variant-scalars'

/** Reads the first value of standard JSON. With `allowsRepeats`, the last of an object's equal keys wins. */
export function variantOfJson(text: string, allowsRepeats: boolean): VariantValue | BadJson {
  const cursor = new JsonCursor().load(text)
  return attempt(() => encodeVariant(readVariant(cursor, cursor.next(), allowsRepeats)))
}

export function notJson({ problem, position }: BadJson): SparkException {
  const message = `The text cannot be read as a variant: at character ${position + 1} ${problem}.`
  return new SparkException('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', message)
}

/** The rest of the value that `token` began. */
export function readVariant(cursor: JsonCursor, token: Token, allowsRepeats: boolean): VariantTree {
  switch (token) {
    case 'object': {
      const members = new Map<string, VariantTree>()
      for (let key; (key = cursor.nextKey()) !== undefined;) {
        if (members.delete(key) && !allowsRepeats)
          throw new BadJson(`it repeats the key ${quoteJson(key)}`, cursor.position)
        members.set(key, readVariant(cursor, cursor.next(), allowsRepeats))
      }
      return members
    }
    case 'array': {
      const elements: VariantTree[] = []
      while (cursor.nextElement()) elements.push(readVariant(cursor, cursor.next(), allowsRepeats))
      return elements
    }
    case 'string':
      return encodeScalar(STRING, cursor.string())
    case 'true':
    case 'false':
      return encodeScalar(BOOLEAN, token === 'true')
    case 'null':
      return VARIANT_NULL
    case 'end':
      throw new BadJson('it holds no value', cursor.position)
    default:
      return readNumber(cursor, token)
  }
}

/** A long, else a decimal if it has no exponent and fits one, else a double. */
function readNumber(cursor: JsonCursor, token: Token): Uint8Array {
  if (token === 'integer' && fitsInt64(cursor.integer())) return encodeScalar(LONG, cursor.integer())
  const decimal = /e/i.test(cursor.source()) ? undefined : parseDecimal(cursor.source())
  return decimal && Math.max(digitCount(decimal.unscaled), decimal.scale) <= MAX_DECIMAL_PRECISION
    ? encodeScalar(decimalType(MAX_DECIMAL_PRECISION, decimal.scale), decimal.unscaled)
    : encodeScalar(DOUBLE, cursor.double())
}

/** Spark's SQL and its Python spell scalars differently, so the caller does. */
export function jsonOfVariant(tree: VariantTree, spell: (scalar: Scalar) => string): string {
  if (tree instanceof Uint8Array) return spell(decodeScalar(tree))
  if (Array.isArray(tree)) return `[${tree.map((element) => jsonOfVariant(element, spell)).join(',')}]`
  const members = [...tree].map(
    ([key, member]) => `${spell({ type: STRING, value: key })}:${jsonOfVariant(member, spell)}`,
  )
  return `{${members.join(',')}}`
}
