import { arrayType, INT } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { type Comparator, comparatorOf } from '../../semantics/ordering/comparators'
import { type AggregateFunction, type Aggregator, defineAggregate } from '../definition'
import { onTuple } from './aggregators'
import { constantInRange } from './constant-arguments'

type Ranked = [value: Value, rank: Value]

const MOST_RESULTS = 100_000

/** Of rows that tie, the last wins. */
function best(compare: Comparator): Aggregator<Ranked> {
  const offer = (state: Ranked, value: Value, rank: Value): Ranked => {
    if (rank === null || (state[1] !== null && compare(state[1], rank) > 0)) return state
    state[0] = value
    state[1] = rank
    return state
  }
  return onTuple<Ranked>({
    create: () => [null, null],
    update: offer,
    merge: (state, other) => offer(state, ...other),
    finish: ([value]) => value,
  })
}

/** Lets the list grow to twice `count` between sorts, so that a row costs about log(count). */
function bestFew(compare: Comparator, count: number): Aggregator<Ranked[]> {
  const trimmed = (rows: Ranked[]): Ranked[] => rows.toSorted((a, b) => compare(b[1], a[1])).slice(0, count)
  return {
    create: () => [],
    update(rows, value: Value, rank: Value) {
      return rank !== null && rows.push([value, rank]) > 2 * count ? trimmed(rows) : rows
    },
    merge: (rows, other) => trimmed(rows.concat(other)),
    finish: (rows) => (rows.length === 0 ? null : trimmed(rows).map(([value]) => value)),
    save: (rows) => [0, 1].map((part) => rows.map((row) => row[part])),
    load: ([values, ranks]) => (values as Value[]).map((value, i) => [value, (ranks as Value[])[i]]),
  }
}

function extremeBy(name: string, meaning: string, sign: 1 | -1, result: string): AggregateFunction {
  return defineAggregate({
    name,
    doc: `The value in the row where \`ord\` is ${meaning}. With \`k\`, an array of the values in the first k such rows.`,
    examples: { [`${name}(item, price) FROM VALUES ('tea', 3), ('cake', 5) t(item, price)`]: result },
    params: 'col, ord, k?',
    args: ['any', 'orderable', INT],
    constants: [2],
    bind: (call) => (call.args.length > 2 ? constantInRange(call, 2, 'k', 1, MOST_RESULTS) : undefined),
    returns: ({ args, bound }) => (bound ? arrayType(args[0].type) : args[0].type),
    nulls: 'accept',
    stateTypes: ({ args, bound }) => args.slice(0, 2).map(({ type }) => (bound ? arrayType(type) : type)),
    prepare({ args, bound }) {
      const ascending = comparatorOf(args[1].type)
      const compare: Comparator = (a, b) => sign * ascending(a, b)
      return bound ? bestFew(compare, bound) : best(compare)
    },
  })
}

export const maxBy = extremeBy('max_by', 'greatest', 1, 'cake')
export const minBy = extremeBy('min_by', 'least', -1, 'tea')
