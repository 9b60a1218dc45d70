import { readSetting, type Settings } from '../conf/setting'
import { ADAPTIVE_ENABLED } from '../conf/settings/adaptive-settings'
import { cacheJob, type QueryContext } from '../execution/index'
import type { LogicalPlan } from '../plan/logical'
import type { PhysicalPlan, ShuffleRead } from '../plan/physical'
import { childrenOf, mapChildren } from '../plan/plan-tree'
import type { Job, JobRunner } from '../scheduler/job'
import type { CacheEntry, CacheManager } from './cache-manager'
import { optimize } from './optimizer/optimizer'
import { validatorFor } from './optimizer/run-batches'
import { planPhysically } from './physical/physical-planner'
import type { SharedState } from './shared-state'
import { sizeInBytesOf } from './size-estimates'
import { replanUnobservedJoins } from './unobserved/plan-unobserved'

/** One run of one query: it fixes the settings and the clock, and takes an analyzed plan to a physical one. */
export class Query {
  readonly settings: Settings
  readonly context: QueryContext
  readonly #shared: SharedState
  readonly #runner: JobRunner
  readonly #cache: CacheManager
  /** Spark plans before it fills a cache, so the query that fills one does not know its size yet. */
  readonly #filledHere = new Set<CacheEntry>()

  constructor(settings: Settings, shared: SharedState) {
    this.settings = { ...settings, 'flintframe.query.startMicros': String(Date.now() * 1000) }
    this.#shared = shared
    this.#runner = shared.runner
    this.#cache = shared.cache
    this.context = {
      settings: this.settings,
      adapt: readSetting(settings, ADAPTIVE_ENABLED) ? (plan) => this.#adapt(plan) : undefined,
      planSubquery: (plan) => this.physical(this.optimized(plan), true),
    }
  }

  /** Fills the caches that the plan reads, and plans it. With `collects` the rows go straight to the caller. */
  *plan(analyzed: LogicalPlan, collects = false): Job<PhysicalPlan> {
    yield* this.#fillCaches(analyzed)
    return this.physical(this.optimized(analyzed), collects)
  }

  /** A cache that is not filled yet is left out, unless this is only `forShow`. */
  optimized(analyzed: LogicalPlan, forShow = false): LogicalPlan {
    const { memoryBudget, defaultParallelism: parallelism } = this.#runner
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
      defaultParallelism: this.#runner.defaultParallelism,
      collects,
    })
  }

  *#fillCaches(plan: LogicalPlan): Job<void> {
    const entries = new Set<CacheEntry>()
    this.#cache.substitute(plan, (entry, node) => (entries.add(entry), node))
    for (const entry of entries) {
      if (entry.scan) continue
      const query = this.#queryFor(entry)
      for (const child of childrenOf(entry.plan)) yield* query.#fillCaches(child)
      const scan = yield* cacheJob(query.#writerOf(entry), query.context)
      // Another job may have filled or dropped the entry meanwhile.
      if (entry.scan || this.#cache.find(entry.plan) !== entry) this.#runner.release(scan.blocks)
      else entry.scan = { ...scan, cached: true }
      this.#filledHere.add(entry)
    }
  }

  /** Adaptive execution does not change a cached frame's partitions. */
  #queryFor({ settings }: CacheEntry): Query {
    return new Query({ ...settings, [ADAPTIVE_ENABLED.key]: 'false' }, this.#shared)
  }

  #writerOf({ plan }: CacheEntry): PhysicalPlan {
    const below = mapChildren(plan, (child) => this.#withCaches(child, true))
    return this.physical(optimize(below, this.settings))
  }

  #unfilled(entry: CacheEntry): ShuffleRead {
    const writer = this.#queryFor(entry).#writerOf(entry)
    const blocks = { id: -1, bytes: [], rows: [], numWriters: 0 }
    return {
      kind: 'ShuffleRead',
      cached: true,
      blocks,
      writer,
      output: writer.output,
      numPartitions: writer.numPartitions,
    }
  }

  #adapt(plan: PhysicalPlan): PhysicalPlan {
    const { adaptPlan } = require('./adaptive/adaptive-execution') as typeof import('./adaptive/adaptive-execution')
    const runner = this.#runner
    return adaptPlan(plan, {
      settings: this.settings,
      defaultParallelism: runner.defaultParallelism,
      note: (text) => runner.note(text),
    })
  }
}
