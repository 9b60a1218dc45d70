import {
  type DataType,
  isFloating,
  isIntegral,
  isNanoTimestamp,
  isNested,
  isNumeric,
  isTimestamp,
  sameType,
  type TypeKind,
} from '../../data/types/data-types'
import type { CastMode } from '../../plan/expression'
import { decimalFor, decimalHolds, integerDigits } from './decimal-types'

/** From narrow to wide. */
export const NUMERIC_PRECEDENCE: readonly TypeKind[] = ['byte', 'short', 'int', 'long', 'float', 'double']

export function isAnsiInterval({ kind }: DataType): boolean {
  return kind === 'year_month_interval' || kind === 'day_time_interval'
}

export function isDateOrTimestamp(type: DataType): boolean {
  return type.kind === 'date' || isTimestamp(type)
}

/** A date, or a timestamp of any precision. */
export function isDated(type: DataType): boolean {
  return isDateOrTimestamp(type) || isNanoTimestamp(type)
}

export function isTemporal(type: DataType): boolean {
  return isDated(type) || isAnsiInterval(type) || type.kind === 'time' || type.kind === 'calendar_interval'
}

export function isAtomic(type: DataType): boolean {
  return !isNested(type) && type.kind !== 'null' && type.kind !== 'calendar_interval'
}

/** Of a timestamp's seconds. A date counts as a timestamp of microseconds. */
export function decimalsOf(type: DataType): number {
  return isNanoTimestamp(type) ? type.precision : 6
}

function isExact(type: DataType): boolean {
  return isIntegral(type) || type.kind === 'decimal'
}

type CastTest = (from: DataType, to: DataType) => boolean

/** Applies `test` to the parts of two nested types of one shape. `addsNulls` says if a part's cast may give null. */
function partsPass(from: DataType, to: DataType, test: CastTest, addsNulls: CastTest): boolean {
  const passes = (a: DataType, aNullable: boolean, b: DataType, bNullable: boolean): boolean =>
    test(a, b) && (bNullable || !(aNullable || addsNulls(a, b)))
  if (from.kind === 'array' && to.kind === 'array') {
    return passes(from.element, from.containsNull, to.element, to.containsNull)
  }
  if (from.kind === 'map' && to.kind === 'map') {
    return (
      passes(from.key, false, to.key, false) &&
      passes(from.value, from.valueContainsNull, to.value, to.valueContainsNull)
    )
  }
  if (from.kind !== 'struct' || to.kind !== 'struct' || from.fields.length !== to.fields.length) return false
  return from.fields.every(({ type, nullable }, i) => passes(type, nullable, to.fields[i].type, to.fields[i].nullable))
}

export function fitsVariant(type: DataType, withStructs: boolean): boolean {
  if (type.kind === 'array') return fitsVariant(type.element, withStructs)
  if (type.kind === 'map') return withStructs && type.key.kind === 'string' && fitsVariant(type.value, true)
  if (type.kind === 'struct') return withStructs && type.fields.every((field) => fitsVariant(field.type, true))
  return isAtomic(type) && !isAnsiInterval(type) && type.kind !== 'time'
}

function canCastScalar(from: DataType, to: DataType, legacy: boolean): boolean {
  if (from.kind === to.kind) return true
  if (isNanoTimestamp(from) || isNanoTimestamp(to))
    return [from, to].every((type) => isDated(type) || type.kind === 'time')
  if (isNumeric(to)) {
    if (from.kind === 'time' || isAnsiInterval(from)) return isExact(to)
    return isNumeric(from) || from.kind === 'boolean' || from.kind === 'timestamp' || (legacy && from.kind === 'date')
  }
  switch (to.kind) {
    case 'boolean':
      return isNumeric(from) || (legacy && (from.kind === 'date' || from.kind === 'timestamp'))
    case 'binary':
      return legacy && isIntegral(from)
    case 'date':
    case 'time':
      return isTimestamp(from)
    case 'timestamp':
      return isDateOrTimestamp(from) || from.kind === 'time' || isNumeric(from) || (legacy && from.kind === 'boolean')
    case 'timestamp_ntz':
      return isDateOrTimestamp(from) || from.kind === 'time'
    default:
      return isAnsiInterval(to) && isExact(from)
  }
}

/** Whether an explicit cast is allowed. */
export function canCast(from: DataType, to: DataType, mode: CastMode): boolean {
  if (from.kind === 'null' || to.kind === 'string') return true
  if (from.kind === 'variant') return fitsVariant(to, true)
  if (to.kind === 'variant') return fitsVariant(from, false)
  if (isNested(from) || isNested(to)) {
    const addsNulls: CastTest = (a, b) => mode !== 'ansi' && castAddsNulls(a, b)
    return partsPass(from, to, (a, b) => canCast(a, b, mode), addsNulls)
  }
  return from.kind === 'string' ? to.kind !== 'null' : canCastScalar(from, to, mode === 'legacy')
}

/** The casts that ANSI mode makes unasked, for an argument or a column that is written to. */
export function canStoreAssign(from: DataType, to: DataType): boolean {
  if (from.kind === 'null') return true
  if (isNested(from)) return partsPass(from, to, canStoreAssign, () => false)
  if (isDated(from) && isDated(to)) return to.kind === 'date' || decimalsOf(from) <= decimalsOf(to)
  if (from.kind === 'time' && to.kind === 'time') return from.precision <= to.precision
  return from.kind === to.kind || to.kind === 'string' || (isNumeric(from) && isNumeric(to))
}

/** The casts that Spark holds to lose nothing. */
export function canUpCast(from: DataType, to: DataType): boolean {
  if (from.kind === 'null') return true
  if (isNested(from)) return partsPass(from, to, canUpCast, () => false)
  if (sameType(from, to) || to.kind === 'string') return true
  if (to.kind === 'decimal') return isNumeric(from) && decimalHolds(to, from)
  if (from.kind === 'decimal') return isIntegral(to) && from.scale === 0 && from.precision < decimalFor(to).precision
  if (isNumeric(from) && isNumeric(to))
    return NUMERIC_PRECEDENCE.indexOf(from.kind) < NUMERIC_PRECEDENCE.indexOf(to.kind)
  if (isDated(from) && isDated(to)) return to.kind !== 'date' && decimalsOf(from) <= decimalsOf(to)
  if (isAnsiInterval(from)) return from.kind === to.kind
  return (from.kind === 'timestamp' && to.kind === 'long') || (from.kind === 'long' && to.kind === 'timestamp')
}

/** Whether Spark's schema lets the cast give null for a value that is not. It says so in ANSI mode too. */
export function castAddsNulls(from: DataType, to: DataType): boolean {
  if (from.kind === 'null' || sameType(from, to)) return false
  if (from.kind === 'variant') return true
  if (to.kind === 'string') return false
  if (from.kind === 'string') return to.kind !== 'binary'
  if (isNanoTimestamp(from) || isNanoTimestamp(to)) return false
  if (from.kind === 'date') return to.kind !== 'timestamp'
  switch (to.kind) {
    case 'date':
      return from.kind !== 'timestamp'
    case 'timestamp':
      return isFloating(from)
    case 'calendar_interval':
      return true
    case 'decimal':
      return !decimalHolds(to, from) && !(from.kind === 'decimal' && integerDigits(to) > integerDigits(from))
    default:
      if (!isIntegral(to)) return false
      if (from.kind === 'timestamp') return to.kind !== 'long'
      if (from.kind === 'time') return to.kind === 'byte' || to.kind === 'short'
      return isFloating(from) || from.kind === 'decimal'
  }
}

export function tryCastAddsNulls(from: DataType, to: DataType): boolean {
  if (from.kind === 'string' && to.kind === 'binary') return false
  return (from.kind === 'decimal' && isIntegral(to)) || !canUpCast(from, to)
}
