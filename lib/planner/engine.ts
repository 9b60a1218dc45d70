import type { Row } from '../data/js/row'
import type { Backend } from '../plan/backend'
import type { UnresolvedPlan } from '../plan/unresolved-plan'
import type { RDD } from '../rdd/rdd'
import type { SparkContext } from '../rdd/spark-context'

/**
 * What a session runs on: a back end for its plans, and what reaches past plans to RDDs and threads. An engine that
 * lacks one of these throws an error that says what to use instead.
 */
export interface Engine {
  readonly backend: Backend
  /** The version of Spark that it follows or runs. */
  readonly version: string
  /** Its master or its server's address. It holds no secret. */
  readonly place: string
  /** Whether it sees this machine's files and runs JavaScript. The command line asks; the facade never does. */
  readonly isLocal: boolean
  /** How many slices `createDataFrame` cuts a list into. Without it the rows are a local relation. */
  readonly defaultParallelism?: number
  readonly sparkContext: SparkContext
  readonly isStopped: boolean
  rddOf(plan: UnresolvedPlan): RDD<Row>
  rddOfAsync(plan: UnresolvedPlan, signal: AbortSignal): Promise<RDD<Row>>
  /** A bar for each of the first `limit` partitions, with sample keys from the columns at `keys`. */
  partitionBars(plan: UnresolvedPlan, keys?: readonly number[], limit?: number): string
  /** For a new session: it shares the threads, and has its own settings and temporary views. */
  fork(): Engine
  /** Stops this engine and all its forks. */
  stop(): void
}
