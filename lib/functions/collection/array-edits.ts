import { readSetting } from '../../conf/setting'
import { LEGACY_NEGATIVE_INSERT } from '../../conf/settings/collection-settings'
import { SparkRuntimeException } from '../../data/errors/exceptions'
import { arrayType, type ArrayType, asNullable, field, INT, STRING, structType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Expr } from '../../plan/expression'
import { comparatorOf } from '../../semantics/ordering/comparators'
import { invalidParameter, typeMismatch, unexpectedInputType } from '../call-errors'
import { firstArgType } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'
import { arrayAndElement, arrayAt, checkedLength, type Items, requireOrderable, zeroIndex } from './collection-support'

const INSERTS = {
  returns: (call: CallSite) => asNullable(arrayAt(call)),
  nullable: ({ args }: CallSite) => args.slice(0, -1).some(({ nullable }) => nullable),
  nulls: 'accept',
} as const

export const arrayAppend = defineScalar({
  ...INSERTS,
  name: 'array_append',
  doc: 'The array with the value at its end.',
  examples: { 'array_append(array(1, 2), NULL)': '[1, 2, NULL]' },
  params: 'col, value',
  args: (call) => arrayAndElement(call, 1),
  evaluate: (items: Items | null, value: Value) => items && [...items, value],
})

export const arrayPrepend = defineScalar({
  ...INSERTS,
  name: 'array_prepend',
  doc: 'The array with the value at its start.',
  examples: { 'array_prepend(array(1, 2), 0)': '[0, 1, 2]' },
  params: 'col, value',
  args: (call) => arrayAndElement(call, 1),
  evaluate: (items: Items | null, value: Value) => items && [value, ...items],
})

function requireArrayFirst(call: CallSite): void {
  if (call.args[0].type.kind !== 'array')
    throw typeMismatch('ARRAY_FUNCTION_DIFF_TYPES', call, 'it needs an array and a value.')
}

function insertAt(items: Items, index: number, value: Value): Items {
  if (index >= 0 && index <= items.length) return items.toSpliced(index, 0, value)
  const gap = new Array<Value>(checkedLength('array_insert', index < 0 ? -index : index - items.length)).fill(null)
  return index < 0 ? [value, ...gap, ...items] : [...items, ...gap, value]
}

export const arrayInsert = defineScalar<boolean>({
  ...INSERTS,
  name: 'array_insert',
  doc: 'The array with the value at a position from 1, or from -1 at the end. NULLs fill any gap.',
  examples: { 'array_insert(array(1, 2), 4, 9)': '[1, 2, NULL, 9]' },
  params: 'arr, pos, value',
  args(call) {
    if (!['byte', 'short', 'int'].includes(call.args[1].type.kind)) throw unexpectedInputType(call, 1, INT)
    requireArrayFirst(call)
    const [array, element] = arrayAndElement(call, 2)
    return [array, INT, element]
  },
  bind: ({ settings }) => readSetting(settings, LEGACY_NEGATIVE_INSERT),
  prepare:
    ({ name, bound: legacy }) =>
    (items: Items | null, position: number | null, value: Value) => {
      if (items === null || position === null) return null
      if (position === 0) throw zeroIndex(name)
      return insertAt(items, position > 0 ? position - 1 : items.length + position + (legacy ? 0 : 1), value)
    },
})

export const arrayRemove = defineScalar({
  name: 'array_remove',
  doc: 'The array without the elements that equal the value.',
  examples: { 'array_remove(array(1, 2, 1), 1)': '[2]' },
  params: 'col, element',
  args(call) {
    requireArrayFirst(call)
    requireOrderable(call, call.args[1].type)
    return arrayAndElement(call, 1)
  },
  returns: firstArgType,
  prepare(call) {
    const compare = comparatorOf(arrayAt(call).element)
    return (items: Items, value: Value) => items.filter((item) => item === null || compare(item, value) !== 0)
  },
})

export const arrayCompact = defineScalar({
  name: 'array_compact',
  doc: 'The array without its NULLs.',
  examples: { 'array_compact(array(1, NULL, 2))': '[1, 2]' },
  params: 'col',
  args: ['array'],
  returns: (call) => arrayType(arrayAt(call).element, false),
  evaluate: (items: Items) => items.filter((item) => item !== null),
})

export const arrayRepeat = defineScalar({
  name: 'array_repeat',
  doc: 'An array that holds the value `count` times.',
  examples: { "array_repeat('a', 3)": '[a, a, a]' },
  params: 'col, count',
  args: ['any', INT],
  strictArgs: true,
  returns: ({ args: [value] }) => arrayType(value.type, value.nullable),
  nullable: ({ args }) => args[1].nullable,
  nulls: 'accept',
  evaluate: (value: Value, count: number | null) =>
    count === null ? null : new Array<Value>(checkedLength('array_repeat', Math.max(count, 0))).fill(value),
})

export const slice = defineScalar({
  name: 'slice',
  doc: 'Up to `length` elements from position `start`, which counts from 1, or from -1 at the end.',
  examples: { 'slice(array(1, 2, 3, 4), -3, 2)': '[2, 3]' },
  params: 'x, start, length',
  args: ['array', INT],
  returns: firstArgType,
  evaluate(items: Items, start: number, length: number) {
    if (start === 0)
      throw invalidParameter('START', 'slice', 'positions count from 1, so 0 is none.', SparkRuntimeException)
    if (length < 0)
      throw invalidParameter('LENGTH', 'slice', `the length ${length} is negative.`, SparkRuntimeException)
    const first = start > 0 ? start - 1 : items.length + start
    return first < 0 ? [] : items.slice(first, first + length)
  },
})

function innerArray(call: CallSite): ArrayType {
  const { element } = arrayAt(call)
  if (element.kind !== 'array') throw typeMismatch('UNEXPECTED_INPUT_TYPE', call, 'it needs an array of arrays.')
  return element
}

export const flatten = defineScalar({
  name: 'flatten',
  doc: 'One array of the elements of an array of arrays. NULL if one of those is NULL.',
  examples: { 'flatten(array(array(1), array(2, 3)))': '[1, 2, 3]' },
  params: 'col',
  args: ['array'],
  returns: innerArray,
  nullable: (call) => call.args[0].nullable || arrayAt(call).containsNull,
  evaluate: (arrays: Items) => (arrays.includes(null) ? null : (arrays as Items[]).flat()),
})

/** A column gives its name to its field, and so does a field of a struct. */
function zippedName(arg: Expr): string | undefined {
  if (arg.kind === 'Attribute') return arg.name
  if (arg.kind !== 'Call' || !['get_struct_field', 'get_array_struct_fields'].includes(arg.name)) return undefined
  const [{ type }, position] = arg.args
  const struct = type.kind === 'array' ? type.element : type
  return struct.kind === 'struct' && position.kind === 'Literal'
    ? struct.fields[position.value as number].name
    : undefined
}

export const arraysZip = defineScalar<string[]>({
  name: 'arrays_zip',
  doc: 'An array of structs, of which the nth holds the nth element of each array. NULLs pad the shorter ones.',
  examples: { "arrays_zip(array(1, 2), array('a'))": '[{1, a}, {2, NULL}]' },
  params: '...cols',
  args: ['array'],
  bind: ({ args }) => args.map((arg, i) => zippedName(arg) ?? `${i}`),
  returns: (call) => arrayType(structType(call.bound.map((name, i) => field(name, arrayAt(call, i).element))), false),
  evaluate: (...arrays: Items[]) =>
    Array.from({ length: Math.max(0, ...arrays.map(({ length }) => length)) }, (_, i) =>
      arrays.map((items) => items[i] ?? null),
    ),
})

export const arrayJoin = defineScalar({
  name: 'array_join',
  doc: 'The strings of an array with a delimiter between them. NULLs are skipped, unless a replacement is given.',
  examples: { "array_join(array('a', NULL, 'b'), '-')": 'a-b', "array_join(array('a', NULL), '-', '?')": 'a-?' },
  params: 'col, delimiter, null_replacement?',
  args(call) {
    const [{ type }] = call.args
    const notText = call.args.findIndex((arg, i) => i > 0 && arg.type.kind !== 'string' && arg.type.kind !== 'null')
    if (notText > 0) throw unexpectedInputType(call, notText, STRING)
    return [type.kind === 'array' && type.element.kind === 'string' ? type : arrayType(STRING), STRING]
  },
  returns: (call) => arrayAt(call).element,
  evaluate: (items: readonly (string | null)[], delimiter: string, replacement?: string) =>
    (replacement === undefined ? items.filter((item) => item !== null) : items.map((item) => item ?? replacement)).join(
      delimiter,
    ),
})
