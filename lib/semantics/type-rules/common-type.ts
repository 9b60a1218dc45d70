import { readSetting, type Settings } from '../../conf/setting'
import { ANSI, CASE_SENSITIVE } from '../../conf/settings/sql-settings'
import {
  arrayType,
  type DataType,
  DOUBLE,
  type Field,
  field,
  innerTypes,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  LONG,
  mapType,
  NULL,
  sameType,
  structType,
  type StructType,
  timestampType,
  withoutNanos,
} from '../../data/types/data-types'
import type { Expr } from '../../plan/expression'
import { castAddsNulls, decimalsOf, isAnsiInterval, isAtomic, isDated, NUMERIC_PRECEDENCE } from './cast-rules'
import { decimalFor, decimalHolds, widerDecimal } from './decimal-types'

/** How far a search for a common type may go: each step allows what the one before it does. */
type Reach = 'tightest' | 'decimals' | 'strings'

const INTERVAL_FIELDS = ['year', 'month', 'day', 'hour', 'minute', 'second']

/** The type that both convert to without loss. */
export function tightestType(a: DataType, b: DataType, settings: Settings): DataType | undefined {
  return commonType(a, b, 'tightest', settings)
}

/** The type that the branches of a CASE or the columns of a UNION share. Of no types, it is void. */
export function widerType(types: readonly DataType[], settings: Settings): DataType | undefined {
  // Outside ANSI mode everything widens to a string, so a string must be met before two types that share nothing else.
  const ordered = readSetting(settings, ANSI)
    ? types
    : types.toSorted((a, b) => Number(hasString(b)) - Number(hasString(a)))
  return fold(ordered, 'strings', settings)
}

/** As `widerType`, but a string mixes with nothing else. */
export function widerTypeWithoutStrings(types: readonly DataType[], settings: Settings): DataType | undefined {
  return fold(types, 'decimals', settings)
}

/** The type of expressions that differ at most in what may be null inside them. */
export function mergedType(exprs: readonly Expr[]): DataType {
  return (
    fold(
      exprs.map((expr) => expr.type),
      'tightest',
      {},
    ) ?? exprs[0].type
  )
}

/** The same but for field names, which comparisons ignore. */
export function sameShape(a: DataType, b: DataType): boolean {
  if (!isNested(a) || a.kind !== b.kind) return sameType(a, b)
  const [left, right] = [innerTypes(a), innerTypes(b)]
  return left.length === right.length && left.every((part, i) => sameShape(part, right[i]))
}

function hasString(type: DataType): boolean {
  return type.kind === 'string' || (type.kind === 'array' && hasString(type.element))
}

function fold(types: readonly DataType[], reach: Reach, settings: Settings): DataType | undefined {
  return types.reduce<DataType | undefined>((common, type) => common && commonType(common, type, reach, settings), NULL)
}

function commonType(a: DataType, b: DataType, reach: Reach, settings: Settings): DataType | undefined {
  if (a.kind === 'null') return b
  if (b.kind === 'null' || a === b) return a
  if (isNested(a) || isNested(b)) return commonNested(a, b, reach, settings)
  if (sameType(a, b)) return a
  if (isNumeric(a) && isNumeric(b)) return commonNumeric(a, b, reach, settings)
  if (a.kind === 'string' && b.kind === 'string') return a.collation === b.collation ? b : undefined
  if (a.kind === 'string' || b.kind === 'string') {
    if (reach !== 'strings') return undefined
    return a.kind === 'string' ? commonWithString(a, b, settings) : commonWithString(b, a, settings)
  }
  return commonTemporal(a, b)
}

function commonNumeric(a: DataType, b: DataType, reach: Reach, settings: Settings): DataType | undefined {
  if (a.kind !== 'decimal' && b.kind !== 'decimal') {
    const wider = NUMERIC_PRECEDENCE.indexOf(a.kind) > NUMERIC_PRECEDENCE.indexOf(b.kind) ? a : b
    return wider.kind === 'float' && readSetting(settings, ANSI) ? DOUBLE : wider
  }
  if (reach !== 'tightest') return isFloating(a) || isFloating(b) ? DOUBLE : widerDecimal(decimalFor(a), decimalFor(b))
  if (a.kind === 'decimal' && isIntegral(b) && decimalHolds(a, b)) return a
  return b.kind === 'decimal' && isIntegral(a) && decimalHolds(b, a) ? b : undefined
}

function commonWithString(string: DataType, other: DataType, settings: Settings): DataType | undefined {
  if (!isAtomic(other)) return undefined
  if (!readSetting(settings, ANSI)) return other.kind === 'binary' || other.kind === 'boolean' ? undefined : string
  if (isNumeric(other)) return isIntegral(other) ? LONG : DOUBLE
  return isAnsiInterval(other) ? undefined : other
}

function commonTemporal(a: DataType, b: DataType): DataType | undefined {
  if (isDated(a) && isDated(b)) {
    const base = withoutNanos(a).kind === 'timestamp' || b.kind === 'date' ? a : b
    return timestampType(base, Math.max(decimalsOf(a), decimalsOf(b)))
  }
  if (a.kind === 'time' && b.kind === 'time') return a.precision > b.precision ? a : b
  if (a.kind !== b.kind || !('start' in a) || !('start' in b)) return undefined
  const fields = INTERVAL_FIELDS.filter((name) => [a.start, a.end, b.start, b.end].some((used) => used === name))
  return { kind: a.kind, start: fields[0], end: fields.at(-1) } as DataType
}

function commonNested(a: DataType, b: DataType, reach: Reach, settings: Settings): DataType | undefined {
  const commonPart = (x: DataType, y: DataType, nullable: boolean): Field | undefined => {
    const type = commonType(x, y, reach, settings)
    return type && field('', type, nullable || castAddsNulls(x, type) || castAddsNulls(y, type))
  }
  if (a.kind === 'array' && b.kind === 'array') {
    const element = commonPart(a.element, b.element, a.containsNull || b.containsNull)
    return element && arrayType(element.type, element.nullable)
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const key = commonPart(a.key, b.key, false)
    const value = commonPart(a.value, b.value, a.valueContainsNull || b.valueContainsNull)
    return key && value && !key.nullable ? mapType(key.type, value.type, value.nullable) : undefined
  }
  if (a.kind !== 'struct' || b.kind !== 'struct' || !sameFieldNames(a, b, settings)) return undefined
  const fields = a.fields.map(({ name, type, nullable }, i) => {
    const part = commonPart(type, b.fields[i].type, nullable || b.fields[i].nullable)
    return part && { ...part, name }
  })
  return fields.every((part) => part !== undefined) ? structType(fields) : undefined
}

function sameFieldNames(a: StructType, b: StructType, settings: Settings): boolean {
  const normal = (name: string): string => (readSetting(settings, CASE_SENSITIVE) ? name : name.toLowerCase())
  return (
    a.fields.length === b.fields.length && a.fields.every(({ name }, i) => normal(name) === normal(b.fields[i].name))
  )
}
