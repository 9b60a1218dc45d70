/** The functions that make variants and look into them. */
import { readSetting } from '../../conf/setting'
import { VARIANT_ALLOW_DUPLICATE_KEYS } from '../../conf/settings/json-settings'
import { AnalysisException, PySparkException } from '../../data/errors/exceptions'
import { BadJson } from '../../data/json/json-cursor'
import { BOOLEAN, INT, STRING, VARIANT, field, isNested, sqlString, type DataType } from '../../data/types/data-types'
import type { VariantValue } from '../../data/values/engine-values'
import { decodeAt, decodeVariant } from '../../data/variant/decode-variant'
import { encodeVariant } from '../../data/variant/encode-variant'
import { notJson, variantOfJson } from '../../data/variant/variant-from-json'
import { castFunction } from '../../semantics/casts/cast-function'
import { castFromTree, castToVariant, isVariantNull } from '../../semantics/casts/variant-casts'
import { variantText } from '../../semantics/casts/variant-text'
import { canCast, fitsVariant } from '../../semantics/type-rules/cast-rules'
import { typeMismatch } from '../call-errors'
import { defineGenerator, defineRewrite, defineScalar, type FunctionDefinition } from '../definition'
import { typeAt } from '../documents/document-arguments'
import { pathParser } from './variant-path'

type Described = Pick<FunctionDefinition, 'name' | 'doc' | 'examples'>

function parsing(isTry: boolean, described: Described): FunctionDefinition {
  return defineScalar({
    ...described,
    params: 'col',
    args: [STRING],
    strictArgs: true,
    returns: VARIANT,
    ...(isTry && { nullable: true }),
    prepare({ settings }) {
      const allowsRepeats = readSetting(settings, VARIANT_ALLOW_DUPLICATE_KEYS)
      return (json: string) => {
        const variant = variantOfJson(json, allowsRepeats)
        if (!(variant instanceof BadJson)) return variant
        if (isTry) return null
        throw notJson(variant)
      }
    },
  })
}

export const parseJson = parsing(false, {
  name: 'parse_json',
  doc: 'Reads JSON text as a variant, and fails if it is not JSON.',
  examples: { [`parse_json('{"z": 1.50, "id": [7]}')`]: '{"id":[7],"z":1.5}' },
})

export const tryParseJson = parsing(true, {
  name: 'try_parse_json',
  doc: 'Reads JSON text as a variant; NULL if it is not JSON.',
  examples: { "try_parse_json('[7')": 'NULL' },
})

function getting(isTry: boolean, described: Described): FunctionDefinition {
  return defineScalar<DataType>({
    ...described,
    params: 'v, path: lit, targetType?: lit',
    args: [VARIANT, STRING],
    strictArgs: true,
    typeArgument: 2,
    constants: [2],
    bind(call) {
      const type = call.args.length > 2 ? typeAt(call, 2) : VARIANT
      if (canCast(VARIANT, type, 'ansi')) return type
      throw typeMismatch('CAST_WITHOUT_SUGGESTION', call, `a variant cannot be cast to ${sqlString(type)}.`)
    },
    display: ([variant, path], { name }) => `${name}(${variant}, ${path})`,
    returns: (call) => call.bound,
    nullable: true,
    prepare({ name, bound, settings }) {
      const parsePath = pathParser(name, 'read')
      const cast = castFromTree(bound, isTry, settings, castFunction)
      return (variant: VariantValue, path: string) => {
        const tree = decodeAt(variant, parsePath(path))
        return tree === undefined ? null : cast(tree)
      }
    },
  })
}

export const variantGet = getting(false, {
  name: 'variant_get',
  doc: 'The part of a variant at a path such as `$.a[0]`, cast to a type. NULL if it is missing; fails if it cannot be cast.',
  examples: { [`variant_get(parse_json('{"id": ["7"]}'), '$.id[0]', 'int')`]: '7' },
})

export const tryVariantGet = getting(true, {
  name: 'try_variant_get',
  doc: 'As `variant_get`, but NULL for what cannot be cast.',
  examples: { [`try_variant_get(parse_json('{"id": [7]}'), '$.id', 'int')`]: 'NULL' },
})

export const variantPath = defineRewrite({
  name: 'variant :',
  doc: 'The operator `:`, which takes the part of a variant at a path.',
  examples: { [`parse_json('{"id": [7]}'):id[0]`]: '7' },
  params: 'v, path',
  args({ args: [{ type }] }) {
    if (type.kind === 'variant') return ['any']
    throw new AnalysisException('COLUMN_IS_NOT_VARIANT_TYPE', `The operator : needs a variant, not ${sqlString(type)}.`)
  },
  display: (args) => `variant_get(${args.join(', ')})`,
  rewrite: ({ args }, build) => build.call('variant_get', ...args),
})

export const toVariantObject = defineScalar({
  name: 'to_variant_object',
  doc: 'A struct, a map with string keys or an array as a variant. The keys of its objects are sorted.',
  examples: { "to_variant_object(map('z', 1, 'id', 7))": '{"id":7,"z":1}' },
  params: 'col',
  args: ['any'],
  bind(call) {
    const { type } = call.args[0]
    if (isNested(type) && fitsVariant(type, true)) return undefined
    throw typeMismatch(
      'CAST_WITHOUT_SUGGESTION',
      call,
      'it needs a struct, map or array of values that a variant can hold.',
    )
  },
  returns: VARIANT,
  prepare: (call) => castToVariant(call.args[0].type),
})

export const isNull = defineScalar({
  name: 'is_variant_null',
  doc: "Whether a variant is JSON's null. SQL's NULL is not.",
  examples: { "is_variant_null(parse_json('[null]'))": 'false' },
  params: 'v',
  args: [VARIANT],
  strictArgs: true,
  returns: BOOLEAN,
  nullable: false,
  nulls: 'accept',
  evaluate: (variant: VariantValue | null) => variant !== null && isVariantNull(variant[0]),
})

export const isValid = defineScalar({
  name: 'is_valid_variant',
  doc: 'Whether the bytes of a variant are well formed.',
  examples: { "is_valid_variant(parse_json('[7]'))": 'true' },
  params: 'v',
  args: [VARIANT],
  strictArgs: true,
  returns: BOOLEAN,
  evaluate(variant: VariantValue) {
    try {
      variantText(variant)
      return true
    } catch (error) {
      if (error instanceof PySparkException) return false
      throw error
    }
  },
})

function exploding(described: Described & { outer?: true }): FunctionDefinition {
  const isOuter = described.outer === true
  return defineGenerator({
    ...described,
    params: 'input',
    args: [VARIANT],
    strictArgs: true,
    columns: () => [field('pos', INT, isOuter), field('key', STRING), field('value', VARIANT, isOuter)],
    prepare: () => (variant: VariantValue | null) => {
      const tree = variant && decodeVariant(variant)
      if (tree === null || tree instanceof Uint8Array) return []
      return [...tree.entries()].map(([key, member], pos) => [
        pos,
        typeof key === 'string' ? key : null,
        encodeVariant(member),
      ])
    },
  })
}

export const variantExplode = exploding({
  name: 'variant_explode',
  doc: 'A row of `pos`, `key` and `value` for each member of a variant object or array. It is a table function.',
  examples: { "(SELECT value FROM variant_explode(parse_json('[7]')))": '7' },
})

export const variantExplodeOuter = exploding({
  name: 'variant_explode_outer',
  doc: 'As `variant_explode`, with a row of nulls where it would give none.',
  examples: { "(SELECT count(*) FROM variant_explode_outer(parse_json('[7, 8]')))": '2' },
  outer: true,
})
