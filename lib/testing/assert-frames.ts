import { PySparkAssertionError } from '../data/errors/exceptions'
import { typeNameOf } from '../data/js/repr'
import { createRow, isRow, rowNames, rowValues } from '../data/js/row'
import { DataFrame } from '../sql/dataframe/dataframe'
import { keywords } from '../sql/facade-arguments'
import { assertSchemaEqual, type SchemaComparison } from './assert-schema'
import { diffText, pairRows } from './row-diff'

export interface FrameComparison extends SchemaComparison {
  readonly checkRowOrder?: boolean
  /** The relative tolerance for floats, doubles and decimals: 1e-5 unless set. */
  readonly rtol?: number
  /** The absolute tolerance: 1e-8 unless set. */
  readonly atol?: number
  /** Compares every column as text. */
  readonly ignoreColumnType?: boolean
  /** How many differing rows the message lists. */
  readonly maxErrors?: number
  readonly showOnlyDiff?: boolean
  /** Puts the differing `[actual, expected]` rows in the error's `data`. */
  readonly includeDiffRows?: boolean
}

/** A frame, or its rows as `Row`s, arrays or objects. */
export type FrameOrRows = DataFrame | readonly unknown[]

const KEYWORDS = [
  'ignoreNullable',
  'ignoreColumnOrder',
  'ignoreColumnName',
  'ignoreColumnType',
  'maxErrors',
  'showOnlyDiff',
  'includeDiffRows',
] as const

/**
 * Throws, with a diff, unless both hold the same rows. Two frames must also have the same schema.
 *
 * @example assertDataFrameEqual(totals, [['a', 3], ['b', 4]], { checkRowOrder: true })
 */
export function assertDataFrameEqual(
  actual: FrameOrRows,
  expected: FrameOrRows,
  checkRowOrder?: boolean | FrameComparison,
  rtol?: number | FrameComparison,
  atol?: number | FrameComparison,
): void {
  const options = keywords<FrameComparison>('assertDataFrameEqual', { checkRowOrder, rtol, atol }, { extra: KEYWORDS })
  const sides = [comparable('actual', actual, options), comparable('expected', expected, options)]
  const frames = sides.filter((side) => side instanceof DataFrame)
  if (frames.length === 2)
    assertSchemaEqual(frames[0].schema, frames[1].schema, { ignoreNullable: options.ignoreNullable })

  const [ours, theirs] = sides.map((side) => (side instanceof DataFrame ? side.collect() : side))
  const rules = { checkRowOrder: false, rtol: 1e-5, atol: 1e-8, ...options, type: frames[0]?.plainSchema }
  const pairs = pairRows(ours, theirs, rules)
  const differing = pairs.filter(({ matches }) => !matches)
  if (differing.length === 0) return
  const summary = `The rows differ: ${ours.length} actual, ${theirs.length} expected, ${pairs.length - differing.length} in common.`
  const error = new PySparkAssertionError('DIFFERENT_ROWS', `${summary}\n${diffText(pairs, options)}`)
  const data = differing.slice(0, options.maxErrors).map((pair) => [pair.actual ?? null, pair.expected ?? null])
  throw options.includeDiffRows ? Object.assign(error, { data }) : error
}

/** The side with its columns ordered, named and typed as the options ask. */
function comparable(name: string, side: FrameOrRows, options: FrameComparison): FrameOrRows {
  if (side instanceof DataFrame) {
    const order = columnOrder(side.columns, options)
    if (!options.ignoreColumnOrder && !options.ignoreColumnName && !options.ignoreColumnType) return side
    const byPosition = side.toDF(...side.columns.map((_, i) => `c${i}`))
    const columns = order.map((i) => (options.ignoreColumnType ? byPosition.col(i).cast('string') : byPosition.col(i)))
    return byPosition
      .select(columns)
      .toDF(...order.map((i, at) => (options.ignoreColumnName ? String(at) : side.columns[i])))
  }
  if (!Array.isArray(side)) {
    throw new PySparkAssertionError(
      'INVALID_TYPE_DF_EQUALITY_ARG',
      `${name} must be a DataFrame or an array of rows, not ${typeNameOf(side)}.`,
    )
  }
  return side.map((row: unknown) => {
    const names = isRow(row) && rowNames(row)
    if (!isRow(row) || !names) return row
    const order = columnOrder(names, options)
    return createRow(
      order.map((i) => names[i]),
      order.map((i) => rowValues(row)[i]),
    )
  })
}

function columnOrder(names: readonly string[], { ignoreColumnOrder }: FrameComparison): number[] {
  const positions = [...names.keys()]
  return ignoreColumnOrder
    ? positions.sort((a, b) => (names[a] < names[b] ? -1 : names[a] > names[b] ? 1 : 0))
    : positions
}
