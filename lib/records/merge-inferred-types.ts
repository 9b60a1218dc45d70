/** The narrowest type that holds the values of two inferred types. A struct's fields are sorted by name. */
import * as T from '../data/types/data-types'
import type { DataType, DecimalType, Field, StructType } from '../data/types/data-types'
import { digitCount, type ScaledInteger } from '../data/values/decimal-math'
import { decimalFor, integerDigits } from '../semantics/type-rules/decimal-types'

export function sortedStruct(fields: Iterable<Field>): StructType {
  return T.structType([...fields].sort((a, b) => (a.name < b.name ? -1 : 1)))
}

/** What differs between the formats. */
export interface MergeRules {
  /** For types that have nothing in common. */
  fallback(a: DataType, b: DataType): DataType
  /** Fields are one when their keys are, and keep the first one's name. */
  nameKey(name: string): string
  /** Whether two structs that are alike but for the case of their names are merged by position. */
  readonly pairsAlike?: boolean
}

/** Gives `a` itself when it is a scalar that already holds `b`. */
export function mergeInferred(a: DataType, b: DataType, rules: MergeRules): DataType {
  if (a === b || b.kind === 'null') return a
  if (a.kind === 'null') return b
  if (a.kind === 'struct' && b.kind === 'struct') {
    if (rules.pairsAlike && areAlike(a, b)) {
      return T.structType(
        a.fields.map(({ name, type }, i) => T.field(name, mergeInferred(type, b.fields[i].type, rules))),
      )
    }
    const fields = new Map(a.fields.map((field) => [rules.nameKey(field.name), field]))
    for (const { name, type } of b.fields) {
      const before = fields.get(rules.nameKey(name))
      fields.set(rules.nameKey(name), T.field(before?.name ?? name, mergeInferred(before?.type ?? T.NULL, type, rules)))
    }
    return sortedStruct(fields.values())
  }
  if (a.kind === 'array' && b.kind === 'array') return T.arrayType(mergeInferred(a.element, b.element, rules))
  if (T.isNumeric(a) && T.isNumeric(b)) return mergeNumbers(a, b)
  if (isMoment(a) && isMoment(b) && [a, b].some(T.isNanoTimestamp)) {
    const micros = mergeInferred(T.withoutNanos(a), T.withoutNanos(b), rules)
    return a.kind === b.kind ? T.timestampType(micros, 9) : micros
  }
  if (a.kind === b.kind) return a
  if (isMoment(a) && isMoment(b)) {
    return a.kind === 'timestamp' || b.kind === 'timestamp' ? T.TIMESTAMP : T.TIMESTAMP_NTZ
  }
  return rules.fallback(a, b)
}

/** Whether Spark's strictest widening finds a common type, which pairs fields by position and ignores their case. */
function areAlike(a: DataType, b: DataType): boolean {
  if (a === b || a.kind === 'null' || b.kind === 'null') return true
  if (a.kind === 'array' && b.kind === 'array') return areAlike(a.element, b.element)
  if (a.kind === 'struct' && b.kind === 'struct') {
    const isPaired = ({ name, type }: Field, i: number): boolean =>
      name.toLowerCase() === b.fields[i].name.toLowerCase() && areAlike(type, b.fields[i].type)
    return a.fields.length === b.fields.length && a.fields.every(isPaired)
  }
  if (a.kind === 'decimal' && T.isIntegral(b)) return integerDigits(a) >= integerDigits(decimalFor(b))
  if (b.kind === 'decimal' && T.isIntegral(a)) return areAlike(b, a)
  const both = [a, b]
  return T.sameType(a, b) || both.every((type) => T.isIntegral(type) || T.isFloating(type)) || both.every(isMoment)
}

function isMoment(type: DataType): boolean {
  return type.kind === 'date' || T.isTimestamp(T.withoutNanos(type))
}

function mergeNumbers(a: DataType, b: DataType): DataType {
  if (a.kind === b.kind && a.kind !== 'decimal') return a
  if (T.isFloating(a) || T.isFloating(b)) return T.DOUBLE
  const decimals: DecimalType[] = [decimalFor(a), decimalFor(b)]
  const scale = Math.max(...decimals.map((type) => type.scale))
  const precision = Math.max(...decimals.map(integerDigits)) + scale
  if (precision > T.MAX_DECIMAL_PRECISION) return T.DOUBLE
  return a.kind === 'decimal' && a.precision === precision && a.scale === scale ? a : T.decimalType(precision, scale)
}

/** What is never anything but null is a string, or with `dropsNulls` left out. So are empty structs and names. */
export function finishInferred(type: DataType, dropsNulls: boolean): DataType | undefined {
  if (type.kind === 'null') return dropsNulls ? undefined : T.STRING
  if (type.kind === 'array') {
    const element = finishInferred(type.element, dropsNulls)
    return element && T.arrayType(element)
  }
  if (type.kind !== 'struct') return type
  const fields = type.fields.flatMap(({ name, type: inner }) => {
    const finished = name === '' ? undefined : finishInferred(inner, dropsNulls)
    return finished ? [T.field(name, finished)] : []
  })
  return fields.length > 0 ? T.structType(fields) : undefined
}

/** `undefined` for a number that no decimal holds as it is written. */
export function decimalTypeOf(decimal: ScaledInteger | undefined): DataType | undefined {
  if (!decimal || decimal.scale < 0) return undefined
  const precision = Math.max(digitCount(decimal.unscaled), decimal.scale)
  return precision <= T.MAX_DECIMAL_PRECISION ? T.decimalType(precision, decimal.scale) : undefined
}
