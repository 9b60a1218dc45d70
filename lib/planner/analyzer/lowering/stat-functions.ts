/** `df.stat`. */
import { IllegalArgumentException } from '../../../data/errors/exceptions'
import { DOUBLE, LONG, STRING, arrayType, isNumeric, simpleString } from '../../../data/types/data-types'
import { toLong } from '../../../data/values/long'
import {
  ROW_COUNT,
  alias,
  call,
  cast,
  columnNamed,
  extract,
  groupBy,
  intLiteral,
  limit,
  orderBy,
  reference,
  select,
  sortOrder,
  textLiteral,
  typedLiteral,
  where,
} from '../../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type {
  StatApproxQuantile,
  StatCorr,
  StatCov,
  StatCrosstab,
  StatFreqItems,
  StatSampleBy,
  UnresolvedPlan,
} from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { fieldsOf } from './positional-columns'

const MAX_ACCURACY = 2 ** 31 - 1
const DOUBLES = arrayType(DOUBLE, false)
const ZERO = typedLiteral(0, DOUBLE)

function asDouble(context: Context, plan: UnresolvedPlan, name: string): UnresolvedExpr {
  const [{ type }] = fieldsOf(context, select(plan, [reference(name)]))
  if (isNumeric(type)) return cast(reference(name), DOUBLE)
  const message = `The statistic needs numbers, and ${name} is ${simpleString(type)}.`
  throw new IllegalArgumentException('ILLEGAL_ARGUMENT', message)
}

export function lowerApproxQuantile(context: Context, node: StatApproxQuantile): UnresolvedPlan {
  const probabilities = typedLiteral([...node.probabilities], DOUBLES)
  const accuracy = intLiteral(Math.min(Math.max(Math.round(1 / node.relativeError), 1), MAX_ACCURACY))
  const lists = node.cols.map((name) => {
    const values = call('nanvl', asDouble(context, node.child, name), typedLiteral(null, DOUBLE))
    return call('coalesce', call('percentile_approx', values, probabilities, accuracy), typedLiteral([], DOUBLES))
  })
  return groupBy(node.child, [], [alias(call('array', ...lists), 'approx_quantile')])
}

/** A null counts as 0. */
export function lowerPairStatistic(context: Context, { kind, child, col1, col2 }: StatCorr | StatCov): UnresolvedPlan {
  const [name, fn, ofNoRows] = kind === 'StatCorr' ? ['corr', 'corr', NaN] : ['cov', 'covar_samp', 0]
  const args = [col1, col2].map((column) => call('coalesce', asDouble(context, child, column), ZERO))
  return groupBy(child, [], [alias(call('coalesce', call(fn, ...args), typedLiteral(ofNoRows, DOUBLE)), name)])
}

export function lowerCrosstab({ child, col1, col2 }: StatCrosstab): UnresolvedPlan {
  const [down, across, nothing] = [reference(col1), reference(col2), textLiteral('null')]
  const row = call('when', call('isnull', down), nothing, cast(down, STRING))
  const column = call('replace', call('coalesce', cast(across, STRING), nothing), textLiteral('`'), textLiteral(''))
  const keys = [alias(row, `${col1}_${col2}`)]
  return {
    kind: 'NAFill',
    child: {
      kind: 'GroupBy',
      child,
      grouping: 'plain',
      keys,
      pivot: { column, values: { kind: 'PivotValues', child, column } },
      columns: [ROW_COUNT],
    },
    fill: { value: typedLiteral(0, LONG) },
  }
}

export function lowerFreqItems({ child, cols, support }: StatFreqItems): UnresolvedPlan {
  const order = [sortOrder(columnNamed('count'), false), sortOrder(columnNamed('item'), true)]
  // Each value rides in a struct, since `collect_list` would drop a null.
  const items = extract(call('collect_list', call('struct', columnNamed('item'))), textLiteral('item'))
  const commonest = (name: string): UnresolvedPlan => {
    const counts = groupBy(child, [alias(reference(name), 'item')], [ROW_COUNT])
    return groupBy(limit(orderBy(counts, order), Math.floor(1 / support)), [], [alias(items, `${name}_freqItems`)])
  }
  return cols.map(commonest).reduce((left, right) => ({ kind: 'Join', left, right, joinType: 'cross' }))
}

export function lowerSampleBy({ child, col, fractions, seed }: StatSampleBy): UnresolvedPlan {
  const branches = fractions.flatMap(([stratum, share]) => [call('<=>', col, stratum), typedLiteral(share, DOUBLE)])
  const chance: UnresolvedExpr = branches.length > 0 ? { kind: 'Call', name: 'when', args: [...branches, ZERO] } : ZERO
  return where(child, call('<', call('rand', typedLiteral(toLong(seed), LONG)), chance))
}
