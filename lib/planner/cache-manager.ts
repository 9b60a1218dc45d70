import type { Settings } from '../conf/setting'
import type { StorageFlags } from '../plan/command'
import type { LogicalPlan } from '../plan/logical'
import type { ShuffleRead } from '../plan/physical'
import { mapChildren, mapSubqueries, nodesWithin } from '../plan/plan-tree'
import type { JobRunner } from '../scheduler/job'
import { PlanKeys } from './plan-key'

export interface CacheEntry {
  readonly plan: LogicalPlan
  readonly level: StorageFlags
  /** Those of the call to `cache`, which fix the partitioning. */
  readonly settings: Settings
  /** Set by the first query that reads it. */
  scan?: ShuffleRead
}

/** The cached frames of all the sessions that share a scheduler. A query reuses any part that it has in common with one. */
export class CacheManager {
  readonly keys = new PlanKeys()
  readonly #entries = new Map<string, CacheEntry>()

  constructor(readonly runner: JobRunner) {}

  get isEmpty(): boolean {
    return this.#entries.size === 0
  }

  /** Empties the entries whose plans `update` changes. They stay cached, and the next query fills them again. */
  refresh(update: (plan: LogicalPlan) => LogicalPlan): void {
    for (const entry of [...this.#entries.values()]) {
      const plan = update(entry.plan)
      if (plan === entry.plan) continue
      this.removeWhere((other) => other === entry)
      this.add(plan, entry.level, entry.settings)
    }
  }

  add(plan: LogicalPlan, level: StorageFlags, settings: Settings): void {
    if (!this.find(plan)) this.#entries.set(this.keys.of(plan), { plan, level, settings })
  }

  find(plan: LogicalPlan): CacheEntry | undefined {
    return this.#entries.size > 0 ? this.#entries.get(this.keys.of(plan)) : undefined
  }

  remove(plan: LogicalPlan): void {
    const entry = this.find(plan)
    this.removeWhere((other) => other === entry)
  }

  /** Drops every entry that is built on a node that passes `test`, or with no test all of them. */
  clear(test: (node: LogicalPlan) => boolean = () => true): void {
    this.removeWhere((entry) => nodesWithin(entry.plan).some(test))
  }

  private removeWhere(test: (entry: CacheEntry) => boolean): void {
    for (const [key, entry] of this.#entries) {
      if (!test(entry)) continue
      this.#entries.delete(key)
      if (entry.scan) this.runner.release(entry.scan.blocks)
    }
  }

  /** Replaces the largest cached parts of a plan, and of its subqueries, by what `use` makes of them. */
  substitute(plan: LogicalPlan, use: (entry: CacheEntry, node: LogicalPlan) => LogicalPlan): LogicalPlan {
    if (this.#entries.size === 0) return plan
    const entry = this.find(plan)
    const within = (inner: LogicalPlan): LogicalPlan => this.substitute(inner, use)
    return entry ? use(entry, plan) : mapSubqueries(mapChildren(plan, within), within)
  }
}
