import type { Settings } from '../conf/setting'
import type { StructType } from '../data/types/data-types'
import { stagePlanOf } from '../execution/index'
import type { FrameQuery } from '../execution/user-code/frame-lineage'
import { schemaFrom } from '../plan/expression'
import type { LogicalPlan } from '../plan/logical'
import type { PhysicalPlan } from '../plan/physical'
import type { BlockSet, Job } from '../scheduler/job'
import type { Query } from './query'
import type { Observers } from './run/observations'
import type { SharedState } from './shared-state'

/** The stages that were run only to count a frame's partitions, kept for the first job of its RDD. */
export interface CountedFrame {
  readonly owner: FrameQuery
  readonly plan: PhysicalPlan
  readonly observers: Observers
  readonly retained: readonly BlockSet[]
}

/** The query behind `df.rdd`. */
export class RddFrameQuery implements FrameQuery {
  readonly schema: StructType
  readonly settings: Settings

  constructor(
    private readonly analyzed: LogicalPlan,
    private readonly query: Query,
    private readonly shared: SharedState,
  ) {
    this.schema = schemaFrom(analyzed.output)
    this.settings = query.settings
  }

  plannedCount(): number | undefined {
    const { query } = this
    const plan = query.physical(query.optimized(this.analyzed, true))
    return query.isDecidedByData(plan) ? undefined : plan.numPartitions
  }

  *countPartitions(): Job<number> {
    const { query, shared } = this
    const observers = query.newObservers()
    observers.endsWithJob = false
    const plan = yield* query.runStages(yield* query.plan(this.analyzed), observers)
    this.#releaseCounted()
    const retained = stagePlanOf(plan).reads.filter((set) => shared.runner.retain(set))
    shared.countedFrame = { owner: this, plan, observers, retained }
    return plan.numPartitions
  }

  *prepare(): Job<PhysicalPlan> {
    const { query, shared } = this
    const counted = shared.countedFrame
    if (counted?.owner !== this) return yield* query.prepare(this.analyzed)
    shared.countedFrame = undefined
    shared.runner.onJobEnd(() => counted.retained.forEach((set) => shared.runner.release(set)))
    counted.observers.endsWithJob = true
    counted.observers.listen()
    return counted.plan
  }

  /** Only the latest frame's are kept, since nothing tells whether a program wanted more than the count. */
  #releaseCounted(): void {
    for (const set of this.shared.countedFrame?.retained ?? []) this.shared.runner.release(set)
    this.shared.countedFrame = undefined
  }
}
