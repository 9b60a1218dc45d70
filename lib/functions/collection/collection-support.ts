/** The typing rules and limits that the collection functions share. */
import { ANSI } from '../../conf/settings/sql-settings'
import { SparkRuntimeException } from '../../data/errors/exceptions'
import {
  arrayType,
  type ArrayType,
  type DataType,
  isOrderable,
  type MapType,
  sameType,
  sqlString,
} from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { comparatorOf } from '../../semantics/ordering/comparators'
import { castAddsNulls } from '../../semantics/type-rules/cast-rules'
import type { ArgType } from '../../semantics/type-rules/coercion'
import { tightestType } from '../../semantics/type-rules/common-type'
import { typeMismatch, unexpectedInputType } from '../call-errors'
import type { CallSite } from '../definition'

export type Items = readonly Value[]

/** V8 ends the process rather than throw when an array grows much past this. */
const MAX_ELEMENTS = 2 ** 26

export function arrayAt(call: CallSite, position = 0): ArrayType {
  const { type } = call.args[position]
  if (type.kind !== 'array') throw unexpectedInputType(call, position, 'array')
  return type
}

export function mapAt(call: CallSite, position = 0): MapType {
  const { type } = call.args[position]
  if (type.kind !== 'map') throw unexpectedInputType(call, position, 'map')
  return type
}

export function requireOrderable(call: CallSite, type: DataType): void {
  if (!isOrderable(type))
    throw typeMismatch('INVALID_ORDERING_TYPE', call, `values of ${sqlString(type)} have no order.`)
}

/** The array's type with its elements widened. */
export function withElement(array: ArrayType, element: DataType): ArgType {
  if (sameType(array.element, element)) return { castTo: array }
  return { castTo: arrayType(element, array.containsNull || castAddsNulls(array.element, element)) }
}

/** The type in which elements meet. It never follows ANSI mode, in which an integer would make a FLOAT a DOUBLE. */
export const commonElementType: typeof tightestType = (a, b, settings) =>
  tightestType(a, b, { ...settings, [ANSI.key]: 'false' })

/** The types for the array that is the first argument, and for the value at `position` that must fit in it. */
export function arrayAndElement(call: CallSite, position: number, widen = commonElementType): [ArgType, ArgType] {
  const array = arrayAt(call)
  const { type } = call.args[position]
  const common = widen(array.element, type, call.settings)
  if (!common)
    throw typeMismatch('ARRAY_FUNCTION_DIFF_TYPES', call, "the value must have the type of the array's elements.")
  return [withElement(array, common), { castTo: sameType(type, common) ? type : common }]
}

export function refuseUntypedNulls(call: CallSite): void {
  if (call.args.some(({ type }) => type.kind === 'null'))
    throw typeMismatch('NULL_TYPE', call, 'an untyped NULL is not allowed. Cast it.')
}

/** The first position of a non-null value, by SQL's equality; or -1. */
export function finderOf(type: DataType): (items: Items, wanted: Value) => number {
  const compare = comparatorOf(type)
  const identical =
    ['boolean', 'byte', 'short', 'int', 'long', 'date'].includes(type.kind) ||
    (type.kind === 'string' && !type.collation)
  if (identical) return (items, wanted) => items.indexOf(wanted)
  return (items, wanted) => items.findIndex((item) => item !== null && compare(item, wanted) === 0)
}

export function checkedLength(name: string, length: Long): number {
  if (length <= MAX_ELEMENTS) return Number(length)
  const message = `${name} would make an array of ${length} elements, and the limit is ${MAX_ELEMENTS}.`
  throw new SparkRuntimeException(
    `COLLECTION_SIZE_LIMIT_EXCEEDED.${name === 'flatten' || name === 'array_insert' ? 'FUNCTION' : 'PARAMETER'}`,
    message,
  )
}

export function zeroIndex(name: string): SparkRuntimeException {
  return new SparkRuntimeException(
    'INVALID_INDEX_OF_ZERO',
    `${name} counts from 1, or from -1 at the end, so 0 is no position.`,
  )
}
