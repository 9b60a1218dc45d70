import { arrayType, type ArrayType, BOOLEAN, type DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { type Key, keyOf } from '../../semantics/ordering/comparators'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { mergedType } from '../../semantics/type-rules/common-type'
import { typeMismatch } from '../call-errors'
import { firstArgType } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'
import { arrayAt, type Items, requireOrderable, withElement, commonElementType } from './collection-support'

type KeyOf = (value: Value) => Key

function twoArrays(call: CallSite): ArgType[] {
  const [a, b] = call.args.map(({ type }) => type)
  const element = a.kind === 'array' && b.kind === 'array' && commonElementType(a.element, b.element, call.settings)
  if (!element) throw typeMismatch('BINARY_ARRAY_DIFF_TYPES', call, 'it needs two arrays with elements of one type.')
  requireOrderable(call, element)
  return [withElement(arrayAt(call), element), withElement(arrayAt(call, 1), element)]
}

/** Of 0.0 and -0.0, which are equal, a set keeps 0.0. */
function withoutNegativeZero(value: Value): Value {
  return Array.isArray(value) ? value.map(withoutNegativeZero) : value === 0 ? 0 : value
}

/** The first of each value, apart from those in `seen`. */
function distinct(items: Items, key: KeyOf, seen = new Set<Key>()): Items {
  return items.filter((item) => seen.size < seen.add(key(item)).size).map(withoutNegativeZero)
}

function setOperation(combine: (a: Items, b: Items, key: KeyOf) => Value) {
  return {
    params: 'col1, col2',
    args: twoArrays,
    prepare(call: CallSite) {
      const key = keyOf(arrayAt(call).element)
      return (a: Items, b: Items) => combine(a, b, key)
    },
  }
}

export const arrayDistinct = defineScalar({
  name: 'array_distinct',
  doc: 'The array without its repeated elements.',
  examples: { 'array_distinct(array(2, 1, 2, NULL, NULL))': '[2, 1, NULL]' },
  params: 'col',
  args: ['array'],
  bind: (call) => void requireOrderable(call, arrayAt(call).element),
  returns: firstArgType,
  prepare(call) {
    const key = keyOf(arrayAt(call).element)
    return (items: Items) => distinct(items, key)
  },
})

export const arrayUnion = defineScalar({
  ...setOperation((a, b, key) => distinct([...a, ...b], key)),
  name: 'array_union',
  doc: 'The distinct elements of either array.',
  examples: { 'array_union(array(1, 2), array(2, 3))': '[1, 2, 3]' },
  returns: ({ args }) => mergedType(args),
})

export const arrayExcept = defineScalar({
  ...setOperation((a, b, key) => distinct(a, key, new Set(b.map(key)))),
  name: 'array_except',
  doc: 'The distinct elements of the first array that the second lacks.',
  examples: { 'array_except(array(1, 1, 2), array(2, 3))': '[1]' },
  returns: firstArgType,
})

export const arrayIntersect = defineScalar({
  ...setOperation((a, b, key) => {
    const wanted = new Set(b.map(key))
    return a.filter((item) => wanted.delete(key(item))).map(withoutNegativeZero)
  }),
  name: 'array_intersect',
  doc: 'The distinct elements that both arrays hold.',
  examples: { 'array_intersect(array(1, 2, 2), array(2, 3))': '[2]' },
  returns(call): DataType {
    const merged = mergedType(call.args) as ArrayType
    return arrayType(merged.element, arrayAt(call).containsNull && arrayAt(call, 1).containsNull)
  },
})

export const arraysOverlap = defineScalar({
  ...setOperation((a, b, key) => {
    if (a.length === 0 || b.length === 0) return false
    const others = new Set(b.map(key))
    return a.some((item) => item !== null && others.has(key(item))) || ((others.has(null) || a.includes(null)) && null)
  }),
  name: 'arrays_overlap',
  doc: 'Whether two arrays share an element. NULL if they do not, neither is empty, and one holds a NULL.',
  examples: { 'arrays_overlap(array(1, 2), array(2, 3))': 'true' },
  returns: BOOLEAN,
  nullable: (call) => call.args.some(({ nullable }, i) => nullable || arrayAt(call, i).containsNull),
})
