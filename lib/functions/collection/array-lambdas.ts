import { SparkException } from '../../data/errors/exceptions'
import { arrayType, asNullable, BOOLEAN, INT } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { type Comparator, comparatorOf } from '../../semantics/ordering/comparators'
import { sameShape } from '../../semantics/type-rules/common-type'
import { typeMismatch, unexpectedInputType } from '../call-errors'
import { firstArgType } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'
import { arrayAt, type Items, requireOrderable } from './collection-support'
import { asLambda, elementParameter, higherOrder, type Lambda, type LambdaParameter } from './lambdas'

const INDEX = { type: INT, nullable: false }
const WITH_INDEX = { ...higherOrder(1, 1, (call) => [elementParameter(call), INDEX]), params: 'col, f: lambda' }

export const transform = defineScalar({
  ...WITH_INDEX,
  name: 'transform',
  doc: 'The result of a function for each element. It may also take the position, from 0.',
  examples: { 'transform(array(10, 20), (x, i) -> x + i)': '[10, 21]' },
  args: ['any'],
  returns: ({ args: [, f] }) => arrayType(f.type, f.nullable),
  evaluate(items: Items | null, argument: Lambda) {
    const f = asLambda(argument)
    return items && items.map((item, i) => f(item, i))
  },
})

export const filter = defineScalar({
  ...WITH_INDEX,
  name: 'filter',
  doc: 'The elements for which a function is true. It may also take the position, from 0.',
  examples: { 'filter(array(1, 2, 3), x -> x > 1)': '[2, 3]' },
  args: ['any', BOOLEAN],
  returns: firstArgType,
  evaluate(items: Items | null, argument: Lambda) {
    const f = asLambda(argument)
    return items && items.filter((item, i) => f(item, i))
  },
})

/** Stops at the first element that gives `decisive`. Failing that, one that gave NULL makes the result NULL. */
function quantifier(decisive: boolean) {
  return {
    ...higherOrder(1, 1, (call) => [elementParameter(call)]),
    params: 'col, f: lambda',
    args: ['any', BOOLEAN],
    returns: BOOLEAN,
    nullable: ({ args }: CallSite) => args.some(({ nullable }) => nullable),
    evaluate(items: Items | null, argument: Lambda<boolean>) {
      if (items === null) return null
      const f = asLambda(argument)
      let result: boolean | null = !decisive
      for (const item of items) {
        const answer = f(item)
        if (answer === decisive) return decisive
        if (answer === null) result = null
      }
      return result
    },
  } as const
}

export const exists = defineScalar({
  ...quantifier(true),
  name: 'exists',
  doc: 'Whether a function is true for some element.',
  examples: { 'exists(array(1, 2), x -> x > 1)': 'true' },
})

export const forall = defineScalar({
  ...quantifier(false),
  name: 'forall',
  doc: 'Whether a function is true for every element.',
  examples: { 'forall(array(1, 2), x -> x > 1)': 'false' },
})

function accumulator({ args }: CallSite): LambdaParameter {
  return { type: asNullable(args[1].type), nullable: true }
}

const FOLD = higherOrder(2, 2, (call) => [accumulator(call), elementParameter(call)])
const IDENTITY_NAME = 'lambdafunction(namedlambdavariable(), namedlambdavariable())'

export const aggregate = defineScalar({
  ...FOLD,
  name: 'aggregate',
  aliases: ['reduce'],
  doc: 'Folds an array into one value, from a start value. `finish`, if given, turns that into the result.',
  examples: { 'aggregate(array(1, 2, 3), 0, (sum, x) -> sum + x, sum -> sum * 10)': '60' },
  params: 'col, initialValue, merge: lambda, finish?: lambda',
  lambda: (position, call) => (position === 3 ? [accumulator(call)] : FOLD.lambda(position, call)),
  args(call) {
    const [, start, merge] = call.args
    if (!sameShape(start.type, merge.type)) throw unexpectedInputType(call, 2, start.type)
    return ['any']
  },
  returns: (call) => call.args.at(3)?.type ?? accumulator(call).type,
  nullable: ({ args }) => args[0].nullable || (args.at(3)?.nullable ?? true),
  display: ([array, start, merge, finish = IDENTITY_NAME], { name }) =>
    `${name}(${array}, ${start}, ${merge}, ${finish})`,
  evaluate(items: Items | null, start: Value, argument: Lambda, finish?: Lambda) {
    if (items === null) return null
    const merge = asLambda(argument)
    const folded = items.reduce((sum, item) => merge(sum, item), start)
    return finish === undefined ? folded : asLambda(finish)(folded)
  },
})

export const zipWith = defineScalar({
  ...higherOrder(2, 2, (call) => [0, 1].map((i) => ({ type: arrayAt(call, i).element, nullable: true }))),
  name: 'zip_with',
  doc: 'The result of a function for each pair of elements of two arrays. NULLs pad the shorter one.',
  examples: { 'zip_with(array(1, 2), array(10), (a, b) -> a + b)': '[11, NULL]' },
  params: 'left, right, f: lambda',
  args: ['any'],
  returns: ({ args: [, , f] }) => arrayType(f.type, f.nullable),
  evaluate(left: Items | null, right: Items | null, argument: Lambda) {
    const f = asLambda(argument)
    return (
      left &&
      right &&
      Array.from({ length: Math.max(left.length, right.length) }, (_, i) => f(left[i] ?? null, right[i] ?? null))
    )
  },
})

/** Spark writes its default comparator out in the column's name. */
function defaultComparatorName(): string {
  const x = 'namedlambdavariable()'
  const branches = [
    [`((${x} IS NULL) AND (${x} IS NULL))`, 0],
    [`(${x} IS NULL)`, 1],
    [`(${x} IS NULL)`, -1],
    [`(${x} < ${x})`, -1],
    [`(${x} > ${x})`, 1],
  ]
  return `lambdafunction(${branches.reduceRight((rest, [test, order]) => `(IF(${test}, ${order}, ${rest}))`, '0')}, ${x}, ${x})`
}

function checkedComparator(f: Lambda<number>): Comparator {
  return (a, b) => {
    const order = f(a, b)
    if (order === null)
      throw new SparkException(
        'COMPARATOR_RETURNS_NULL',
        'The comparator of array_sort gave NULL. It must give a number.',
      )
    return order
  }
}

export const arraySort = defineScalar({
  ...higherOrder(1, 2, (call) => [elementParameter(call), elementParameter(call)]),
  name: 'array_sort',
  doc: 'The array in ascending order with NULLs last, or in the order of a comparator that gives an integer.',
  examples: {
    'array_sort(array(2, NULL, 1))': '[1, 2, NULL]',
    'array_sort(array(1, 3, 2), (a, b) -> b - a)': '[3, 2, 1]',
  },
  params: 'col, comparator?: lambda',
  args(call) {
    const comparator = call.args.at(1)
    if (!comparator) requireOrderable(call, arrayAt(call).element)
    else if (comparator.type.kind !== 'int')
      throw typeMismatch('UNEXPECTED_RETURN_TYPE', call, 'the comparator must give an INT.')
    return ['any']
  },
  returns: firstArgType,
  display: ([array, comparator = defaultComparatorName()]) => `array_sort(${array}, ${comparator})`,
  prepare(call) {
    if (call.args.length > 1)
      return (items: Items | null, f: Lambda<number>) => items && items.toSorted(checkedComparator(asLambda(f)))
    const compare = comparatorOf(arrayAt(call).element)
    const nullsLast: Comparator = (a, b) =>
      a === null || b === null ? Number(a === null) - Number(b === null) : compare(a, b)
    return (items: Items | null) => items && items.toSorted(nullsLast)
  },
})
