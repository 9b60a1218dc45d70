import type { Value } from '../data/values/engine-values'
import type { ColumnFilter, ColumnTest } from './column-filters'

/** What the statistics of a row group or a stripe tell of one column. */
export interface Summary {
  readonly mayHaveNulls: boolean
  readonly mayHaveValues: boolean
  /** Where a value lies against the least and the greatest: negative below, 0 at, positive above. */
  readonly locate?: (value: Value) => readonly [least: number, greatest: number]
}

export const UNKNOWN: Summary = { mayHaveNulls: true, mayHaveValues: true }
const NEGATED = { '<': '>=', '<=': '>', '>': '<=', '>=': '<', isnull: 'isnotnull', isnotnull: 'isnull' } as const

/** False only if the summaries prove that no row passes all the filters. */
export function mayMatch(filters: readonly ColumnFilter[], summaryOf: (test: ColumnTest) => Summary): boolean {
  /** Whether some row may make the filter `wanted`, rather than the opposite or null. */
  function mayBe(wanted: boolean, filter: ColumnFilter): boolean {
    if (filter.op === 'not') return mayBe(!wanted, filter.child)
    if ('column' in filter) return mayPass(wanted, filter, summaryOf(filter))
    const sides = [filter.left, filter.right].map((side) => mayBe(wanted, side))
    return (filter.op === 'and') === wanted ? sides.every(Boolean) : sides.some(Boolean)
  }
  return filters.every((filter) => mayBe(true, filter))
}

function mayPass(
  wanted: boolean,
  { op: given, values }: ColumnTest,
  { mayHaveNulls, mayHaveValues, locate }: Summary,
): boolean {
  const op = wanted || given === '=' || given === 'in' ? given : NEGATED[given]
  if (op === 'isnull') return mayHaveNulls
  if (op === 'isnotnull' || !mayHaveValues || !locate) return mayHaveValues
  const places = values.map(locate)
  if (op === '=' || op === 'in') {
    return wanted
      ? places.some(([least, greatest]) => least >= 0 && greatest <= 0)
      : !places.some(([least, greatest]) => least === 0 && greatest === 0)
  }
  const [least, greatest] = places[0]
  return op === '<' ? least > 0 : op === '<=' ? least >= 0 : op === '>' ? greatest < 0 : greatest <= 0
}
