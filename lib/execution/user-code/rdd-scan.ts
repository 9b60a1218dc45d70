import { batchFromRows } from '../../data/js/js-values'
import type { StructType } from '../../data/types/data-types'
import type { Batch } from '../../data/vectors/vector'
import type { RddScan } from '../../plan/physical'
import { batchesOf } from '../../rdd/engine/elements'
import { StageBuilder } from '../../rdd/engine/job-plan'
import type { Compute } from '../../rdd/engine/rdd-node'
import type { RDD } from '../../rdd/rdd'
import type { BlockSet, Job, TaskContext } from '../../scheduler/job'

/** Rows wait as objects until their batch is full, so batches are smaller than the engine's own. */
const ROWS_PER_BATCH = 4096

interface RowFormat {
  /** Names the fields as the elements do, which the plan's columns may not. */
  readonly schema: StructType
  /** Whether a value of the wrong type is an error, rather than null. */
  readonly verify: boolean
}

/** What `RddSource.rdd` holds in a plan. */
export interface RddRows extends RowFormat {
  readonly rdd: RDD<unknown>
}

/** What it holds once the RDD's shuffles have run. */
interface PreparedRows extends RowFormat {
  readonly compute: Compute<unknown>
  readonly reads: readonly BlockSet[]
  readonly estimatedBytes: number
}

/** Runs the stages that the RDD's last one waits for. */
export function* prepareRddScan(scan: RddScan): Job<RddScan> {
  const rows = scan.source.rdd as RddRows | PreparedRows
  if (!('rdd' in rows)) return scan
  const { rdd, schema, verify } = rows
  const stage = new StageBuilder(rdd.runtime.newPlan())
  const compute = yield* stage.input(rdd.node, rdd.node.allPartitions)
  const prepared: PreparedRows = { compute, schema, verify, reads: [...stage.sets], estimatedBytes: stage.bytes }
  return { ...scan, source: { ...scan.source, rdd: prepared } }
}

export function rddScanNeeds(scan: RddScan): { reads: readonly BlockSet[]; estimatedBytes: number } {
  return scan.source.rdd as PreparedRows
}

export function* scanRdd(scan: RddScan, partition: number, task: TaskContext): Iterable<Batch> {
  const { compute, schema, verify } = scan.source.rdd as PreparedRows
  for (const rows of batchesOf(compute(partition, task), ROWS_PER_BATCH)) {
    yield batchFromRows(schema, rows, task.settings, { lenient: !verify })
  }
}
