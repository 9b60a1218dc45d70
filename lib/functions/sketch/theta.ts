import { BINARY, INT, LONG } from '../../data/types/data-types'
import { constantAt, shownAs } from '../call-shapes'
import { type CallSite, defineAggregate, defineScalar, type Evaluate } from '../definition'
import type { Sample } from './algorithms/theta-sample'
import {
  DEFAULT_LG_K,
  intersectionAggregator,
  intersectionOf,
  KEY_TYPES,
  type SampleKind,
  sizeProblem,
  thetaKind,
  unionAggregator,
  unionOf,
} from './sketch-samples'
import { algorithms, SKETCH_AGGREGATE, sketchError } from './sketch-support'

const TWO_SKETCHES = 'theta_sketch_agg(id), theta_sketch_agg(id + 1))) FROM range(3)'
const COLUMN = '(s)) FROM (SELECT theta_sketch_agg(id DIV 3) s FROM range(5) GROUP BY id % 3)'

function checkedSize(name: string, lgK: number | null = DEFAULT_LG_K): number {
  const problem = sizeProblem(lgK)
  if (problem) throw sketchError('SKETCH_INVALID_LG_NOM_ENTRIES', name, problem)
  return lgK!
}

const SIZED_AGGREGATE = {
  ...SKETCH_AGGREGATE,
  params: 'col, lgNomEntries?: lit',
  strictArgs: true,
  constants: [1],
  notConstant: (name: string, message: string) => sketchError('THETA_LG_NOM_ENTRIES_MUST_BE_CONSTANT', name, message),
  bind: (call: CallSite) => checkedSize(call.name, constantAt<number>(call, 1)),
  display: shownAs(undefined, '', `${DEFAULT_LG_K}`),
} as const

function setOperation(operate: (kind: SampleKind, left: Sample, right: Sample, lgK: number) => Sample) {
  const prepare = ({ name }: CallSite): Evaluate => {
    const kind = thetaKind(name)
    return (left: Uint8Array, right: Uint8Array, size?: number) => {
      const lgK = checkedSize(name, size)
      return kind.write(operate(kind, kind.read(left), kind.read(right), lgK))
    }
  }
  return { params: 'col1, col2', args: [BINARY, BINARY, INT], strictArgs: true, returns: BINARY, prepare } as const
}

export const thetaSketchAgg = defineAggregate({
  name: 'theta_sketch_agg',
  doc: 'A theta sketch of the distinct values, exact up to 2^`lgNomEntries` of them, in the form of Apache DataSketches.',
  examples: { 'theta_sketch_estimate(theta_sketch_agg(id % 4)) FROM range(10)': '4' },
  ...SIZED_AGGREGATE,
  args: [KEY_TYPES, INT],
  prepare: ({ name, args, bound: lgK }) => unionAggregator(thetaKind(name), lgK, args[0].type),
})

export const thetaUnionAgg = defineAggregate({
  name: 'theta_union_agg',
  doc: 'The union of a column of theta sketches.',
  examples: { [`theta_sketch_estimate(theta_union_agg${COLUMN}`]: '2' },
  ...SIZED_AGGREGATE,
  args: [BINARY, INT],
  prepare: ({ name, bound: lgK }) => unionAggregator(thetaKind(name), lgK),
})

export const thetaIntersectionAgg = defineAggregate({
  name: 'theta_intersection_agg',
  doc: 'The intersection of a column of theta sketches.',
  examples: { [`theta_sketch_estimate(theta_intersection_agg${COLUMN}`]: '1' },
  ...SKETCH_AGGREGATE,
  params: 'col',
  args: [BINARY],
  strictArgs: true,
  prepare: ({ name }) => intersectionAggregator(thetaKind(name)),
})

export const thetaUnion = defineScalar({
  name: 'theta_union',
  doc: 'The union of two theta sketches.',
  examples: { [`theta_sketch_estimate(theta_union(${TWO_SKETCHES}`]: '4' },
  ...setOperation((kind, left, right, lgK) => unionOf(kind, lgK, left, right)),
  params: 'col1, col2, lgNomEntries?: lit',
  display: shownAs(undefined, '', '', `${DEFAULT_LG_K}`),
})

export const thetaIntersection = defineScalar({
  name: 'theta_intersection',
  doc: 'The intersection of two theta sketches.',
  examples: { [`theta_sketch_estimate(theta_intersection(${TWO_SKETCHES}`]: '2' },
  ...setOperation(intersectionOf),
})

export const thetaDifference = defineScalar({
  name: 'theta_difference',
  doc: 'A theta sketch of the values that are in the first sketch and not in the second.',
  examples: { [`theta_sketch_estimate(theta_difference(${TWO_SKETCHES}`]: '1' },
  ...setOperation((_, left, right) => algorithms().difference(left, right)),
})

export const thetaSketchEstimate = defineScalar({
  name: 'theta_sketch_estimate',
  doc: 'About how many distinct values a theta sketch stands for.',
  examples: { 'theta_sketch_estimate(theta_sketch_agg(id)) FROM range(20)': '20' },
  params: 'col',
  args: [BINARY],
  strictArgs: true,
  returns: LONG,
  prepare({ name }) {
    const { read } = thetaKind(name)
    return (bytes: Uint8Array) => Math.round(algorithms().estimateOf(read(bytes)))
  },
})
