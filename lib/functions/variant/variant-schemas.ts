import { readSetting } from '../../conf/setting'
import { CASE_SENSITIVE } from '../../conf/settings/sql-settings'
import {
  NULL,
  STRING,
  VARIANT,
  arrayType,
  field,
  quoteIfNeeded,
  sqlString,
  type DataType,
} from '../../data/types/data-types'
import { typeFromJson, typeToJson } from '../../data/types/type-json'
import type { VariantValue } from '../../data/values/engine-values'
import { decodeVariant } from '../../data/variant/decode-variant'
import type { VariantTree } from '../../data/variant/variant-layout'
import { UUID, decodeScalar, normalized } from '../../data/variant/variant-scalars'
import { mergeInferred, sortedStruct } from '../../records/merge-inferred-types'
import { defineAggregate, defineScalar, type CallSite } from '../definition'

/** SQL has no UUID type. No variant holds an interval, so this one stands for it while types are merged and stored. */
const UUID_STAND_IN: DataType = { kind: 'calendar_interval' }

type Merge = (a: DataType, b: DataType) => DataType

function mergeOf({ settings }: CallSite): Merge {
  const pairsAlike = !readSetting(settings, CASE_SENSITIVE)
  const rules = { fallback: () => VARIANT, nameKey: (name: string) => name, pairsAlike }
  return (a, b) => mergeInferred(a, b, rules)
}

function typeOfTree(tree: VariantTree, merge: Merge): DataType {
  if (Array.isArray(tree)) return arrayType(tree.map((item) => typeOfTree(item, merge)).reduce(merge, NULL))
  if (tree instanceof Map)
    return sortedStruct(Array.from(tree, ([key, member]) => field(key, typeOfTree(member, merge))))
  const { type } = normalized(decodeScalar(tree))
  return type === UUID ? UUID_STAND_IN : type
}

function typeText(type: DataType): string {
  if (type.kind === 'array') return `ARRAY<${typeText(type.element)}>`
  if (type.kind !== 'struct') return type.kind === UUID_STAND_IN.kind ? 'UUID' : sqlString(type)
  return `OBJECT<${type.fields.map(({ name, type: inner }) => `${quoteIfNeeded(name)}: ${typeText(inner)}`).join(', ')}>`
}

export const schemaOfVariant = defineScalar({
  name: 'schema_of_variant',
  doc: 'The type of what a variant holds, as text.',
  examples: { [`schema_of_variant(parse_json('{"id": [7, "x"]}'))`]: 'OBJECT<id: ARRAY<VARIANT>>' },
  params: 'v',
  args: [VARIANT],
  strictArgs: true,
  returns: STRING,
  prepare(call) {
    const merge = mergeOf(call)
    return (variant: VariantValue) => typeText(typeOfTree(decodeVariant(variant), merge))
  },
})

export const schemaOfVariantAgg = defineAggregate({
  name: 'schema_of_variant_agg',
  doc: 'The narrowest type that holds all the variants of a group, as text.',
  examples: { "schema_of_variant_agg(parse_json(j)) FROM VALUES ('7'), ('1e3') t(j)": 'DOUBLE' },
  params: 'v',
  args: [VARIANT],
  strictArgs: true,
  returns: STRING,
  nullable: false,
  ignoresRepeats: true,
  stateTypes: () => [STRING],
  prepare(call) {
    const merge = mergeOf(call)
    return {
      create: () => NULL,
      update: (type: DataType, variant: VariantValue) => merge(type, typeOfTree(decodeVariant(variant), merge)),
      merge,
      finish: typeText,
      save: (type: DataType) => [JSON.stringify(typeToJson(type))],
      load: ([json]) => typeFromJson(JSON.parse(json as string)),
    }
  },
})
