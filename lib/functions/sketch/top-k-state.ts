// The struct that carries a sketch of frequent items between the approx_top_k functions.
import * as types from '../../data/types/data-types'
import type { DataType, StructType } from '../../data/types/data-types'
import type { CallSite } from '../definition'
import type { FrequentItems } from './algorithms'
import { algorithms, readStored, refusal, sketchError } from './sketch-support'

/** The third field is always null: it is there for its type. */
export type State = readonly [sketch: Uint8Array, maxItemsTracked: number, itemType: null, itemTypeDdl: string]

const { BINARY, INT, STRING, field, sqlString } = types
const PLAIN_TYPES = [
  ...[types.BOOLEAN, types.BYTE, types.SHORT, INT, types.LONG, types.FLOAT, types.DOUBLE],
  ...[types.DATE, types.TIMESTAMP, types.TIMESTAMP_NTZ, STRING],
]

export function checkItemType(call: CallSite, type: DataType): DataType {
  if ([...PLAIN_TYPES.map(({ kind }) => kind), 'decimal', 'time'].includes(type.kind)) return type
  throw refusal(call, `it cannot count values of ${sqlString(type)}.`)
}

export function stateType(item: DataType): StructType {
  return types.structType([
    field('sketch', BINARY, false),
    field('maxItemsTracked', INT, false),
    field('itemDataType', item),
    field('itemDataTypeDDL', STRING, false),
  ])
}

/** The type of the items, by the type of the call's first argument. */
export function declaredItemType(call: CallSite): DataType {
  const fields = types.innerTypes(call.args[0].type)
  const kinds = fields.map(({ kind }, position) => (position === 2 ? 'item' : kind))
  if (kinds.join() === 'binary,int,item,string') return checkItemType(call, fields[2])
  throw refusal(call, 'it takes the result of approx_top_k_accumulate or approx_top_k_combine.')
}

export function ddlOf(item: DataType): string {
  return item.kind === 'string' ? 'item string not null' : `item ${sqlString(item)} NOT NULL`
}

/** The type that a sketch was built with. A union may have widened the `declared` one since. */
export function storedItemType(name: string, ddl: string, declared: DataType): DataType {
  const [precision, scale] = (ddl.match(/\d+/g) ?? []).map(Number)
  const candidates = [declared, ...PLAIN_TYPES, types.decimalType(precision, scale), { ...types.TIME, precision }]
  const type = candidates.find((candidate) => ddlOf(candidate) === ddl)
  if (type) return type
  throw sketchError('APPROX_TOP_K_INVALID_INPUT_SKETCH_BUFFER', name, `'${ddl}' is not the type of a sketch's items.`)
}

export function readItems(name: string, type: DataType, bytes: Uint8Array): FrequentItems {
  const { FrequentItems, itemCodecOf } = algorithms()
  return readStored('APPROX_TOP_K', name, () => FrequentItems.fromBytes(itemCodecOf(type), bytes))
}
