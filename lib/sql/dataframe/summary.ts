import { IllegalArgumentException } from '../../data/errors/exceptions'
import { DOUBLE, STRING, arrayType, isNumeric } from '../../data/types/data-types'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { STAR, alias, call, cast, columnNamed, extract, literal, typedLiteral } from '../column/column-expressions'
import { illegalArgument } from '../facade-arguments'
import type { DataFrame } from './dataframe'
import { addressable } from './positional'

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

/** One pass computes every statistic of every column; the one row of lists is then turned into a row a statistic. */
export function summarize(df: DataFrame, names: readonly string[]): DataFrame {
  const statistics = statisticsNamed(names)
  const { frame, columns } = addressable(df)
  const described = columns.filter(({ type }) => isNumeric(type) || type.kind === 'string')
  const lists = described.map(({ ref, type }, i) => {
    const number: UnresolvedExpr = isNumeric(type) ? ref : { kind: 'Cast', child: ref, to: DOUBLE, try: true }
    return alias(call('array', ...statistics.map((statistic) => cast(statistic(ref, number), STRING))), `_${i}`)
  })
  const oneRow = df.derive(
    lists.length > 0
      ? { kind: 'GroupBy', child: frame.plan, grouping: 'plain', keys: [], columns: lists }
      : { kind: 'OneRow' },
  )
  const labels = call('posexplode', typedLiteral(names, arrayType(STRING)))
  const cells = described.map(({ name }, i) => alias(extract(columnNamed(`_${i}`), columnNamed('position')), name))
  return oneRow
    .project([STAR, { kind: 'Alias', child: labels, names: ['position', 'summary'] }])
    .project([columnNamed('summary'), ...cells])
}

/** The percentiles are all read from one sketch. */
function statisticsNamed(names: readonly string[]): Statistic[] {
  const percentiles = names.filter((name) => /^[+-]?[\d.]+%$/.test(name) && !Number.isNaN(Number(name.slice(0, -1))))
  const fractions = percentiles.map((name) => Number(name.slice(0, -1)) / 100)
  if (fractions.some((p) => p < 0 || p > 1)) throw illegalArgument('A percentile must be from 0% to 100%.')
  const all = typedLiteral(fractions, arrayType(DOUBLE, false))
  return names.map((name): Statistic => {
    const at = percentiles.indexOf(name)
    if (at >= 0) return (_, number) => extract(call('percentile_approx', number, all, literal(10_000)), literal(at))
    const statistic = STATISTICS.get(name.toLowerCase())
    if (statistic) return statistic
    const message = `There is no statistic '${name}'. There are ${[...STATISTICS.keys()].join(', ')} and such as 75%.`
    throw new IllegalArgumentException('UNRECOGNIZED_STATISTIC', message)
  })
}
