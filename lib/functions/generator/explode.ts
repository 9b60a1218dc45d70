import { type ArrayType, asNullable, field, type Field, INT } from '../../data/types/data-types'
import type { MapValue, Value } from '../../data/values/engine-values'
import { typeMismatch, unexpectedInputType } from '../call-errors'
import { type CallSite, defineGenerator } from '../definition'

type Items = readonly Value[]

function collectionColumns(call: CallSite): Field[] {
  const { type } = call.args[0]
  if (type.kind === 'array') return [field('col', type.element, type.containsNull)]
  if (type.kind === 'map') return [field('key', type.key, false), field('value', type.value, type.valueContainsNull)]
  throw unexpectedInputType(call, 0, ['array', 'map'])
}

const EXPLODE = {
  params: 'collection',
  args: ['any'],
  columns: collectionColumns,
  unnests: { positions: false },
  prepare: ({ args }: CallSite) =>
    args[0].type.kind === 'map'
      ? (map: MapValue | null) => map?.[0].map((key, i) => [key, map[1][i]]) ?? []
      : (items: Items | null) => items?.map((item) => [item]) ?? [],
} as const

const POSEXPLODE = {
  ...EXPLODE,
  columns: (call: CallSite) => [field('pos', INT, false), ...collectionColumns(call)],
  unnests: { positions: true },
  prepare: ({ args }: CallSite) =>
    args[0].type.kind === 'map'
      ? (map: MapValue | null) => map?.[0].map((key, i) => [i, key, map[1][i]]) ?? []
      : (items: Items | null) => items?.map((item, i) => [i, item]) ?? [],
} as const

function structColumns(call: CallSite): readonly Field[] {
  const { element, containsNull } = call.args[0].type as Partial<ArrayType>
  if (element?.kind !== 'struct') throw typeMismatch('UNEXPECTED_INPUT_TYPE', call, 'it needs an array of structs.')
  return (containsNull ? asNullable(element) : element).fields
}

const INLINE = {
  params: 'input',
  args: ['any'],
  columns: structColumns,
  prepare(call: CallSite) {
    const nulls = structColumns(call).map(() => null)
    return (structs: readonly (Items | null)[] | null) => structs?.map((struct) => struct ?? nulls) ?? []
  },
} as const

export const explode = defineGenerator({
  ...EXPLODE,
  name: 'explode',
  doc: 'A row for each element of an array, or for each entry of a map.',
  examples: { 'explode(array(7))': '7' },
})

export const explodeOuter = defineGenerator({
  ...EXPLODE,
  name: 'explode_outer',
  outer: true,
  doc: 'As `explode`, but an empty or NULL collection gives one row of NULL.',
  examples: { 'explode_outer(array())': 'NULL' },
})

export const posexplode = defineGenerator({
  ...POSEXPLODE,
  name: 'posexplode',
  doc: 'As `explode`, with a first column `pos` that counts from 0.',
  examples: {},
})

export const posexplodeOuter = defineGenerator({
  ...POSEXPLODE,
  name: 'posexplode_outer',
  outer: true,
  doc: 'As `posexplode`, but an empty or NULL collection gives one row of NULLs.',
  examples: {},
})

export const inline = defineGenerator({
  ...INLINE,
  name: 'inline',
  doc: 'A row for each struct of an array, with a column for each field.',
  examples: { 'inline(array(struct(7)))': '7' },
})

export const inlineOuter = defineGenerator({
  ...INLINE,
  name: 'inline_outer',
  outer: true,
  doc: 'As `inline`, but an empty or NULL array gives one row of NULLs.',
  examples: { 'inline_outer(slice(array(struct(7)), 1, 0))': 'NULL' },
})
