import { readSetting } from '../../conf/setting'
import { ANSI } from '../../conf/settings/sql-settings'
import { ArrayIndexOutOfBoundsException } from '../../data/errors/exceptions'
import { arrayType, INT, type ArrayType, type Field, type MapType, type StructType } from '../../data/types/data-types'
import type { MapValue, Value } from '../../data/values/engine-values'
import { keyOf } from '../../semantics/ordering/comparators'
import { constantAt } from '../call-shapes'
import { defineScalar, type CallSite } from '../definition'

/** Spark looks inside only an array that is written out, and only at a constant index. */
function itemIsNullable({ args: [array, index], bound: throws }: CallSite<boolean>): boolean {
  if (array.nullable || index.nullable) return true
  if (index.kind !== 'Literal') return !throws || (array.type as ArrayType).containsNull
  if (array.kind !== 'Call' || array.name !== 'array') return true
  return array.args[Number(index.value)]?.nullable ?? !throws
}

export const getArrayItem = defineScalar<boolean>({
  name: 'get_array_item',
  doc: "An array's element, by its position from 0.",
  examples: {},
  params: 'array, index',
  internal: true,
  args: ['array', 'integral'],
  strictArgs: true,
  bind: ({ settings }) => readSetting(settings, ANSI),
  returns: ({ args }) => (args[0].type as ArrayType).element,
  nullable: itemIsNullable,
  display: ([array, index]) => `${array}[${index}]`,
  prepare:
    ({ bound: throws }) =>
    (array: readonly Value[], index: number | bigint) => {
      if (index >= 0 && index < array.length) return array[Number(index)]
      if (!throws) return null
      const message = `The index ${index} is outside an array of ${array.length} elements. get(array, index) gives NULL instead.`
      throw new ArrayIndexOutOfBoundsException('INVALID_ARRAY_INDEX', message, {
        parameters: { indexValue: `${index}`, arraySize: `${array.length}` },
      })
    },
})

export const getMapValue = defineScalar({
  name: 'get_map_value',
  doc: "A map's value for a key, or NULL.",
  examples: {},
  params: 'map, key',
  internal: true,
  args: ({ args }) => ['map', (args[0].type as MapType).key],
  returns: ({ args }) => (args[0].type as MapType).value,
  nullable: true,
  display: ([map, key]) => `${map}[${key}]`,
  prepare({ args }) {
    const primitive = keyOf((args[0].type as MapType).key)
    return ([keys, values]: MapValue, key: Value) => {
      const wanted = primitive(key)
      return values[keys.findIndex((other) => primitive(other) === wanted)] ?? null
    }
  },
})

function selectedField(call: CallSite): Field {
  return ((call.args[0].type as ArrayType).element as StructType).fields[constantAt<number>(call, 1)!]
}

export const getArrayStructFields = defineScalar({
  name: 'get_array_struct_fields',
  doc: 'One field of each struct in an array, by its position from 0.',
  examples: {},
  params: 'array, position',
  internal: true,
  args: ['array', INT],
  constants: [1],
  returns(call) {
    const { type, nullable } = selectedField(call)
    return arrayType(type, nullable || (call.args[0].type as ArrayType).containsNull)
  },
  display: ([array], call) => `${array}.${selectedField(call).name}`,
  evaluate: (structs: readonly (readonly Value[] | null)[], position: number) =>
    structs.map((struct) => (struct === null ? null : struct[position])),
})
