import { arrayType, BINARY, type DataType, field, INT, LONG, sqlString, structType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { castFunction } from '../../semantics/casts/cast-function'
import { constantAt, shownAs } from '../call-shapes'
import { type Aggregator, type CallSite, defineAggregate, defineScalar } from '../definition'
import type { FrequentItems } from './algorithms'
import { accumulating, algorithms, sketchError } from './sketch-support'
import { checkItemType, ddlOf, declaredItemType, readItems, type State, stateType, storedItemType } from './top-k-state'

const DEFAULT_K = 5
const DEFAULT_TRACKED = 10_000
const MAX_TRACKED = 1_000_000
const NOT_CONSTANT = 'DATATYPE_MISMATCH.TYPE_CHECK_FAILURE_WITH_HINT'
const ROWS = 'FROM VALUES (7), (8), (7) t(n)'

function positiveConstant(call: CallSite, position: number, what: string): number | undefined {
  const value = constantAt<number>(call, position)
  if (value === null) throw sketchError('APPROX_TOP_K_NULL_ARG', call.name, `${what} must not be NULL.`)
  if (value === undefined || value > 0) return value
  throw sketchError('APPROX_TOP_K_NON_POSITIVE_ARG', call.name, `${what} must be positive, but it is ${value}.`)
}

function trackedAt(call: CallSite, position: number): number | undefined {
  const tracked = positiveConstant(call, position, 'maxItemsTracked')
  if (tracked === undefined || tracked <= MAX_TRACKED) return tracked
  const message = `maxItemsTracked must be at most ${MAX_TRACKED}, but it is ${tracked}.`
  throw sketchError('APPROX_TOP_K_MAX_ITEMS_TRACKED_EXCEEDS_LIMIT', call.name, message)
}

function checkEnoughTracked(name: string, tracked: number, k: number): void {
  if (tracked >= k) return
  const message = `it cannot give ${k} items from a sketch that tracks ${tracked}.`
  throw sketchError('APPROX_TOP_K_MAX_ITEMS_TRACKED_LESS_THAN_K', name, message)
}

function resultType(item: DataType): DataType {
  return arrayType(structType([field('item', item), field('count', LONG, false)]), false)
}

function emptySketch(type: DataType, tracked: number): FrequentItems {
  return algorithms().FrequentItems.tracking(algorithms().itemCodecOf(type), tracked)
}

function counting(call: CallSite, tracked: number, finish: (sketch: FrequentItems) => Value): Aggregator<unknown> {
  const { type } = call.args[0]
  return accumulating(() => {
    const sketch = emptySketch(type, tracked)
    return {
      add: (item: Value) => sketch.add(item),
      merge: (saved) => sketch.merge(readItems(call.name, type, saved)),
      save: () => sketch.toBytes(),
      finish: () => finish(sketch),
    }
  })
}

const COUNTS_ITEMS = {
  args: ['any', INT],
  notConstant: NOT_CONSTANT,
  nulls: 'accept',
  nullable: false,
  stateTypes: () => [BINARY],
} as const

export const approxTopK = defineAggregate({
  name: 'approx_top_k',
  doc: 'The `k` most frequent values, null among them, with their counts. Exact up to `maxItemsTracked` distinct values.',
  examples: { [`approx_top_k(n, 1) ${ROWS}`]: '[{7, 2}]' },
  params: 'expr, k?: lit, maxItemsTracked?: lit',
  ...COUNTS_ITEMS,
  constants: [1, 2],
  bind(call) {
    checkItemType(call, call.args[0].type)
    const [k, tracked] = [positiveConstant(call, 1, 'k') ?? DEFAULT_K, trackedAt(call, 2) ?? DEFAULT_TRACKED]
    checkEnoughTracked(call.name, tracked, k)
    return { k, tracked }
  },
  display: shownAs(undefined, '', `${DEFAULT_K}`, `${DEFAULT_TRACKED}`),
  returns: ({ args }) => resultType(args[0].type),
  prepare: (call) => counting(call, call.bound.tracked, (sketch) => sketch.top(call.bound.k)),
})

export const approxTopKAccumulate = defineAggregate({
  name: 'approx_top_k_accumulate',
  doc: 'A sketch of the most frequent values, to store, combine and read later with `approx_top_k_estimate`.',
  examples: { [`approx_top_k_accumulate(n, 50).maxItemsTracked ${ROWS}`]: '50' },
  params: 'expr, maxItemsTracked?: lit',
  ...COUNTS_ITEMS,
  constants: [1],
  bind: (call) => ({ item: checkItemType(call, call.args[0].type), tracked: trackedAt(call, 1) ?? DEFAULT_TRACKED }),
  display: shownAs(undefined, '', `${DEFAULT_TRACKED}`),
  returns: ({ bound }) => stateType(bound.item),
  prepare(call) {
    const { item, tracked } = call.bound
    return counting(call, tracked, (sketch): State => [sketch.toBytes(), tracked, null, ddlOf(item)])
  },
})

interface Combined {
  readonly sketch: FrequentItems
  readonly tracked: number
  readonly type: DataType
}

/** Without a `size` of its own, the result takes that of the sketches, which must agree. */
function combining(name: string, item: DataType, size: number | undefined): Aggregator<Combined | null> {
  const open = ([bytes, tracked, , ddl]: State): Combined => {
    const type = storedItemType(name, ddl, item)
    return { sketch: readItems(name, type, bytes), tracked, type }
  }
  const start = (type: DataType, tracked: number): Combined => ({
    sketch: emptySketch(type, size ?? MAX_TRACKED),
    tracked: size ?? tracked,
    type,
  })
  const close = ({ sketch, tracked, type }: Combined): State => [sketch.toBytes(), tracked, null, ddlOf(type)]
  const merge = (state: Combined | null, next: Combined | null): Combined | null => {
    if (!next) return state
    const kept = state ?? start(next.type, next.tracked)
    if (size === undefined && kept.tracked !== next.tracked) {
      const message = `the sketches track ${kept.tracked} and ${next.tracked} items. Give maxItemsTracked to combine them.`
      throw sketchError('APPROX_TOP_K_SKETCH_SIZE_NOT_MATCH', name, message)
    }
    if (ddlOf(kept.type) !== ddlOf(next.type)) {
      const message = `the sketches hold ${sqlString(kept.type)} and ${sqlString(next.type)}.`
      throw sketchError('APPROX_TOP_K_SKETCH_TYPE_NOT_MATCH', name, message)
    }
    kept.sketch.merge(next.sketch)
    return kept
  }
  return {
    create: () => null,
    update: (state, next: State) => merge(state, open(next)),
    merge,
    finish: (state) => close(state ?? start(item, DEFAULT_TRACKED)),
    save: (state) => [state && close(state)],
    load: ([saved]) => (saved === null ? null : open(saved as State)),
  }
}

export const approxTopKCombine = defineAggregate({
  name: 'approx_top_k_combine',
  doc: 'Combines a column of sketches from `approx_top_k_accumulate` into one.',
  examples: {
    [`approx_top_k_estimate(approx_top_k_combine(s), 1) FROM (SELECT approx_top_k_accumulate(n) s ${ROWS} GROUP BY n)`]:
      '[{7, 2}]',
  },
  params: 'state, maxItemsTracked?: lit',
  args: ['struct', INT],
  constants: [1],
  notConstant: NOT_CONSTANT,
  bind: (call) => ({ item: declaredItemType(call), size: trackedAt(call, 1) }),
  display: shownAs(undefined, '', '-1'),
  returns: ({ bound }) => stateType(bound.item),
  nullable: false,
  stateTypes: ({ type }) => [type],
  prepare: ({ name, bound }) => combining(name, bound.item, bound.size),
})

export const approxTopKEstimate = defineScalar({
  name: 'approx_top_k_estimate',
  doc: 'The `k` most frequent values in a sketch from `approx_top_k_accumulate`, with their counts.',
  examples: { [`approx_top_k_estimate(approx_top_k_accumulate(n)) ${ROWS}`]: '[{7, 2}, {8, 1}]' },
  params: 'state, k?: lit',
  args: ['struct', INT],
  constants: [1],
  notConstant: NOT_CONSTANT,
  bind: (call) => ({ item: declaredItemType(call), k: positiveConstant(call, 1, 'k') ?? DEFAULT_K }),
  display: shownAs(undefined, '', `${DEFAULT_K}`),
  returns: ({ bound }) => resultType(bound.item),
  prepare:
    ({ name, settings, bound: { item, k } }) =>
    ([bytes, tracked, , ddl]: State) => {
      checkEnoughTracked(name, tracked, k)
      const stored = storedItemType(name, ddl, item)
      const widen = castFunction(stored, item, 'ansi', settings)
      const rows = readItems(name, stored, bytes).top(k)
      return rows.map(([value, count]) => [widen(value), count])
    },
})
