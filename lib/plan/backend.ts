import type { StructType } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import type { Batch } from '../data/vectors/vector'
import type { CatalogRequest } from './catalog-request'
import type { Command, StorageFlags } from './command'
import type { Observe, Sql, UnresolvedPlan } from './unresolved-plan'

export type ExplainMode = 'simple' | 'extended' | 'formatted' | 'cost' | 'codegen' | 'partitions'

export interface BackendSettings {
  /** The value, else the default, else `undefined`. */
  get(key: string): string | undefined
  set(key: string, value: string): void
  unset(key: string): void
  getAll(): Readonly<Record<string, string>>
  isModifiable(key: string): boolean
}

/** What the facade asks of an engine: the local one, or a Spark cluster. */
export interface Backend {
  readonly settings: BackendSettings
  /** Analyzes the plan, and throws if it is wrong. */
  schemaOf(plan: UnresolvedPlan): StructType
  /** Fills `${key}` in SQL text from the settings, unless `sql` does that itself. */
  fillSettings(text: string): string
  /** Runs a statement at once if it is a command. Gives the plan of its result. */
  sql(statement: Sql): UnresolvedPlan
  /** `action` is the job's name in the metrics. */
  collect(plan: UnresolvedPlan, action?: string): Batch[]
  collectAsync(plan: UnresolvedPlan, signal?: AbortSignal): Promise<Batch[]>
  /** Holds one partition at a time. */
  iterate(plan: UnresolvedPlan): Iterable<Batch>
  iterateAsync(plan: UnresolvedPlan, signal?: AbortSignal): AsyncIterable<Batch>
  catalog(request: CatalogRequest): readonly (readonly Value[])[]
  execute(command: Command): void
  executeAsync(command: Command, signal?: AbortSignal): Promise<void>
  explain(plan: UnresolvedPlan, mode: ExplainMode): string
  /** Gives a plan that reads the kept rows. They are computed at once if `eager`, else by the first query that needs them. */
  checkpoint(plan: UnresolvedPlan, local: boolean, eager: boolean): UnresolvedPlan
  /** Lets a cluster free a checkpoint before the session ends. */
  dropCheckpoint?(checkpoint: UnresolvedPlan): void
  storageLevelOf(plan: UnresolvedPlan): StorageFlags | undefined
  inputFiles(plan: UnresolvedPlan): string[]
  isLocal(plan: UnresolvedPlan): boolean
  sameSemantics(a: UnresolvedPlan, b: UnresolvedPlan): boolean
  semanticHash(plan: UnresolvedPlan): number
  /** The metrics of an observed frame, once an action has run it. */
  observed(plan: Observe): { readonly schema: StructType; readonly values: readonly Value[] } | undefined
  stop(): void
}
