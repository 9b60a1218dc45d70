import { readSetting, type Settings } from '../../conf/setting'
import { ANSI } from '../../conf/settings/sql-settings'
import {
  arrayType,
  type DataType,
  DAY_TIME_INTERVAL,
  DOUBLE,
  INT,
  isIntegral,
  isNumeric,
  isOrderable,
  isTimestamp,
  mapType,
  NULL,
  sameType,
  structType,
  TIME,
  TIMESTAMP,
  YEAR_MONTH_INTERVAL,
} from '../../data/types/data-types'
import type { Expr } from '../../plan/expression'
import { canStoreAssign, castAddsNulls, isAnsiInterval, isAtomic, isDated, isDateOrTimestamp } from './cast-rules'
import { tightestType, widerType, widerTypeWithoutStrings } from './common-type'
import { decimalFor, decimalForOperand, DEFAULT_DECIMAL, widerDecimal } from './decimal-types'

/** A set of types that an argument accepts. Other types are cast into it where Spark would cast them. */
export type TypeClass =
  | 'any'
  | 'numeric'
  | 'integral'
  | 'decimal'
  | 'anyTimestamp'
  | 'anyTime'
  | 'yearMonthInterval'
  | 'dayTimeInterval'
  | 'array'
  | 'map'
  | 'struct'
  | 'orderable'
/**
 * A list is a choice: the first that the argument already is, else the first that it can be cast to. `castTo` casts
 * without asking whether Spark would do so implicitly, for a type that the function has worked out itself.
 */
export type ArgType = DataType | TypeClass | readonly (DataType | TypeClass)[] | { readonly castTo: DataType }

type Choice = DataType | TypeClass

/** Each class's test, and the member that an untyped NULL becomes. */
const TYPE_CLASSES: Readonly<Record<TypeClass, readonly [accepts: (type: DataType) => boolean, usual: DataType]>> = {
  any: [() => true, NULL],
  orderable: [isOrderable, NULL],
  numeric: [isNumeric, DOUBLE],
  integral: [isIntegral, INT],
  decimal: [({ kind }) => kind === 'decimal', DEFAULT_DECIMAL],
  anyTimestamp: [isTimestamp, TIMESTAMP],
  anyTime: [({ kind }) => kind === 'time', TIME],
  yearMonthInterval: [({ kind }) => kind === 'year_month_interval', YEAR_MONTH_INTERVAL],
  dayTimeInterval: [({ kind }) => kind === 'day_time_interval', DAY_TIME_INTERVAL],
  array: [({ kind }) => kind === 'array', arrayType(NULL)],
  map: [({ kind }) => kind === 'map', mapType(NULL, NULL)],
  struct: [({ kind }) => kind === 'struct', structType([])],
}

function choicesOf(expected: ArgType): readonly Choice[] {
  if (typeof expected === 'string' || 'kind' in expected) return [expected]
  return 'castTo' in expected ? [expected.castTo] : expected
}

function accepts(choice: Choice, type: DataType): boolean {
  if (typeof choice === 'string') return TYPE_CLASSES[choice][0](type)
  // Where a string is wanted, any collation will do.
  return sameType(choice, type) || (choice.kind === 'string' && type.kind === 'string')
}

function usualType(choice: Choice): DataType {
  return typeof choice === 'string' ? TYPE_CLASSES[choice][1] : choice
}

/** The type that an argument takes with no implicit cast: its own if it is accepted, or any for an untyped NULL. */
export function exactTarget(from: DataType, expected: ArgType): DataType | undefined {
  if (typeof expected === 'object' && 'castTo' in expected) return expected.castTo
  const choices = choicesOf(expected)
  if (choices.some((choice) => accepts(choice, from))) return from
  return from.kind === 'null' ? usualType(choices[0]) : undefined
}

/** The type that Spark casts an argument to (`from` itself if it will do), or `undefined` if it refuses it. */
export function implicitCastTarget(from: DataType, expected: ArgType, settings: Settings): DataType | undefined {
  const targetOf = readSetting(settings, ANSI) ? ansiTarget : legacyTarget
  return (
    exactTarget(from, expected) ??
    choicesOf(expected)
      .map((choice) => targetOf(from, choice))
      .find(Boolean)
  )
}

function isClassReadFromText(choice: TypeClass): boolean {
  return choice === 'numeric' || choice === 'decimal' || choice === 'anyTimestamp' || choice === 'anyTime'
}

function ansiTarget(from: DataType, choice: Choice): DataType | undefined {
  if (typeof choice !== 'string') {
    return (from.kind === 'string' && isAtomic(choice)) || canStoreAssign(from, choice) ? choice : undefined
  }
  const fits = from.kind === 'string' ? isClassReadFromText(choice) : from.kind === 'date' && choice === 'anyTimestamp'
  return fits ? usualType(choice) : undefined
}

function legacyTarget(from: DataType, choice: Choice): DataType | undefined {
  if (choice === 'anyTimestamp' && from.kind === 'nano_timestamp') return TIMESTAMP
  if (typeof choice === 'string')
    return choice === 'decimal' && isNumeric(from) ? decimalFor(from) : ansiTarget(from, choice)
  if (from.kind === 'array' && choice.kind === 'array') {
    const element = exactTarget(from.element, choice.element) ?? legacyTarget(from.element, choice.element)
    const needsNulls = from.containsNull || castAddsNulls(from.element, choice.element)
    return element && (choice.containsNull || !needsNulls) ? arrayType(element, choice.containsNull) : undefined
  }
  if (from.kind === 'map' && choice.kind === 'map') {
    const key = exactTarget(from.key, choice.key) ?? legacyTarget(from.key, choice.key)
    const value = exactTarget(from.value, choice.value) ?? legacyTarget(from.value, choice.value)
    return key && value && !castAddsNulls(from.key, key) ? mapType(key, value, choice.valueContainsNull) : undefined
  }
  const fromText = from.kind === 'string'
  if (isNumeric(choice)) return fromText || isNumeric(from) ? choice : undefined
  if (isDateOrTimestamp(choice)) return fromText || isDated(from) ? choice : undefined
  if (choice.kind === 'binary' || choice.kind === 'time') return fromText ? choice : undefined
  return choice.kind === 'string' && isAtomic(from) ? choice : undefined
}

/** The type that both sides of a comparison are cast to. */
export function comparisonType(left: Expr, right: Expr, settings: Settings): DataType | undefined {
  const [a, b] = [left.type, right.type]
  if (a.kind === 'string' && b.kind !== 'string' && isAtomic(b)) return comparedWithString(a, b, settings)
  if (b.kind === 'string' && a.kind !== 'string' && isAtomic(a)) return comparedWithString(b, a, settings)
  if ((a.kind === 'decimal' && isIntegral(b)) || (isIntegral(a) && b.kind === 'decimal')) {
    return widerDecimal(decimalForOperand(left), decimalForOperand(right))
  }
  return isNumeric(a) && isNumeric(b) ? widerTypeWithoutStrings([a, b], settings) : tightestType(a, b, settings)
}

function comparedWithString(string: DataType, other: DataType, settings: Settings): DataType | undefined {
  if (isAnsiInterval(other)) return undefined
  if (readSetting(settings, ANSI)) return widerType([string, other], settings)
  return other.kind === 'decimal' ? DOUBLE : other
}
