import { readSetting } from '../../conf/setting'
import { LEGACY_SIZE_OF_NULL } from '../../conf/settings/collection-settings'
import { ANSI } from '../../conf/settings/sql-settings'
import { ArrayIndexOutOfBoundsException } from '../../data/errors/exceptions'
import { BOOLEAN, type DataType, INT, isIntegral, LONG } from '../../data/types/data-types'
import type { MapValue, Value } from '../../data/values/engine-values'
import type { Expr } from '../../plan/expression'
import { comparatorOf } from '../../semantics/ordering/comparators'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { tightestType, widerTypeWithoutStrings } from '../../semantics/type-rules/common-type'
import { unexpectedInputType } from '../call-errors'
import { type CallSite, defineScalar, type Evaluate } from '../definition'
import {
  arrayAndElement,
  commonElementType,
  arrayAt,
  finderOf,
  type Items,
  refuseUntypedNulls,
  requireOrderable,
  zeroIndex,
} from './collection-support'
import { keyedMap } from './map-builder'

export const size = defineScalar<boolean>({
  name: 'size',
  aliases: ['cardinality'],
  doc: 'The number of elements of an array, or of entries of a map. Of NULL it is NULL, or -1 outside ANSI mode.',
  examples: { 'size(array(4, NULL))': '2' },
  params: 'col',
  args: [['array', 'map']],
  strictArgs: true,
  bind: ({ settings }) => readSetting(settings, LEGACY_SIZE_OF_NULL) && !readSetting(settings, ANSI),
  returns: INT,
  nullable: ({ args, bound: countsNull }) => !countsNull && args[0].nullable,
  nulls: 'accept',
  prepare({ args, bound: countsNull }) {
    const ofNull = countsNull ? -1 : null
    if (args[0].type.kind === 'map') return (map: MapValue | null) => map?.[0].length ?? ofNull
    return (items: Items | null) => items?.length ?? ofNull
  },
})

export const arraySize = defineScalar({
  name: 'array_size',
  doc: 'The number of elements of an array.',
  examples: { 'array_size(array(4, NULL))': '2' },
  params: 'col',
  args: ['array'],
  returns: INT,
  evaluate: (items: Items) => items.length,
})

/** Spark knows whether an element can be NULL only in an array that is written out, at a constant position. */
function writtenOut({ args: [array, index] }: CallSite): { elements: readonly Expr[]; position: number } | undefined {
  const constant = index.kind === 'Cast' && isIntegral(index.child.type) ? index.child : index
  if (array.kind !== 'Call' || array.name !== 'array' || constant.kind !== 'Literal' || constant.nullable)
    return undefined
  return { elements: array.args, position: Number(constant.value) }
}

export const get = defineScalar({
  name: 'get',
  doc: "An array's element, by its position from 0; NULL if there is none.",
  examples: { 'get(array(4, 5), 1)': '5', 'get(array(4, 5), 2)': 'NULL' },
  params: 'col, index',
  args: (call) => [arrayAt(call), INT],
  returns: (call) => arrayAt(call).element,
  nullable(call) {
    const written = writtenOut(call)
    return written?.elements[written.position]?.nullable ?? true
  },
  evaluate: (items: Items, index: number) => items[index] ?? null,
})

function elementAtTypes(call: CallSite): ArgType[] {
  const [{ type }, { type: index }] = call.args
  if (type.kind === 'map') return keyedMap(call, tightestType)
  if (type.kind !== 'array') throw unexpectedInputType(call, 0, ['array', 'map'])
  if (!isIntegral(index) || index.kind === 'long') throw unexpectedInputType(call, 1, INT)
  return [type, INT]
}

function elementType({ args: [{ type }] }: CallSite): DataType {
  return type.kind === 'map' ? type.value : type.kind === 'array' ? type.element : type
}

function elementIsNullable(call: CallSite<boolean>): boolean {
  const written = writtenOut(call)
  if (!written) return true
  const { elements, position } = written
  return position !== 0 && (elements.at(position > 0 ? position - 1 : position)?.nullable ?? !call.bound)
}

function elementGetter({ name, args: [{ type }] }: CallSite, throws: boolean): Evaluate {
  if (type.kind === 'map') {
    const find = finderOf(type.key)
    return ([keys, values]: MapValue, key: Value) => values[find(keys, key)] ?? null
  }
  return (items: Items, index: number) => {
    if (index === 0) throw zeroIndex(name)
    if (Math.abs(index) <= items.length) return items[index > 0 ? index - 1 : items.length + index]
    if (!throws) return null
    const message = `The index ${index} is outside an array of ${items.length} elements. try_element_at gives NULL instead.`
    throw new ArrayIndexOutOfBoundsException('INVALID_ARRAY_INDEX_IN_ELEMENT_AT', message, {
      parameters: { indexValue: `${index}`, arraySize: `${items.length}` },
    })
  }
}

export const elementAt = defineScalar<boolean>({
  name: 'element_at',
  doc: "An array's element, by its position from 1 (or from -1 at the end), or a map's value for a key.",
  examples: { 'element_at(array(4, 5, 6), -1)': '6', "element_at(map('a', 1), 'b')": 'NULL' },
  params: 'col, extraction',
  args: elementAtTypes,
  bind: ({ settings }) => readSetting(settings, ANSI),
  returns: elementType,
  nullable: elementIsNullable,
  prepare: (call) => elementGetter(call, call.bound),
})

export const tryElementAt = defineScalar({
  name: 'try_element_at',
  doc: 'As `element_at`, but NULL for a position outside the array.',
  examples: { 'try_element_at(array(4, 5), 3)': 'NULL' },
  params: 'col, extraction',
  args: elementAtTypes,
  returns: elementType,
  nullable: (call) => elementIsNullable({ ...call, bound: false }),
  prepare: (call) => elementGetter(call, false),
})

function searchTypes(call: CallSite, widen = commonElementType): ArgType[] {
  const types = arrayAndElement(call, 1, widen)
  requireOrderable(call, call.args[1].type)
  return types
}

export const arrayContains = defineScalar({
  name: 'array_contains',
  doc: 'Whether an array holds the value. NULL if it does not, but holds a NULL.',
  examples: { 'array_contains(array(4, 5), 5)': 'true', 'array_contains(array(4, NULL), 5)': 'NULL' },
  params: 'col, value',
  args(call) {
    refuseUntypedNulls(call)
    return searchTypes(call, (a, b, settings) => widerTypeWithoutStrings([a, b], settings))
  },
  returns: BOOLEAN,
  nullable: (call) => call.args.some(({ nullable }) => nullable) || arrayAt(call).containsNull,
  prepare(call) {
    const find = finderOf(arrayAt(call).element)
    return (items: Items, value: Value) => find(items, value) >= 0 || (items.includes(null) && null)
  },
})

export const arrayPosition = defineScalar({
  name: 'array_position',
  doc: 'The first position of the value in an array, from 1; 0 if it is not there.',
  examples: { 'array_position(array(4, 5, 5), 5)': '2' },
  params: 'col, value',
  args(call) {
    if (call.args[0].type.kind === 'null') refuseUntypedNulls(call)
    return searchTypes(call)
  },
  returns: LONG,
  prepare(call) {
    const find = finderOf(arrayAt(call).element)
    return (items: Items, value: Value) => find(items, value) + 1
  },
})

function extreme(sign: number) {
  return {
    params: 'col',
    args: ['array'],
    bind: (call: CallSite): undefined => void requireOrderable(call, arrayAt(call).element),
    returns: elementType,
    nullable: true,
    prepare(call: CallSite) {
      const compare = comparatorOf(arrayAt(call).element)
      return (items: Items) =>
        items.reduce(
          (best, item) => (item !== null && (best === null || sign * compare(item, best) > 0) ? item : best),
          null,
        )
    },
  } as const
}

export const arrayMax = defineScalar({
  ...extreme(1),
  name: 'array_max',
  doc: 'The greatest element of an array, skipping NULLs.',
  examples: { 'array_max(array(4, NULL, 9))': '9' },
})

export const arrayMin = defineScalar({
  ...extreme(-1),
  name: 'array_min',
  doc: 'The least element of an array, skipping NULLs.',
  examples: { 'array_min(array(4, NULL, 9))': '4' },
})
