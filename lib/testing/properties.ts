import * as fc from 'fast-check'
import { PySparkAssertionError, PySparkException } from '../data/errors/exceptions'
import { batchFromRows } from '../data/js/js-values'
import type { DataFrame } from '../sql/dataframe/dataframe'
import type { SparkSession } from '../sql/session/spark-session'
import { dataFrames, partitionings, tables, type Partitioning, type Table, type TableConstraints } from './arbitraries'
import { assertDataFrameEqual, type FrameComparison } from './assert-frames'
import { assertPartitionsEqual, type PartitionComparison } from './assert-partitions'
import { assertSchemaEqual } from './assert-schema'

/** The code under test. It reaches its session as `frame.sparkSession`. */
export type Pipeline = (frame: DataFrame) => DataFrame

/**
 * The property that a pipeline gives the same rows however its input is partitioned.
 *
 * @example fc.assert(partitionInvariance(spark, (df) => df.groupBy('k').count(), { schema: 'k int' }))
 */
export function partitionInvariance(
  spark: SparkSession,
  pipeline: Pipeline,
  input: TableConstraints = {},
  comparison: FrameComparison = {},
): fc.IProperty<[DataFrame, Partitioning]> {
  return fc.property(dataFrames(spark, input), partitionings(), (frame, partitioning) => {
    assertDataFrameEqual(pipeline(partitioning.apply(frame)), pipeline(frame.coalesce(1)), comparison)
  })
}

/**
 * The property that a pipeline gives the same schema, rows and partitions in two sessions, or fails alike in both.
 * One is usually local and the other on Spark Connect, with the same `local[N]` and settings.
 *
 * @example fc.assert(sessionsAgree(local, remote, (df) => df.distinct(), { orderable: true }))
 */
export function sessionsAgree(
  actual: SparkSession,
  expected: SparkSession,
  pipeline: Pipeline,
  input: TableConstraints = {},
  comparison: PartitionComparison = {},
): fc.IProperty<[Table]> {
  return fc.property(tables(input), (table) => assertSessionsAgree(actual, expected, pipeline, table, comparison))
}

/** One run of `sessionsAgree`, on a table of your own. */
export function assertSessionsAgree(
  actual: SparkSession,
  expected: SparkSession,
  pipeline: Pipeline,
  table: Table,
  comparison: PartitionComparison = {},
): void {
  const [ours, theirs] = [actual, expected].map((session) => {
    try {
      const result = pipeline(sameEverywhere(session, table))
      return { schema: result.schema, partitions: result.rdd.glom().collect() }
    } catch (error) {
      if (error instanceof PySparkException) return error
      throw error
    }
  })
  if (!(ours instanceof Error) && !(theirs instanceof Error)) {
    assertSchemaEqual(ours.schema, theirs.schema, { ignoreNullable: false })
    return assertPartitionsEqual(ours.partitions, theirs.partitions, comparison)
  }
  if (ours instanceof Error && theirs instanceof Error && ours.getCondition() === theirs.getCondition()) return
  const [ourText, theirText] = [ours, theirs].map((outcome) =>
    outcome instanceof Error ? outcome.message : 'no error',
  )
  throw new PySparkAssertionError('DIFFERENT_ERRORS', `The sessions do not fail alike.\n- ${ourText}\n+ ${theirText}`)
}

/** Spark Connect sends rows as a local relation, where classic PySpark slices them into an RDD. Both get the former. */
function sameEverywhere(session: SparkSession, { rows, schema }: Table): DataFrame {
  const plain = schema.toPlain()
  return session.frame({ kind: 'LocalData', schema: plain, batch: batchFromRows(plain, rows, session.settings) })
}
