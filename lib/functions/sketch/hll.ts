import { BINARY, BOOLEAN, INT, LONG, STRING } from '../../data/types/data-types'
import { constantAt, shownAs } from '../call-shapes'
import { type CallSite, defineAggregate, defineScalar } from '../definition'
import type { HllSketch } from './algorithms'
import {
  accumulating,
  algorithms,
  combiningSketches,
  readStored,
  SKETCH_AGGREGATE,
  sketchError,
} from './sketch-support'

const DEFAULT_LG_K = 12

function read(name: string, bytes: Uint8Array): HllSketch {
  return readStored('HLL', name, () => algorithms().readHll(bytes))
}

function bindLgK(call: CallSite): number {
  const lgK = call.args.length > 1 ? constantAt<number>(call, 1)! : DEFAULT_LG_K
  if (lgK >= 4 && lgK <= 21) return lgK
  throw sketchError('HLL_INVALID_LG_K', call.name, `lgConfigK must be from 4 to 21, but it is ${lgK}.`)
}

/** An empty sketch goes with one of any size. */
function checkSameSize(name: string, left: HllSketch, right: HllSketch): void {
  if (left.isEmpty || right.isEmpty || left.lgK === right.lgK) return
  const sizes = `the sketches have the lgConfigK ${left.lgK} and ${right.lgK}`
  const message = `${sizes}. Pass true for allowDifferentLgConfigK to unite them at the smaller.`
  throw sketchError('HLL_UNION_DIFFERENT_LG_K', name, message)
}

export const hllSketchAgg = defineAggregate({
  name: 'hll_sketch_agg',
  doc: 'A HyperLogLog sketch of the distinct values, with 2^`lgConfigK` registers, in the form of Apache DataSketches.',
  examples: { 'hll_sketch_estimate(hll_sketch_agg(id % 4)) FROM range(10)': '4' },
  params: 'col, lgConfigK?: lit',
  args: [[INT, LONG, STRING, BINARY], INT],
  strictArgs: true,
  constants: [1],
  notConstant: (name, message) => sketchError('HLL_K_MUST_BE_CONSTANT', name, message),
  bind: bindLgK,
  display: shownAs(undefined, '', `${DEFAULT_LG_K}`),
  ...SKETCH_AGGREGATE,
  prepare({ args, bound: lgK }) {
    const { HllSketch, hllUnion, itemHasherOf, readHll, writeHll } = algorithms()
    const hashOf = itemHasherOf(args[0].type)
    return accumulating(() => {
      let sketch = new HllSketch(lgK)
      return {
        add(value: never) {
          const hash = hashOf(value)
          if (hash) sketch.add(hash)
        },
        merge: (saved) => (sketch = hllUnion(lgK, sketch, readHll(saved))),
        save: () => writeHll(sketch),
      }
    })
  },
})

export const hllUnionAgg = defineAggregate({
  name: 'hll_union_agg',
  doc: 'The union of a column of HyperLogLog sketches. Unless allowed to differ, they must be of one size.',
  examples: {
    'hll_sketch_estimate(hll_union_agg(s)) FROM (SELECT hll_sketch_agg(id) s FROM range(6) GROUP BY id)': '6',
  },
  params: 'col, allowDifferentLgConfigK?: lit',
  args: [BINARY, BOOLEAN],
  strictArgs: true,
  constants: [1],
  bind: (call) => constantAt<boolean>(call, 1) ?? false,
  display: shownAs(undefined, '', 'false'),
  ...SKETCH_AGGREGATE,
  prepare({ name, bound: sizesMayDiffer }) {
    const { HllSketch, writeHll } = algorithms()
    return combiningSketches<HllSketch>({
      read: (bytes) => read(name, bytes),
      combine(kept, next, isPartial) {
        const union = kept && (next.isEmpty || !kept.isEmpty) ? kept : new HllSketch(next.lgK)
        if (!sizesMayDiffer) checkSameSize(name, union, next)
        union.merge(next, isPartial)
        return union
      },
      write: writeHll,
      empty: () => new HllSketch(DEFAULT_LG_K),
    })
  },
})

export const hllUnion = defineScalar({
  name: 'hll_union',
  doc: 'The union of two HyperLogLog sketches. Unless allowed to differ, they must be of one size.',
  examples: { 'hll_sketch_estimate(hll_union(hll_sketch_agg(id), hll_sketch_agg(id + 1))) FROM range(3)': '4' },
  params: 'col1, col2, allowDifferentLgConfigK?: lit',
  args: [BINARY, BINARY, BOOLEAN],
  strictArgs: true,
  display: shownAs(undefined, '', '', 'false'),
  returns: BINARY,
  evaluate(first: Uint8Array, second: Uint8Array, sizesMayDiffer = false) {
    const both = [read('hll_union', first), read('hll_union', second)] as const
    if (!sizesMayDiffer) checkSameSize('hll_union', ...both)
    const filled = both.filter(({ isEmpty }) => !isEmpty)
    const lgK = Math.min(...(filled.length > 0 ? filled : both).map((sketch) => sketch.lgK))
    return algorithms().writeHll(algorithms().hllUnion(lgK, ...both))
  },
})

export const hllSketchEstimate = defineScalar({
  name: 'hll_sketch_estimate',
  doc: 'About how many distinct values a HyperLogLog sketch has seen.',
  examples: { 'hll_sketch_estimate(hll_sketch_agg(id)) FROM range(20)': '20' },
  params: 'col',
  args: [BINARY],
  strictArgs: true,
  returns: LONG,
  evaluate: (bytes: Uint8Array) => Math.round(algorithms().hllEstimate(read('hll_sketch_estimate', bytes))),
})
