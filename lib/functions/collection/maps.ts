import { SparkRuntimeException } from '../../data/errors/exceptions'
import {
  arrayType,
  BOOLEAN,
  containsType,
  field,
  innerTypes,
  mapType,
  STRING,
  structType,
  type DataType,
  type Field,
  type MapType,
} from '../../data/types/data-types'
import type { MapValue, Value } from '../../data/values/engine-values'
import { comparatorOf } from '../../semantics/ordering/comparators'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { mergedType, widerType, widerTypeWithoutStrings } from '../../semantics/type-rules/common-type'
import { typeMismatch, wrongArgumentCount } from '../call-errors'
import { firstArgType } from '../call-shapes'
import { commonArgType } from '../common-argument-type'
import { type CallSite, defineScalar } from '../definition'
import { arrayAt, finderOf, type Items, mapAt, refuseUntypedNulls } from './collection-support'
import { checkKeyType, keyedMap, mapBuilder } from './map-builder'

const keysAmong = <T>(args: readonly T[]): T[] => args.filter((_, i) => i % 2 === 0)
const valuesAmong = <T>(args: readonly T[]): T[] => args.filter((_, i) => i % 2 === 1)

function alternatingTypes(call: CallSite): ArgType[] {
  if (call.args.length % 2 !== 0) throw wrongArgumentCount(call, 'an even number of')
  const types = call.args.map(({ type }) => type)
  const [key, value] = [keysAmong(types), valuesAmong(types)].map((some) => widerType(some, call.settings))
  if (!key) throw typeMismatch('CREATE_MAP_KEY_DIFF_TYPES', call, 'the keys have no type in common.')
  if (!value) throw typeMismatch('CREATE_MAP_VALUE_DIFF_TYPES', call, 'the values have no type in common.')
  checkKeyType(call, key)
  return types.map((_, i) => ({ castTo: i % 2 === 0 ? key : value }))
}

export const map = defineScalar({
  name: 'map',
  doc: 'A map of the values, each preceded by its key.',
  examples: { "map('a', 1, 'b', 2)": '{a -> 1, b -> 2}' },
  params: '...cols',
  args: alternatingTypes,
  returns: ({ args }) =>
    mapType(
      mergedType(keysAmong(args)),
      mergedType(valuesAmong(args)),
      valuesAmong(args).some(({ nullable }) => nullable),
    ),
  nullable: false,
  nulls: 'accept',
  prepare(call) {
    const build = mapBuilder(call, (call.type as MapType).key)
    return (...args: Value[]) => build(keysAmong(args), valuesAmong(args))
  },
})

export const mapFromArrays = defineScalar({
  name: 'map_from_arrays',
  doc: 'A map of an array of keys and an array of as many values.',
  examples: { "map_from_arrays(array('a', 'b'), array(1, 2))": '{a -> 1, b -> 2}' },
  params: 'col1, col2',
  args: ['array'],
  returns: (call) =>
    mapType(checkKeyType(call, arrayAt(call).element), arrayAt(call, 1).element, arrayAt(call, 1).containsNull),
  prepare(call) {
    const build = mapBuilder(call, arrayAt(call).element)
    return (keys: Items, values: Items) => {
      if (keys.length === values.length) return build(keys, values)
      throw new SparkRuntimeException(
        '_LEGACY_ERROR_TEMP_2128',
        `map_from_arrays was given ${keys.length} keys and ${values.length} values.`,
      )
    }
  },
})

function entryFields(call: CallSite): readonly Field[] {
  const { element } = arrayAt(call)
  if (element.kind === 'struct' && element.fields.length === 2) return element.fields
  throw typeMismatch('UNEXPECTED_INPUT_TYPE', call, 'it needs an array of structs with two fields.')
}

export const mapFromEntries = defineScalar({
  name: 'map_from_entries',
  doc: 'A map of an array of (key, value) structs. NULL if one of them is NULL.',
  examples: { "map_from_entries(array(struct('a', 1)))": '{a -> 1}' },
  params: 'col',
  args: ['any'],
  returns(call) {
    const [key, value] = entryFields(call)
    return mapType(checkKeyType(call, key.type), value.type, value.nullable)
  },
  nullable: (call) => call.args[0].nullable || arrayAt(call).containsNull,
  prepare(call) {
    const build = mapBuilder(call, entryFields(call)[0].type)
    return (entries: readonly (Items | null)[]) =>
      entries.every((entry) => entry !== null)
        ? build(
            entries.map(([key]) => key),
            entries.map(([, value]) => value),
          )
        : null
  },
})

export const mapConcat = defineScalar({
  name: 'map_concat',
  doc: 'One map with the entries of all.',
  examples: { "map_concat(map('a', 1), map('b', 2))": '{a -> 1, b -> 2}' },
  params: '...cols',
  args(call) {
    if (call.args.some(({ type }) => type.kind !== 'map'))
      throw typeMismatch('MAP_CONCAT_DIFF_TYPES', call, 'each argument must be a map.')
    return [{ castTo: commonArgType(call) }]
  },
  returns: ({ args }) => (args.length === 0 ? mapType(STRING, STRING) : mergedType(args)),
  prepare(call) {
    const build = mapBuilder(call, (call.type as MapType).key)
    return (...maps: MapValue[]) =>
      build(
        maps.flatMap(([keys]) => keys),
        maps.flatMap(([, values]) => values),
      )
  },
})

const OF_A_MAP = { params: 'col', args: ['map'] } as const

export const mapKeys = defineScalar({
  ...OF_A_MAP,
  name: 'map_keys',
  doc: "An array of a map's keys.",
  examples: { "map_keys(map('a', 1, 'b', 2))": '[a, b]' },
  returns: (call) => arrayType(mapAt(call).key),
  evaluate: ([keys]: MapValue) => keys,
})

export const mapValues = defineScalar({
  ...OF_A_MAP,
  name: 'map_values',
  doc: "An array of a map's values.",
  examples: { "map_values(map('a', 1, 'b', 2))": '[1, 2]' },
  returns: (call) => arrayType(mapAt(call).value),
  evaluate: ([, values]: MapValue) => values,
})

export const mapEntries = defineScalar({
  ...OF_A_MAP,
  name: 'map_entries',
  doc: "An array of a map's entries, as structs of `key` and `value`.",
  examples: { "map_entries(map('a', 1))": '[{a, 1}]' },
  returns(call) {
    const { key, value, valueContainsNull } = mapAt(call)
    return arrayType(structType([field('key', key, false), field('value', value, valueContainsNull)]), false)
  },
  evaluate: ([keys, values]: MapValue) => keys.map((key, i) => [key, values[i]]),
})

export const mapContainsKey = defineScalar({
  name: 'map_contains_key',
  doc: 'Whether a map has the key.',
  examples: { "map_contains_key(map('a', 1), 'b')": 'false' },
  params: 'col, value',
  args(call) {
    refuseUntypedNulls(call)
    return keyedMap(call, (a, b, settings) => widerTypeWithoutStrings([a, b], settings))
  },
  returns: BOOLEAN,
  nullable: true,
  prepare(call) {
    const find = finderOf(mapAt(call).key)
    return ([keys]: MapValue, key: Value) => find(keys, key) >= 0
  },
})

function mapSorterOf(type: DataType): (value: Value) => Value {
  if (!containsType(type, ({ kind }) => kind === 'map')) return (value) => value
  const inner = innerTypes(type).map(mapSorterOf)
  if (type.kind === 'array') return (items) => items && (items as Value[]).map(inner[0])
  if (type.kind !== 'map') return (fields) => fields && (fields as Value[]).map((field, i) => inner[i](field))
  const compare = comparatorOf(type.key)
  return (map) => {
    if (map === null) return null
    const [keys, values] = map as MapValue
    const order = [...keys.keys()].sort((a, b) => compare(keys[a], keys[b]))
    return [order.map((at) => keys[at]), order.map((at) => inner[1](values[at]))]
  }
}

export const sortMaps = defineScalar({
  name: 'sort_maps',
  internal: true,
  doc: 'A value with every map in it in the order of its keys.',
  examples: {},
  params: 'col',
  args: ['any'],
  returns: firstArgType,
  prepare: ({ type }) => mapSorterOf(type),
})
