import { PySparkAssertionError } from '../data/errors/exceptions'
import { RDD } from '../rdd/rdd'
import { DataFrame } from '../sql/dataframe/dataframe'
import { expectInteger, keywords, wrongType } from '../sql/facade-arguments'
import { diffText, pairRows } from './row-diff'

/** A frame, an RDD, or the rows of each partition. */
export type Partitioned = DataFrame | RDD<unknown> | readonly (readonly unknown[])[]

export interface PartitionComparison {
  /** Whether the order within each partition counts. */
  readonly checkRowOrder?: boolean
  readonly rtol?: number
  readonly atol?: number
}

const MAX_PARTITIONS_SHOWN = 5

/**
 * Throws unless both have the same number of partitions, and the same rows in each.
 *
 * @example assertPartitionsEqual(sc.parallelize([1, 2, 3], 2), [[1], [2, 3]])
 */
export function assertPartitionsEqual(actual: Partitioned, expected: Partitioned, options?: PartitionComparison): void {
  const given = keywords<PartitionComparison>(
    'assertPartitionsEqual',
    { options },
    { extra: ['checkRowOrder', 'rtol', 'atol'] },
  )
  const [ours, theirs] = [partitionsOf('actual', actual), partitionsOf('expected', expected)]
  if (ours.length !== theirs.length) {
    throw new PySparkAssertionError(
      'DIFFERENT_PARTITIONS',
      `The partition counts differ: ${ours.length} actual, ${theirs.length} expected.`,
    )
  }
  const type = [actual, expected].find((side) => side instanceof DataFrame)?.plainSchema
  const diffs = ours.flatMap((rows, partition) => {
    const pairs = pairRows(rows, theirs[partition], { checkRowOrder: false, rtol: 1e-5, atol: 1e-8, ...given, type })
    return pairs.every(({ matches }) => matches) ? [] : [`Partition ${partition}:\n${diffText(pairs)}`]
  })
  if (diffs.length === 0) return
  const summary = `${diffs.length} of ${ours.length} partitions differ.`
  throw new PySparkAssertionError('DIFFERENT_PARTITIONS', [summary, ...diffs.slice(0, MAX_PARTITIONS_SHOWN)].join('\n'))
}

function partitionsOf(name: string, side: Partitioned): readonly (readonly unknown[])[] {
  if (side instanceof DataFrame) return side.rdd.glom().collect()
  if (side instanceof RDD) return side.glom().collect()
  if (Array.isArray(side) && side.every(Array.isArray)) return side as unknown[][]
  throw wrongType(name, 'a DataFrame, an RDD or an array of partitions', side)
}

function planOf(frame: DataFrame): string {
  if (!(frame instanceof DataFrame)) throw wrongType('frame', 'a DataFrame', frame)
  // After an adaptive run the text holds the final plan, and then the initial one.
  return frame.sparkSession.backend.explain(frame.plan, 'simple').split('== Initial Plan ==')[0].trimEnd()
}

/** How many shuffles the frame's physical plan has. A broadcast is not one. */
export function shuffleCount(frame: DataFrame): number {
  return planOf(frame).match(/^[ :+-]*(Reused)?Exchange /gm)?.length ?? 0
}

/**
 * Throws, showing the plan, unless it has exactly `expected` shuffles.
 *
 * @example assertShuffleCount(df.repartition('k').groupBy('k').count(), 1)
 */
export function assertShuffleCount(frame: DataFrame, expected: number): void {
  const count = shuffleCount(frame)
  if (count === expectInteger('expected', expected)) return
  throw new PySparkAssertionError(
    'DIFFERENT_SHUFFLE_COUNT',
    `The plan has ${count} shuffle(s), not ${expected}.\n${planOf(frame)}`,
  )
}
