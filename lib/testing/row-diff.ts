import { repr } from '../data/js/repr'
import type { DataType } from '../data/types/data-types'
import { comparisonOf, isMatch, type Comparison, type Tolerance } from './compare-values'

/** One line of a diff. A row that is on one side only has `undefined` on the other. */
export interface RowPair {
  readonly actual: unknown
  readonly expected: unknown
  readonly matches: boolean
}

export interface DiffRules extends Tolerance {
  readonly checkRowOrder: boolean
  readonly type?: DataType
}

/** Pairs the rows by position, or else each with a row that matches it. */
export function pairRows(actual: readonly unknown[], expected: readonly unknown[], rules: DiffRules): RowPair[] {
  const [ours, theirs] = [actual, expected].map((rows) =>
    rows.map((row) => ({ row, ...comparisonOf(row, rules.type, rules) })),
  )
  const pair = (a?: (typeof ours)[number], b?: (typeof ours)[number]): RowPair => ({
    actual: a?.row,
    expected: b?.row,
    matches: !!a && !!b && isMatch(a, b, rules),
  })
  if (rules.checkRowOrder)
    return Array.from({ length: Math.max(ours.length, theirs.length) }, (_, i) => pair(ours[i], theirs[i]))

  // Rows that may match share their exact part. Within such a group, both sides are in the order of their numbers.
  const waiting = new Map<string, typeof theirs>()
  for (const row of theirs.sort(byNumbers).reverse()) {
    if (!waiting.has(row.exact)) waiting.set(row.exact, [])
    waiting.get(row.exact)!.push(row)
  }
  const pairs = ours.sort(byNumbers).map((row) => {
    const candidates = waiting.get(row.exact) ?? []
    const at = candidates.findLastIndex((candidate) => isMatch(row, candidate, rules))
    return pair(row, at < 0 ? undefined : candidates.splice(at, 1)[0])
  })
  return [...pairs, ...[...waiting.values()].flat().map((row) => pair(undefined, row))]
}

function byNumbers(a: Comparison, b: Comparison): number {
  const at = a.numbers.findIndex((number, i) => !Object.is(number, b.numbers[i]))
  return at < 0 ? 0 : a.numbers[at] - b.numbers[at] || 0
}

/** Beyond this many matching rows, a diff shows only the rows that differ. */
const MAX_MATCHING_SHOWN = 20
const DEFAULT_MAX_ERRORS = 50

/** `-` marks an actual row and `+` an expected one, as in PySpark. */
export function diffText(
  pairs: readonly RowPair[],
  { maxErrors = DEFAULT_MAX_ERRORS, showOnlyDiff = false } = {},
): string {
  const differing = pairs.filter(({ matches }) => !matches)
  const shown = new Set(differing.slice(0, maxErrors))
  const showsMatches = !showOnlyDiff && pairs.length - differing.length <= MAX_MATCHING_SHOWN
  const lines = pairs.flatMap((pair) => {
    if (pair.matches) return showsMatches ? [`  ${repr(pair.actual)}`] : []
    if (!shown.has(pair)) return []
    return [
      pair.actual !== undefined && `- ${repr(pair.actual)}`,
      pair.expected !== undefined && `+ ${repr(pair.expected)}`,
    ].filter(Boolean)
  })
  const more = differing.length > shown.size ? [`… and ${differing.length - shown.size} more`] : []
  return ['--- actual', '+++ expected', ...lines, ...more].join('\n')
}
