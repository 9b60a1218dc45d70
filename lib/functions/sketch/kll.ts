import { arrayType, BINARY, type DataType, DOUBLE, FLOAT, INT, LONG, STRING } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { javaDoubleText, javaFloatText } from '../../semantics/casts/float-text'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { type CallSite, defineAggregate, defineScalar, type FunctionDefinition } from '../definition'
import type { KllSketch } from './algorithms'
import type { KllFormat } from './algorithms/kll-format'
import {
  accumulating,
  algorithms,
  combiningSketches,
  readStored,
  refusal,
  requiredConstant,
  SKETCH_AGGREGATE,
  sketchError,
} from './sketch-support'

/** Each function exists once for each type of item. */
interface Variant {
  readonly suffix: string
  readonly format: KllFormat
  readonly type: DataType
  readonly accepts: ArgType
  readonly text: (item: never) => string
}

const DEFAULT_K = 200

function read(name: string, { format }: Variant, bytes: Uint8Array): KllSketch {
  return readStored('KLL', name, () => algorithms().readKll(bytes, format))
}

function bindK(call: CallSite): number | undefined {
  const k = requiredConstant<number>(call, 1, 'k')
  if (k === undefined || (k >= 8 && k <= 65535)) return k
  throw refusal(call, `k must be from 8 to 65535, but it is ${k}.`)
}

/** The example of a function, with `$` for a sketch of the numbers 0 to 3. */
function example({ suffix }: Variant, sql: string, result: string): Record<string, string> {
  return { [`${sql.replaceAll('$', `kll_sketch_agg_${suffix}(${suffix}(id))`)} FROM range(4)`]: result }
}

function aggregates(variant: Variant): FunctionDefinition[] {
  const { suffix, format } = variant
  const common = { ...SKETCH_AGGREGATE, params: 'col, k?: lit', strictArgs: true, constants: [1], bind: bindK } as const
  const merged = `kll_sketch_get_n_${suffix}(kll_merge_agg_${suffix}(s))`
  return [
    defineAggregate({
      name: `kll_sketch_agg_${suffix}`,
      doc: 'A KLL sketch of the distribution of the values, in the form of Apache DataSketches. A larger `k` is more exact.',
      examples: example(variant, `kll_sketch_get_n_${suffix}($)`, '4'),
      ...common,
      args: [variant.accepts, INT],
      prepare({ bound: k = DEFAULT_K }) {
        const { KllSketch, readKll, writeKll } = algorithms()
        return accumulating(() => {
          const sketch = new KllSketch(k)
          return {
            add: (item: Long) => sketch.add(item),
            merge: (saved) => sketch.merge(readKll(saved, format)),
            save: () => writeKll(sketch, format),
          }
        })
      },
    }),
    defineAggregate({
      name: `kll_merge_agg_${suffix}`,
      doc: 'Merges a column of KLL sketches. Without `k`, the result has that of the first.',
      examples: {
        [`${merged} FROM (SELECT kll_sketch_agg_${suffix}(${suffix}(id)) s FROM range(4) GROUP BY id)`]: '4',
      },
      ...common,
      args: [BINARY, INT],
      prepare({ name, bound: k }) {
        const { KllSketch, writeKll } = algorithms()
        return combiningSketches<KllSketch>({
          read: (bytes) => read(name, variant, bytes),
          combine(kept, next, isPartial) {
            if (!kept && isPartial && k === undefined) return next
            const sketch = kept ?? new KllSketch(k ?? next.k)
            sketch.merge(next)
            return sketch
          },
          write: (sketch) => writeKll(sketch, format),
          empty: () => new KllSketch(k ?? DEFAULT_K),
        })
      },
    }),
  ]
}

/** A question about one constant, or about each in an array. */
function query(
  variant: Variant,
  [from, to]: readonly DataType[],
  answer: (sketch: KllSketch, points: number[], name: string) => Long[],
) {
  const isArray = ({ args }: CallSite): boolean => args[1].type.kind === 'array'
  return {
    args: (call: CallSite) => [BINARY, isArray(call) ? arrayType(from, false) : from],
    constants: [1],
    returns: (call: CallSite) => (isArray(call) ? arrayType(to, false) : to),
    prepare:
      ({ name }: CallSite) =>
      (bytes: Uint8Array, points: number | number[]): Value => {
        const sketch = read(name, variant, bytes)
        if (sketch.count === 0) throw sketchError('KLL_INVALID_INPUT_SKETCH_BUFFER', name, 'the sketch is empty.')
        return Array.isArray(points) ? answer(sketch, points, name) : answer(sketch, [points], name)[0]
      },
  }
}

function quantilesOf(sketch: KllSketch, ranks: number[], name: string): Long[] {
  const wrong = ranks.find((rank) => !(rank >= 0 && rank <= 1))
  if (wrong === undefined) return sketch.quantiles(ranks)
  throw sketchError('KLL_SKETCH_INVALID_QUANTILE_RANGE', name, `a rank must be from 0 to 1, but it is ${wrong}.`)
}

function scalars(variant: Variant): FunctionDefinition[] {
  const { suffix, format, type } = variant
  const named = (what: string, doc: string, call: string, result: string) => {
    const name = `kll_sketch_${what}_${suffix}`
    return { name, doc, examples: example(variant, call.replace('@', name), result), params: 'col', args: [BINARY] }
  }
  return [
    defineScalar({
      ...named('get_n', 'How many values a KLL sketch has seen.', '@($)', '4'),
      returns: LONG,
      prepare: (call) => (bytes: Uint8Array) => read(call.name, variant, bytes).count,
    }),
    defineScalar({
      ...named('get_quantile', 'The value at a rank from 0 to 1, or at each in an array.', 'int(@($, 0.75))', '2'),
      params: 'sketch, rank',
      ...query(variant, [DOUBLE, type], quantilesOf),
    }),
    defineScalar({
      ...named(
        'get_rank',
        'The fraction of the values that are at most this one, or each in an array.',
        '@($, 2)',
        '0.75',
      ),
      params: 'sketch, quantile',
      ...query(variant, [type, DOUBLE], (sketch, items) => sketch.ranks(items)),
    }),
    defineScalar({
      ...named('merge', 'Merges two KLL sketches.', `kll_sketch_get_n_${suffix}(@($, $))`, '8'),
      params: 'left, right',
      returns: BINARY,
      prepare: (call) => (left: Uint8Array, right: Uint8Array) => {
        const sketch = read(call.name, variant, left)
        sketch.merge(read(call.name, variant, right))
        return algorithms().writeKll(sketch, format)
      },
    }),
    defineScalar({
      ...named('to_string', 'A report on a KLL sketch: its size, error and range.', "contains(@($), '1.329%')", 'true'),
      returns: STRING,
      prepare: (call) => (bytes: Uint8Array) =>
        algorithms().describeKll(read(call.name, variant, bytes), format, variant.text as (item: Long) => string),
    }),
  ]
}

const VARIANTS: readonly Variant[] = [
  { suffix: 'bigint', format: 'Int64', type: LONG, accepts: 'integral', text: String },
  { suffix: 'float', format: 'Float', type: FLOAT, accepts: FLOAT, text: javaFloatText },
  { suffix: 'double', format: 'Double', type: DOUBLE, accepts: [FLOAT, DOUBLE], text: javaDoubleText },
]

export const KLL = VARIANTS.map((variant) =>
  Object.fromEntries([...aggregates(variant), ...scalars(variant)].map((definition) => [definition.name, definition])),
)
