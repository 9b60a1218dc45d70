import { SparkRuntimeException } from '../../data/errors/exceptions'
import { arrayType, FLOAT, LONG, type DataType } from '../../data/types/data-types'
import { onTuple } from '../aggregate/aggregators'
import { unexpectedInputType } from '../call-errors'
import { shownAs } from '../call-shapes'
import {
  defineAggregate,
  defineScalar,
  type AggregateFunction,
  type CallSite,
  type ScalarFunction,
} from '../definition'

type Vector = readonly number[]
type Elements = readonly (number | null)[]

const VECTOR = arrayType(FLOAT)
const { fround } = Math

/** Two vectors, or a vector and `second`. Here even an untyped NULL is refused. */
function vectorsAnd(second: DataType = VECTOR): (call: CallSite) => DataType[] {
  const types = [VECTOR, second]
  return (call) => {
    const untyped = call.args.findIndex(({ type }) => type.kind === 'null')
    if (untyped >= 0) throw unexpectedInputType(call, untyped, types[untyped])
    return types
  }
}

function isComplete(elements: Elements): elements is Vector {
  return !elements.includes(null)
}

function requireSameLength(name: string, a: Elements, b: Elements): void {
  if (a.length === b.length) return
  throw new SparkRuntimeException(
    'VECTOR_DIMENSION_MISMATCH',
    `${name} was given vectors of ${a.length} and ${b.length} elements.`,
  )
}

/** Sums are kept as doubles, and only a result is rounded to a float. */
function total(length: number, term: (i: number) => number): number {
  let sum = 0
  for (let i = 0; i < length; i++) sum += term(i)
  return sum
}

function rounded(value: number | null): number | null {
  return value === null ? null : fround(value)
}

function dot(a: Vector, b: Vector): number {
  return total(a.length, (i) => a[i] * b[i])
}

function ofTwoVectors(
  name: string,
  doc: string,
  result: string,
  measure: (a: Vector, b: Vector) => number | null,
): ScalarFunction {
  return defineScalar({
    name,
    doc: `${doc} NULL if an element is.`,
    examples: { [`${name}(array(3F, 4F), array(0F, 8F))`]: result },
    params: 'left, right',
    args: vectorsAnd(),
    strictArgs: true,
    returns: FLOAT,
    nullable: true,
    evaluate(a: Elements, b: Elements) {
      requireSameLength(name, a, b)
      return rounded(isComplete(a) && isComplete(b) ? measure(a, b) : null)
    },
  })
}

export const vectorInnerProduct = ofTwoVectors(
  'vector_inner_product',
  'The dot product of two arrays of FLOAT.',
  '32.0',
  dot,
)

export const vectorL2Distance = ofTwoVectors(
  'vector_l2_distance',
  'The Euclidean distance between two arrays of FLOAT.',
  '5.0',
  (a, b) => Math.sqrt(total(a.length, (i) => (a[i] - b[i]) ** 2)),
)

export const vectorCosineSimilarity = ofTwoVectors(
  'vector_cosine_similarity',
  'The cosine of the angle between two arrays of FLOAT.',
  '0.8',
  (a, b) => {
    const lengths = Math.sqrt(dot(a, a) * dot(b, b))
    return lengths === 0 ? null : dot(a, b) / lengths
  },
)

function normOf(elements: Elements, degree: number = 2): number | null {
  if (degree !== 1 && degree !== 2 && degree !== Infinity) {
    throw new SparkRuntimeException(
      'INVALID_VECTOR_NORM_DEGREE',
      `The degree of a norm must be 1, 2 or infinity, not ${degree}.`,
    )
  }
  if (!isComplete(elements)) return null
  if (degree === 1) return total(elements.length, (i) => Math.abs(elements[i]))
  return degree === 2
    ? Math.sqrt(dot(elements, elements))
    : elements.reduce((most, x) => Math.max(most, Math.abs(x)), 0)
}

const BY_NORM = {
  params: 'vector, degree?',
  args: vectorsAnd(FLOAT),
  strictArgs: true,
  nullable: true,
  display: shownAs(undefined, '', '2.0'),
} as const

export const vectorNorm = defineScalar({
  ...BY_NORM,
  name: 'vector_norm',
  doc: 'The norm of an array of FLOAT, of degree 1, 2 (the default) or infinity.',
  examples: { 'vector_norm(array(5F, -12F))': '13.0' },
  returns: FLOAT,
  evaluate: (elements: Elements, degree?: number) => rounded(normOf(elements, degree)),
})

export const vectorNormalize = defineScalar({
  ...BY_NORM,
  name: 'vector_normalize',
  doc: 'An array of FLOAT divided by its norm; NULL if that is zero.',
  examples: { 'vector_normalize(array(1F, -3F), 1F)': '[0.25, -0.75]' },
  returns: VECTOR,
  evaluate(elements: Elements, degree?: number) {
    const norm = normOf(elements, degree)
    if (elements.length === 0) return elements
    return norm === null || norm === 0 ? null : (elements as Vector).map((x) => fround(x / norm))
  },
})

type Combined = [vector: Vector | null, count: number]

/** `combine` is given an element from each side, and the number of vectors that each stands for. */
function elementwise(
  name: string,
  meaning: string,
  result: string,
  combine: (a: number, b: number, m: number, n: number) => number,
): AggregateFunction {
  const merge = (state: Combined, other: Combined): Combined => {
    const [[a, m], [b, n]] = [state, other]
    if (!a || !b) return a ? state : other
    requireSameLength(name, a, b)
    return [a.map((x, i) => fround(combine(x, b[i], m, n))), m + n]
  }
  return defineAggregate({
    name,
    doc: `The ${meaning} of arrays of FLOAT, element by element. An array that holds a NULL is left out.`,
    examples: { [`${name}(x) FROM VALUES (array(1F, 8F)), (array(2F, 0F)) t(x)`]: result },
    params: 'col',
    args: [VECTOR],
    strictArgs: true,
    returns: arrayType(FLOAT, false),
    stateTypes: () => [VECTOR, LONG],
    prepare: () =>
      onTuple<Combined>({
        create: () => [null, 0],
        update: (state, elements: Elements) => (isComplete(elements) ? merge(state, [elements, 1]) : state),
        merge,
        finish: ([vector]) => vector,
      }),
  })
}

export const vectorSum = elementwise('vector_sum', 'sum', '[3.0, 8.0]', (a, b) => a + b)
export const vectorAvg = elementwise('vector_avg', 'mean', '[1.5, 4.0]', (a, b, m, n) =>
  n === 1
    ? a + fround(fround(b - a) * fround(1 / (m + 1)))
    : fround(a * fround(m / (m + n))) + fround(b * fround(n / (m + n))),
)
