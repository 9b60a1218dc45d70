import { readSetting, type Settings } from '../conf/setting'
import { ADAPTIVE_ENABLED } from '../conf/settings/adaptive-settings'
import { cacheJob, type QueryContext } from '../execution/index'
import { lazy } from '../host/index'
import type { CheckpointRelation, LogicalPlan } from '../plan/logical'
import type { CheckpointScan, PhysicalPlan, ShuffleRead } from '../plan/physical'
import { somePhysical } from '../plan/physical-tree'
import { mapChildren, mapSubqueries, nodesWithin } from '../plan/plan-tree'
import type { Job, JobRunner } from '../scheduler/job'
import { withStoppedClock } from '../semantics/time/session-time'
import type { CacheEntry, CacheManager } from './cache-manager'
import { optimize } from './optimizer/optimizer'
import { validatorFor } from './optimizer/run-batches'
import { planPhysically } from './physical/physical-planner'
import { layoutOf } from './physical/provided-properties'
import { scanOf, type PendingCheckpoint } from './run/checkpoints'
import { Observers } from './run/observations'
import { prepareStages } from './run/prepare-stages'
import type { RunningQuery } from './run/running-query'
import type { SharedState } from './shared-state'
import { sizeInBytesOf } from './size-estimates'
import { replanUnobservedJoins } from './unobserved/plan-unobserved'

const adaptive = lazy<typeof import('./adaptive/adaptive-execution')>(() => require('./adaptive/adaptive-execution'))

/** Those of a cache or checkpoint that is planned over, though nothing has filled it. */
const NO_BLOCKS = { id: -1, bytes: [], rows: [], numWriters: 0 }

/** The scans that stand in for them, and whether their partition count may still change. */
type UnfilledCheckpoints = Map<PendingCheckpoint, { readonly scan: CheckpointScan; readonly isGuess: boolean }>

/** One run of one query. It fixes the settings and the clock, and takes an analyzed plan as far as its last stage. */
export class Query implements RunningQuery {
  readonly settings: Settings
  readonly context: QueryContext
  readonly runner: JobRunner
  readonly #shared: SharedState
  readonly #cache: CacheManager
  /** Spark plans before it fills a cache, so the query that fills one does not know its size yet. */
  readonly #filledHere = new Set<CacheEntry>()
  readonly #unfilledCheckpoints: UnfilledCheckpoints

  constructor(settings: Settings, shared: SharedState, unfilledCheckpoints: UnfilledCheckpoints = new Map()) {
    this.#unfilledCheckpoints = unfilledCheckpoints
    this.settings = withStoppedClock(settings)
    this.#shared = shared
    this.runner = shared.runner
    this.#cache = shared.cache
    this.context = { settings: this.settings, adaptive: readSetting(settings, ADAPTIVE_ENABLED) }
  }

  /** Plans the query and runs all its stages but the last. With `collects` the rows go straight to the caller. */
  *prepare(analyzed: LogicalPlan, collects = false): Job<PhysicalPlan> {
    return yield* this.runStages(yield* this.plan(analyzed, collects))
  }

  /** Fills the checkpoints and caches that the plan reads, and plans it. */
  *plan(analyzed: LogicalPlan, collects = false): Job<PhysicalPlan> {
    yield* this.fillCheckpoints(analyzed)
    yield* this.#fillCaches(analyzed)
    return this.physical(this.optimized(analyzed), collects)
  }

  runStages(plan: PhysicalPlan, observers = this.newObservers()): Job<PhysicalPlan> {
    return prepareStages(plan, this, observers)
  }

  newObservers(): Observers {
    return new Observers(this.runner, this.#shared.observations)
  }

  /** A cache that is not filled yet is left out, unless this is only `forShow`. */
  optimized(analyzed: LogicalPlan, forShow = false): LogicalPlan {
    const { memoryBudget, defaultParallelism: parallelism } = this.runner
    const optimized = optimize(this.#withCaches(analyzed, forShow), this.settings)
    const replanned = replanUnobservedJoins(optimized, this.settings, { memoryBudget, parallelism })
    if (replanned !== optimized) validatorFor(this.settings)?.(replanned, optimized, 'planning joins by cost')
    return replanned
  }

  #withCaches(analyzed: LogicalPlan, forShow: boolean): LogicalPlan {
    return this.#cache.substitute(analyzed, (entry, node) => {
      const scan = entry.scan ?? (forShow ? this.#unfilled(entry) : undefined)
      if (!scan) return node
      const sizeInBytes =
        entry.scan && !this.#filledHere.has(entry)
          ? scan.blocks.bytes.reduce((sum, size) => sum + size, 0)
          : sizeInBytesOf(node)
      return { kind: 'InMemoryRelation', scan, sizeInBytes, output: node.output }
    })
  }

  physical(optimized: LogicalPlan, collects = false): PhysicalPlan {
    return planPhysically(optimized, {
      settings: this.settings,
      defaultParallelism: this.runner.defaultParallelism,
      scanOf: (relation) => this.#scanOf(relation),
      collects,
    })
  }

  /** Computes the checkpoints in the plan that no query has yet. */
  *fillCheckpoints(plan: LogicalPlan): Job<void> {
    const { checkpoints } = this.#shared
    if (!checkpoints.mayBePending) return
    for (const node of nodesWithin(plan)) {
      if (node.kind !== 'CheckpointRelation') continue
      const state = checkpoints.stateOf(node)
      if ('kind' in state) continue
      const query = new Query(state.settings, this.#shared)
      yield* checkpoints.fill(node, state, yield* query.prepare(state.plan), query.context)
    }
  }

  *#fillCaches(plan: LogicalPlan): Job<void> {
    const entries = new Set<CacheEntry>()
    this.#cache.substitute(plan, (entry, node) => (entries.add(entry), node))
    for (const entry of entries) {
      if (entry.scan) continue
      const query = this.#queryFor(entry)
      for (const input of inputsOf(entry.plan)) yield* query.#fillCaches(input)
      const scan = yield* cacheJob(yield* query.runStages(query.#writerOf(entry)), query.context)
      // Another job may have filled or dropped the entry meanwhile.
      if (entry.scan || this.#cache.find(entry.plan) !== entry) this.runner.release(scan.blocks)
      else entry.scan = { ...scan, cached: layoutOf(scan) }
      this.#filledHere.add(entry)
    }
  }

  /** Adaptive execution does not change a cached frame's partitions. */
  #queryFor({ settings }: CacheEntry): Query {
    return new Query({ ...settings, [ADAPTIVE_ENABLED.key]: 'false' }, this.#shared)
  }

  #writerOf({ plan }: CacheEntry): PhysicalPlan {
    const below = mapInputs(plan, (input) => this.#withCaches(input, true))
    return this.physical(optimize(below, this.settings))
  }

  #unfilled(entry: CacheEntry): ShuffleRead {
    const writer = this.#queryFor(entry).#writerOf(entry)
    return {
      kind: 'ShuffleRead',
      cached: layoutOf(writer),
      blocks: NO_BLOCKS,
      writer,
      output: writer.output,
      numPartitions: writer.numPartitions,
    }
  }

  #scanOf(relation: CheckpointRelation): CheckpointScan {
    const state = this.#shared.checkpoints.stateOf(relation)
    if ('kind' in state) return state
    if (!this.#unfilledCheckpoints.has(state)) {
      const query = new Query(state.settings, this.#shared, this.#unfilledCheckpoints)
      const writer = query.physical(query.optimized(state.plan, true))
      const scan = scanOf(writer, { blocks: NO_BLOCKS }, query.context)
      this.#unfilledCheckpoints.set(state, { scan, isGuess: query.isDecidedByData(writer) })
    }
    return this.#unfilledCheckpoints.get(state)!.scan
  }

  /** Whether some stages must run before the plan's number of partitions is certain. */
  isDecidedByData(plan: PhysicalPlan, adapts = this.context.adaptive): boolean {
    return somePhysical(plan, (node) => {
      if (node.kind === 'Exchange') return adapts || node.partitioning.kind === 'range'
      if (node.kind === 'ShuffleRead') return node.blocks === NO_BLOCKS && this.isDecidedByData(node.writer, false)
      if (node.kind !== 'CheckpointScan') return node.kind === 'UnionLoop'
      return [...this.#unfilledCheckpoints.values()].some(({ scan, isGuess }) => isGuess && scan.stored === node.stored)
    })
  }

  adapt(plan: PhysicalPlan): PhysicalPlan {
    if (!this.context.adaptive) return plan
    const runner = this.runner
    return adaptive().adaptPlan(plan, {
      settings: this.settings,
      defaultParallelism: runner.defaultParallelism,
      note: (text) => runner.note(text),
    })
  }
}

/** Maps the node's children and the plans of its subqueries. */
function mapInputs(plan: LogicalPlan, f: (input: LogicalPlan) => LogicalPlan): LogicalPlan {
  return mapSubqueries(mapChildren(plan, f), f)
}

function inputsOf(plan: LogicalPlan): LogicalPlan[] {
  const inputs: LogicalPlan[] = []
  mapInputs(plan, (input) => (inputs.push(input), input))
  return inputs
}
