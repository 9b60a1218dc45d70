import { BOOLEAN, type DataType, mapType } from '../../data/types/data-types'
import type { MapValue, Value } from '../../data/values/engine-values'
import { type Key, keyOf } from '../../semantics/ordering/comparators'
import { castAddsNulls } from '../../semantics/type-rules/cast-rules'
import { widerType } from '../../semantics/type-rules/common-type'
import { typeMismatch } from '../call-errors'
import { firstArgType } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'
import { mapAt } from './collection-support'
import { asLambda, entryParameters, higherOrder, type Lambda } from './lambdas'
import { checkKeyType, mapBuilder } from './map-builder'

const OVER_ENTRIES = { ...higherOrder(1, 2, entryParameters), params: 'col, f: lambda' }

function resultsOf([keys, values]: MapValue, argument: Lambda): Value[] {
  const f = asLambda(argument)
  return keys.map((key, i) => f(key, values[i]))
}

export const mapFilter = defineScalar({
  ...OVER_ENTRIES,
  name: 'map_filter',
  doc: 'The entries for whose key and value a function is true.',
  examples: { "map_filter(map('a', 1, 'b', 2), (k, v) -> v > 1)": '{b -> 2}' },
  args: ['any', BOOLEAN],
  returns: firstArgType,
  evaluate(map: MapValue | null, f: Lambda) {
    if (map === null) return null
    const kept = resultsOf(map, f)
    return map.map((part) => part.filter((_, i) => kept[i]))
  },
})

export const transformKeys = defineScalar({
  ...OVER_ENTRIES,
  name: 'transform_keys',
  doc: 'The map with each key replaced by a function of the key and its value.',
  examples: { "transform_keys(map('a', 1), (k, v) -> upper(k))": '{A -> 1}' },
  args: ['any'],
  returns: (call) => ({ ...mapAt(call), key: checkKeyType(call, call.args[1].type) }),
  prepare(call) {
    const build = mapBuilder(call, call.args[1].type)
    return (map: MapValue | null, f: Lambda) => map && build(resultsOf(map, f), map[1])
  },
})

export const transformValues = defineScalar({
  ...OVER_ENTRIES,
  name: 'transform_values',
  doc: 'The map with each value replaced by a function of its key and the value.',
  examples: { "transform_values(map('a', 1), (k, v) -> v + 1)": '{a -> 2}' },
  args: ['any'],
  returns: (call) => mapType(mapAt(call).key, call.args[1].type, call.args[1].nullable),
  evaluate: (map: MapValue | null, f: Lambda) => map && [map[0], resultsOf(map, f)],
})

function commonKey(call: CallSite): DataType {
  const keys = [mapAt(call).key, mapAt(call, 1).key]
  const common = widerType(keys, call.settings)
  if (common && !keys.some((key) => castAddsNulls(key, common))) return common
  throw typeMismatch('MAP_ZIP_WITH_DIFF_TYPES', call, 'the keys of the two maps have no type in common.')
}

export const mapZipWith = defineScalar({
  ...higherOrder(2, 3, (call) => [
    { type: commonKey(call), nullable: false },
    ...[0, 1].map((i) => ({ type: mapAt(call, i).value, nullable: true })),
  ]),
  name: 'map_zip_with',
  doc: 'A map with the keys of both, and for each a function of the key and its two values. A missing one is NULL.',
  examples: { "map_zip_with(map('a', 1), map('a', 2, 'b', 3), (k, x, y) -> x + y)": '{a -> 3, b -> NULL}' },
  params: 'col1, col2, f: lambda',
  args: (call) => [...[0, 1].map((i) => ({ castTo: { ...mapAt(call, i), key: commonKey(call) } })), 'any'],
  returns: (call) => mapType(mapAt(call).key, call.args[2].type, call.args[2].nullable),
  prepare(call) {
    const primitive = keyOf(mapAt(call).key)
    return (left: MapValue | null, right: MapValue | null, argument: Lambda) => {
      if (left === null || right === null) return null
      const triples = new Map<Key, Value[]>()
      for (const [side, [keys, values]] of [left, right].entries()) {
        keys.forEach((key, i) => {
          const triple = triples.get(primitive(key)) ?? [key, null, null]
          triple[side + 1] = values[i]
          triples.set(primitive(key), triple)
        })
      }
      const [f, entries] = [asLambda(argument), [...triples.values()]]
      return [entries.map(([key]) => key), entries.map((triple) => f(...triple))]
    }
  },
})
