/** Subscripts, attributes, slices, length and truth. */
import { PySparkAttributeError, PySparkValueError } from '../../data/errors/exceptions'
import { Decimal } from '../../data/js/decimal'
import { markFloats } from '../../data/js/double'
import { Timedelta } from '../../data/js/durations'
import { LocalDate } from '../../data/js/js-dates'
import { isPlainObject, repr, typeNameOf } from '../../data/js/repr'
import { isRow, rowNames, rowTypes, rowValues, type Row } from '../../data/js/row'
import { isNumeric } from '../../rdd/python/python-compare'
import { Column } from '../../sql/column/column'
import { DataFrame } from '../../sql/dataframe/dataframe'
import * as functions from '../../sql/functions/index'
import { StructType } from '../../sql/types/nested-types'
import { FallbackMap, list } from './containers'
import { clockOf, type Clock } from './dates'
import { AttributeError, IndexError, KeyError, TypeError, ValueError } from './errors'
import { isFloat } from './numbers'
import type { Value } from './value'

const isWide = (text: string): boolean => /[\uD800-\uDFFF]/.test(text)

function positionIn(length: number, index: unknown): number {
  if (!Number.isInteger(index)) throw new TypeError(`indices must be integers, not ${typeNameOf(index)}`)
  const position = (index as number) < 0 ? (index as number) + length : (index as number)
  if (position < 0 || position >= length) throw new IndexError('list index out of range')
  return position
}

/** A row's field, by name or position. A whole number from a float column comes as a `double`, so that it prints as one. */
export function field(row: Row | null, key: string | number): Value {
  if (!row) throw new TypeError(`there is no row to take the field ${repr(key)} from`)
  const values = rowValues(row)
  const position = typeof key === 'string' ? (rowNames(row)?.indexOf(key) ?? -1) : positionIn(values.length, key)
  if (position < 0) throw new PySparkValueError('FIELD_NOT_FOUND', `The row has no field named ${key}.`)
  return markFloats(values[position], rowTypes(row)?.[position])
}

/** `owner[key]`: a negative index counts from the end, and what is missing throws. */
export function get<K, V>(owner: ReadonlyMap<K, V>, key: unknown): V
export function get<T>(owner: readonly T[], key: number): T
export function get(owner: unknown, key: unknown): Value
export function get(owner: Value, key: Value): Value {
  if (typeof owner === 'string' && isWide(owner)) return get([...owner], key)
  if (Array.isArray(owner) || typeof owner === 'string' || owner instanceof Uint8Array) {
    return owner[positionIn(owner.length, key)]
  }
  if (isRow(owner)) return field(owner, key)
  if (owner instanceof Map || isPlainObject(owner)) {
    if (owner instanceof Map ? owner.has(key) : Object.hasOwn(owner, key))
      return owner instanceof Map ? owner.get(key) : owner[key]
    if (owner instanceof FallbackMap) return owner.missing(key)
    throw new KeyError(repr(key))
  }
  if (typeof owner?.__getitem__ === 'function') return owner.__getitem__(key)
  if (owner instanceof Column) return owner.getItem(key)
  if (owner instanceof StructType) return owner.get(key)
  if (owner instanceof DataFrame) {
    return key instanceof Column ? owner.filter(key) : Array.isArray(key) ? owner.select(key) : owner.col(key)
  }
  throw new TypeError(`'${typeNameOf(owner)}' object is not subscriptable`)
}

/** `owner[key] = value`. */
export function put(owner: Value, key: Value, value: unknown): void {
  if (owner instanceof Map) owner.set(key, value)
  else if (Array.isArray(owner)) owner[positionIn(owner.length, key)] = value
  else if (isPlainObject(owner))
    Object.defineProperty(owner, key, { value, enumerable: true, writable: true, configurable: true })
  else throw new TypeError(`'${typeNameOf(owner)}' object does not support item assignment`)
}

/** `items[start:stop] = others`. */
export function putSlice(items: unknown[], start: Bound, stop: Bound, others: unknown): void {
  const from = items.slice(0, start ?? 0).length
  const tail = [...list(others), ...items.slice(Math.max(from, items.slice(0, stop ?? undefined).length))]
  items.length = from
  for (const item of tail) items.push(item)
}

/** The operand of an operator that Python refuses `None` for, and JavaScript would take as 0. */
export function notNone<T>(value: T | null): T {
  if (value === null || value === undefined) throw new TypeError("unsupported operand type: 'NoneType'")
  return value
}

/** `del owner[key]`. */
export function remove(owner: Value, key: Value): void {
  get(owner, key)
  if (owner instanceof Map) owner.delete(key)
  else if (Array.isArray(owner)) owner.splice(key, 1)
  else delete owner[key]
}

/** `owner.name`, where the owner may be a frame, a column, a row or a date. */
export function attr(owner: Value, name: string): Value {
  if (isRow(owner) && rowNames(owner)?.includes(name)) return field(owner, name)
  if (name === 'args' && owner instanceof Error && !('args' in owner)) return [owner.message]
  if (name === '__name__' && typeof owner === 'function')
    return Object.entries(functions).find(([, f]) => f === owner)?.[0] ?? owner.name
  if (owner instanceof Date && name in clockOf(owner)) return clockOf(owner)[name as keyof Clock]
  if (owner !== null && owner !== undefined && name in Object(owner)) return owner[name]
  // A class's attributes are its instances' too.
  for (const key in owner?.constructor) if (key === name) return owner.constructor[name]
  if (owner instanceof Column) return owner.getField(name)
  if (!(owner instanceof DataFrame))
    throw new AttributeError(`'${typeNameOf(owner)}' object has no attribute '${name}'`)
  if (owner.columns.includes(name)) return owner.col(name)
  throw new PySparkAttributeError('ATTRIBUTE_NOT_SUPPORTED', `The frame has no column named ${name}.`)
}

/** `getattr` with a default. */
export function getattr(owner: unknown, name: string, fallback: unknown): Value {
  try {
    return attr(owner, name)
  } catch (error) {
    if (error instanceof AttributeError) return fallback
    throw error
  }
}

export function hasattr(owner: unknown, name: string): boolean {
  return getattr(owner, name, hasattr) !== hasattr
}

type Bound = number | null

/** `owner[start:stop:step]`. */
export function slice(owner: string, start: Bound, stop?: Bound, step?: Bound): string
export function slice<T>(owner: readonly T[], start: Bound, stop?: Bound, step?: Bound): T[]
export function slice(owner: unknown, start: unknown, stop?: unknown, step?: Bound): Value
export function slice(owner: Value, start: Value, stop?: Value, step?: Bound): Value {
  if (owner instanceof Column) return owner.substr(start, stop)
  if (step === 0) throw new ValueError('slice step cannot be zero')
  const [items, stride] = [list(owner), step ?? 1]
  const flipped = (bound: Bound): Bound => (bound === null ? null : -bound - 1)
  const run =
    stride > 0
      ? items.slice(start ?? 0, stop ?? undefined)
      : items.reverse().slice(flipped(start ?? null) ?? 0, flipped(stop ?? null) ?? undefined)
  const taken = run.filter((_, i) => i % stride === 0)
  return typeof owner === 'string' ? taken.join('') : owner instanceof Uint8Array ? Uint8Array.from(taken) : taken
}

export function len(value: Value): number {
  if (typeof value === 'string') return isWide(value) ? [...value].length : value.length
  if (value instanceof Map || value instanceof Set) return value.size
  if (isRow(value) || isPlainObject(value)) return list(value).length
  if (typeof value?.__len__ === 'function') return value.__len__()
  if (typeof value === 'object' && typeof value?.length === 'number') return value.length
  throw new TypeError(`object of type '${typeNameOf(value)}' has no len()`)
}

/** Python's truth: zero and what is empty are false. */
export function bool(value: Value): boolean {
  if (value instanceof Column) {
    throw new PySparkValueError(
      'CANNOT_CONVERT_COLUMN_INTO_BOOL',
      'A column is neither true nor false: use &, | and ~.',
    )
  }
  if (isNumeric(value) || value instanceof Timedelta) return Number(value) !== 0
  const isSized = [Array, Map, Set, Uint8Array, StructType].some((type) => value instanceof type)
  return isSized || value?.__len__ || isRow(value) || isPlainObject(value) ? len(value) > 0 : Boolean(value)
}

/** `a or b`, which evaluates `b` only if it must. */
export const or = (a: unknown, b: () => unknown): Value => (bool(a) ? a : b())

/** `a and b`, which evaluates `b` only if it must. */
export const and = (a: unknown, b: () => unknown): Value => (bool(a) ? b() : a)

const TYPE_TESTS = {
  bool: (value) => typeof value === 'boolean',
  int: (value) => isNumeric(value) && !isFloat(value) && !(value instanceof Decimal),
  float: isFloat,
  str: (value) => typeof value === 'string',
  bytes: (value) => value instanceof Uint8Array,
  list: Array.isArray,
  tuple: (value) => Array.isArray(value) || isRow(value),
  set: (value) => value instanceof Set,
  dict: (value) => value instanceof Map || isPlainObject(value),
  date: (value) => value instanceof Date,
  datetime: (value) => value instanceof Date && !(value instanceof LocalDate),
} satisfies Record<string, (value: unknown) => boolean>

/** Takes the name of one of Python's own types, a class, or several. An array is both a list and a tuple. */
export function isinstance(value: unknown, type: Value): boolean {
  if (Array.isArray(type)) return type.some((each) => isinstance(value, each))
  const name = (typeof type === 'string' ? type : type.name) as keyof typeof TYPE_TESTS
  return Object.hasOwn(TYPE_TESTS, name) ? TYPE_TESTS[name](value) : value instanceof type
}
