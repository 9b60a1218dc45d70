import { PySparkValueError, notImplemented } from '../../data/errors/exceptions'
import { surveyPartitions } from '../../planner/explain/survey-partitions'
import { LocalBackend } from '../../planner/local-backend'
import { partitionBars } from '../../scheduler/partitions/bars'
import { expectInteger, expectStrings, notAllowed } from '../facade-arguments'
import type { DataFrame } from './dataframe'

export interface ShowPartitionsOptions {
  /** How many partitions get a bar (50). A few skewed ones get theirs even past that. */
  readonly n?: number
  /** The names of the columns to take sample keys from. By default those that placed the rows, or else the first. */
  readonly key?: string | readonly string[]
}

/** @internal */
export function partitionsText(frame: DataFrame, { n, key }: ShowPartitionsOptions): string {
  const { backend } = frame
  if (!(backend instanceof LocalBackend))
    throw notImplemented('showPartitions on a cluster', 'Group by F.spark_partition_id() and count instead.')
  if (n !== undefined && expectInteger('n', n) < 0)
    throw new PySparkValueError('VALUE_NOT_ALLOWED', `n must not be negative, but is ${n}.`)
  const chosen =
    key === undefined ? undefined : expectStrings('key', [key].flat()).map((name) => positionOf(frame, name))
  const query = backend.newQuery()
  const job = surveyPartitions(backend.analyze(frame.plan), query, chosen)
  const { runner } = frame.sparkSession.sparkContext.runtime
  return partitionBars(runner.run(job, { name: 'showPartitions', settings: query.settings }), n)
}

function positionOf({ columns }: DataFrame, name: string): number {
  const position = columns.includes(name)
    ? columns.indexOf(name)
    : columns.findIndex((column) => column.toLowerCase() === name.toLowerCase())
  if (position < 0) throw notAllowed('key', name, columns)
  return position
}
