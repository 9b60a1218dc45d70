/** The functions that give a changed copy of a variant. */
import { SparkRuntimeException } from '../../data/errors/exceptions'
import { BOOLEAN, STRING, VARIANT, sqlString } from '../../data/types/data-types'
import type { Value, VariantValue } from '../../data/values/engine-values'
import { decodeVariant, type VariantPath } from '../../data/variant/decode-variant'
import { encodeVariant } from '../../data/variant/encode-variant'
import {
  MAX_VARIANT_BYTES,
  VARIANT_NULL,
  duplicateKey,
  variantTooLarge,
  type VariantTree,
} from '../../data/variant/variant-layout'
import { isVariantNull, treeBuilder } from '../../semantics/casts/variant-casts'
import { canCast } from '../../semantics/type-rules/cast-rules'
import { typeMismatch } from '../call-errors'
import { shownAs } from '../call-shapes'
import { defineScalar, type FunctionDefinition } from '../definition'
import { pathParser } from './variant-path'

type Step = VariantPath[number]
/** Changes `root` in place. */
type Edit = (root: VariantTree, path: VariantPath, value: VariantTree, creates?: boolean) => void

/** The failures for which the `try_` functions give NULL. */
const FORGIVEN = ['VARIANT_PATH_TYPE_MISMATCH', 'VARIANT_DUPLICATE_KEY']
/** An element of so large an array takes its header and an offset of four bytes. */
const MAX_ELEMENTS = MAX_VARIANT_BYTES / 5

function mismatch(needed: string): SparkRuntimeException {
  const message = `The path needs ${needed} where the variant has something else.`
  return new SparkRuntimeException('VARIANT_PATH_TYPE_MISMATCH', message)
}

function fits(parent: VariantTree, step: Step): boolean {
  return typeof step === 'string' ? parent instanceof Map : Array.isArray(parent)
}

function childOf(parent: VariantTree, step: Step): VariantTree | undefined {
  if (!fits(parent, step))
    throw mismatch(typeof step === 'string' ? `an object for the key '${step}'` : `an array for [${step}]`)
  return parent instanceof Map ? parent.get(step as string) : (parent as VariantTree[])[step as number]
}

/** A gap before an index is filled with nulls. */
function put(parent: VariantTree, step: Step, child: VariantTree): void {
  if (parent instanceof Map) return void parent.set(step as string, child)
  const elements = parent as VariantTree[]
  if ((step as number) > MAX_ELEMENTS) throw variantTooLarge()
  while (elements.length < (step as number)) elements.push(VARIANT_NULL)
  elements[step as number] = child
}

/** Follows the path while it exists, short of its last step. `rest` is the steps from `parent` on. */
function descend(
  root: VariantTree,
  path: VariantPath,
): { parent: VariantTree; rest: VariantPath; target?: VariantTree } {
  for (let parent = root, depth = 0; ; depth++) {
    const target = childOf(parent, path[depth])
    if (target === undefined || depth === path.length - 1) return { parent, rest: path.slice(depth), target }
    parent = target
  }
}

function create(parent: VariantTree, [first, ...rest]: VariantPath, value: VariantTree): void {
  const wrap = (child: VariantTree, step: Step): VariantTree => {
    const container: VariantTree = typeof step === 'string' ? new Map() : []
    put(container, step, child)
    return container
  }
  put(parent, first, rest.reduceRight(wrap, value))
}

const set: Edit = (root, path, value, creates = true) => {
  const { parent, rest, target } = descend(root, path)
  if (target !== undefined || creates) create(parent, rest, value)
}

const insert: Edit = (root, path, value) => {
  const { parent, rest, target } = descend(root, path)
  if (target === undefined) create(parent, rest, value)
  else if (Array.isArray(parent)) parent.splice(rest[0] as number, 0, value)
  else throw duplicateKey(rest[0] as string)
}

const append: Edit = (root, path, value) => {
  const target = path.length === 0 ? root : descend(root, path).target
  if (Array.isArray(target)) target.push(value)
  else if (target !== undefined) throw mismatch('an array to append to')
}

function editing(name: string, edit: Edit, doc: string, example: string, result: string): FunctionDefinition {
  const isTry = name.startsWith('try_')
  return defineScalar({
    name,
    doc,
    examples: { [`${name}(${example})`]: result },
    params: `v, path: lit, value${edit === set ? ', create_if_missing: lit = true' : ''}`,
    args: [VARIANT, STRING, 'any', BOOLEAN],
    constants: [3],
    strictArgs: true,
    bind(call) {
      const { type } = call.args[2]
      if (canCast(type, VARIANT, 'ansi')) return undefined
      throw typeMismatch('CAST_WITHOUT_SUGGESTION', call, `${sqlString(type)} cannot be cast to a variant.`)
    },
    ...(edit === set && { display: shownAs(undefined, '', '', '', 'true') }),
    returns: VARIANT,
    ...(isTry && { nullable: true }),
    prepare({ args }) {
      const parsePath = pathParser(name, edit === append ? 'edit' : 'editMember')
      const build = treeBuilder(args[2].type)
      return (variant: VariantValue, path: string, value: Value, creates?: boolean) => {
        const root = decodeVariant(variant)
        try {
          edit(root, parsePath(path), build(value), creates)
        } catch (error) {
          if (isTry && error instanceof SparkRuntimeException && FORGIVEN.includes(error.condition)) return null
          throw error
        }
        return encodeVariant(root)
      }
    },
  })
}

const SAMPLE = `parse_json('{"id": [7]}')`

export const variantSet = editing(
  'variant_set',
  set,
  'Puts a value at a path in a variant, in place of any that is there. What is missing is made, unless `create_if_missing` is false.',
  `${SAMPLE}, '$.id[2]', 9`,
  '{"id":[7,null,9]}',
)
export const tryVariantSet = editing(
  'try_variant_set',
  set,
  'As `variant_set`, but NULL if the path does not suit the variant.',
  `${SAMPLE}, '$.id.x', 9`,
  'NULL',
)
export const variantInsert = editing(
  'variant_insert',
  insert,
  'Adds a key to an object in a variant, or an element before an index. It fails if the key is there.',
  `${SAMPLE}, '$.id[0]', 6`,
  '{"id":[6,7]}',
)
export const tryVariantInsert = editing(
  'try_variant_insert',
  insert,
  'As `variant_insert`, but NULL if the key is there or the path does not suit the variant.',
  `${SAMPLE}, '$.id', 6`,
  'NULL',
)
export const variantArrayAppend = editing(
  'variant_array_append',
  append,
  'Adds a value to the end of the array at a path in a variant. A path that is missing changes nothing.',
  `${SAMPLE}, '$.id', 8`,
  '{"id":[7,8]}',
)
export const tryVariantArrayAppend = editing(
  'try_variant_array_append',
  append,
  'As `variant_array_append`, but NULL if the path does not lead to an array.',
  `${SAMPLE}, '$', 8`,
  'NULL',
)

export const variantDelete = defineScalar({
  name: 'variant_delete',
  doc: 'Removes what is at each path from a variant, one path after another. Missing and NULL paths are passed over.',
  examples: { [`variant_delete(${SAMPLE}, '$.id[0]')`]: '{"id":[]}' },
  params: 'v, path: lit, ...paths: lit',
  args: [VARIANT, STRING],
  strictArgs: true,
  returns: VARIANT,
  nullable: ({ args }) => args[0].nullable,
  nulls: 'accept',
  prepare({ name, args }) {
    const parsers = args.slice(1).map(() => pathParser(name, 'editMember'))
    return (variant: VariantValue | null, ...paths: (string | null)[]) => {
      if (variant === null) return null
      const root = decodeVariant(variant)
      paths.forEach((path, i) => path !== null && remove(root, parsers[i](path)))
      return encodeVariant(root)
    }
  },
})

function remove(parent: VariantTree, [step, ...rest]: VariantPath): void {
  const child = fits(parent, step) ? childOf(parent, step) : undefined
  if (child === undefined) return
  if (rest.length > 0) remove(child, rest)
  else if (parent instanceof Map) parent.delete(step as string)
  else (parent as VariantTree[]).splice(step as number, 1)
}

export const variantStripNulls = defineScalar({
  name: 'variant_strip_nulls',
  doc: 'Removes the null members of every object in a variant, and unless `include_arrays` is false of every array.',
  examples: { [`variant_strip_nulls(parse_json('{"id": [null, 7], "x": null}'))`]: '{"id":[7]}' },
  params: 'v, include_arrays: lit = true',
  args: [VARIANT, BOOLEAN],
  constants: [1],
  strictArgs: true,
  display: shownAs(undefined, '', 'true'),
  returns: VARIANT,
  evaluate: (variant: VariantValue, inArrays: boolean = true) =>
    encodeVariant(withoutNulls(decodeVariant(variant), inArrays)),
})

function withoutNulls(tree: VariantTree, inArrays: boolean): VariantTree {
  if (tree instanceof Uint8Array) return tree
  if (Array.isArray(tree))
    return tree.filter((item) => !inArrays || !isVariantNull(item)).map((item) => withoutNulls(item, inArrays))
  return new Map(
    [...tree]
      .filter(([, member]) => !isVariantNull(member))
      .map(([key, member]) => [key, withoutNulls(member, inArrays)]),
  )
}
