import { IllegalArgumentException } from '../../../data/errors/exceptions'
import { DOUBLE, STRING, arrayType, isNumeric } from '../../../data/types/data-types'
import {
  STAR,
  alias,
  call,
  cast,
  columnNamed,
  extract,
  groupBy,
  intLiteral,
  reference,
  select,
  typedLiteral,
} from '../../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { StatDescribe, StatSummary, UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { addressable } from './positional-columns'

/** `number` is the column with its text read as numbers. */
type Statistic = (column: UnresolvedExpr, number: UnresolvedExpr) => UnresolvedExpr

const STATISTICS = new Map<string, Statistic>([
  ['count', (column) => call('count', column)],
  ['count_distinct', (column) => ({ ...call('count', column), distinct: true })],
  ['approx_count_distinct', (column) => call('approx_count_distinct', column)],
  ['mean', (_, number) => call('avg', number)],
  ['stddev', (_, number) => call('stddev', number)],
  ['min', (column) => call('min', column)],
  ['max', (column) => call('max', column)],
])

const DESCRIBED = ['count', 'mean', 'stddev', 'min', 'max']
const SUMMARIZED = ['count', 'mean', 'stddev', 'min', '25%', '50%', '75%', 'max']

export function lowerDescribe({ child, cols }: StatDescribe): UnresolvedPlan {
  const chosen = cols.map((name) => reference(name))
  return { kind: 'StatSummary', child: cols.length > 0 ? select(child, chosen) : child, statistics: DESCRIBED }
}

/** One pass computes every statistic of every column; the one row of lists is then turned into a row a statistic. */
export function lowerSummary(context: Context, node: StatSummary): UnresolvedPlan {
  const names = node.statistics.length > 0 ? node.statistics : SUMMARIZED
  const statistics = statisticsNamed(names)
  const { plan, columns } = addressable(context, node.child)
  const described = columns.filter(({ type }) => isNumeric(type) || type.kind === 'string')
  const lists = described.map(({ ref, type }, i) => {
    const number: UnresolvedExpr = isNumeric(type) ? ref : { kind: 'Cast', child: ref, to: DOUBLE, try: true }
    return alias(call('array', ...statistics.map((statistic) => cast(statistic(ref, number), STRING))), `_${i}`)
  })
  const oneRow: UnresolvedPlan = lists.length > 0 ? groupBy(plan, [], lists) : { kind: 'OneRow' }
  const labels = call('posexplode', typedLiteral([...names], arrayType(STRING)))
  const labelled = select(oneRow, [STAR, { kind: 'Alias', child: labels, names: ['position', 'summary'] }])
  const cells = described.map(({ name }, i) => alias(extract(columnNamed(`_${i}`), columnNamed('position')), name))
  return select(labelled, [columnNamed('summary'), ...cells])
}

/** The percentiles are all read from one sketch. */
function statisticsNamed(names: readonly string[]): Statistic[] {
  const percentiles = names.filter((name) => /^[+-]?[\d.]+%$/.test(name) && !Number.isNaN(Number(name.slice(0, -1))))
  const fractions = percentiles.map((name) => Number(name.slice(0, -1)) / 100)
  if (fractions.some((p) => p < 0 || p > 1))
    throw new IllegalArgumentException('ILLEGAL_ARGUMENT', 'A percentile must be from 0% to 100%.')
  const all = typedLiteral(fractions, arrayType(DOUBLE, false))
  return names.map((name): Statistic => {
    const at = percentiles.indexOf(name)
    if (at >= 0)
      return (_, number) => extract(call('percentile_approx', number, all, intLiteral(10_000)), intLiteral(at))
    const statistic = STATISTICS.get(name.toLowerCase())
    if (statistic) return statistic
    const message = `There is no statistic '${name}'. There are ${[...STATISTICS.keys()].join(', ')} and such as 75%.`
    throw new IllegalArgumentException('UNRECOGNIZED_STATISTIC', message)
  })
}
