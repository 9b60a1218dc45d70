import type { Settings } from '../../conf/setting'
import { warnOnce } from '../../data/errors/warnings'
import { checkpointJob, type QueryContext } from '../../execution/index'
import { host } from '../../host/index'
import { newAttribute, nextId } from '../../plan/expression'
import type { CheckpointRelation, LogicalPlan } from '../../plan/logical'
import type { CheckpointScan, Layout, PhysicalPlan } from '../../plan/physical'
import { somePhysical } from '../../plan/physical-tree'
import type { BlockSet, Job, JobRunner } from '../../scheduler/job'
import { layoutOf } from '../physical/provided-properties'

/** A checkpoint that no query has computed yet. */
export interface PendingCheckpoint {
  readonly plan: LogicalPlan
  /** Those of the call, which fix the partitioning. */
  readonly settings: Settings
  /** Where its folder goes. A local checkpoint has none. */
  readonly directory: string | undefined
}

type Handle = CheckpointRelation['checkpoint']

/** The rows behind the `CheckpointRelation`s of all the sessions that share a scheduler. */
export class Checkpoints {
  /** What `SparkContext.setCheckpointDir` made. */
  directory: () => string | undefined = () => undefined
  readonly #states = new WeakMap<Handle, PendingCheckpoint | CheckpointScan>()
  /** Frees a local checkpoint that no frame reads any longer, as Spark's cleaner does. */
  readonly #dropped = new FinalizationRegistry<BlockSet>((blocks) => this.runner.release(blocks))
  #numPending = 0

  constructor(private readonly runner: JobRunner) {}

  /** If not, no plan needs to be searched for one. */
  get mayBePending(): boolean {
    return this.#numPending > 0
  }

  add(plan: LogicalPlan, sizeInBytes: number, settings: Settings, local: boolean): CheckpointRelation {
    const directory = local ? undefined : this.directory()
    if (!local && directory === undefined)
      warnOnce(
        'No checkpoint directory is set, so checkpoint() keeps its rows as localCheckpoint() does. Call sc.setCheckpointDir() to have files.',
      )
    const checkpoint = { id: nextId() }
    this.#states.set(checkpoint, { plan, settings, directory })
    this.#numPending++
    return { kind: 'CheckpointRelation', checkpoint, sizeInBytes, output: plan.output.map(newAttribute) }
  }

  stateOf({ checkpoint }: CheckpointRelation): PendingCheckpoint | CheckpointScan {
    return this.#states.get(checkpoint)!
  }

  /** Runs the last stage of a pending checkpoint's plan, and forgets the plan. After a failure it is still pending. */
  *fill(
    { checkpoint }: CheckpointRelation,
    { directory }: PendingCheckpoint,
    prepared: PhysicalPlan,
    context: QueryContext,
  ): Job<void> {
    const folder = directory === undefined ? undefined : newFolderIn(directory)
    let stored: CheckpointScan['stored'] | undefined
    try {
      stored = yield* checkpointJob(prepared, folder, context)
    } finally {
      if (!stored && folder) host.files.remove(folder)
    }
    // Another job may have filled it meanwhile.
    if ('kind' in this.#states.get(checkpoint)!)
      return 'blocks' in stored ? this.runner.release(stored.blocks) : host.files.remove(stored.folder)
    this.#states.set(checkpoint, scanOf(prepared, stored, context))
    this.#numPending--
    if ('blocks' in stored) this.#dropped.register(checkpoint, stored.blocks)
  }
}

function newFolderIn(directory: string): string {
  host.files.makeFolder(directory)
  return host.files.makeUniqueFolder(host.paths.join(directory, 'rdd-'))
}

/** It keeps the partitioning and order of the plan that wrote it, unless, as in Spark, that was an adaptive one. */
export function scanOf(
  writer: PhysicalPlan,
  stored: CheckpointScan['stored'],
  { adaptive }: QueryContext,
): CheckpointScan {
  const { output, numPartitions } = writer
  const shuffles = (node: PhysicalPlan): boolean =>
    node.kind === 'Exchange' || node.kind === 'BroadcastExchange' || (node.kind === 'ShuffleRead' && !node.cached)
  const layout: Layout =
    adaptive && somePhysical(writer, shuffles)
      ? { partitioning: 'unknown', keys: [], ordering: [], columns: output }
      : layoutOf(writer)
  return { kind: 'CheckpointScan', stored, layout, output, numPartitions }
}
