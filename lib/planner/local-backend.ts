import { isModifiable, type SettingsStore } from '../conf/settings-store'
import type { StructType } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import { rowsOf, type Batch } from '../data/vectors/vector'
import { cacheJob, collectJob, collectPartitionsJob } from '../execution/index'
import { lazy } from '../host/index'
import type { Backend, BackendSettings, ExplainMode } from '../plan/backend'
import type { CatalogRequest } from '../plan/catalog-request'
import type { Command, StorageFlags, WriteCommand } from '../plan/command'
import { schemaFrom } from '../plan/expression'
import type { CollectMetrics, LogicalPlan } from '../plan/logical'
import type { PhysicalPlan, ShuffleRead } from '../plan/physical'
import { identified } from '../plan/plan-ids'
import { nodesWithin, project } from '../plan/plan-tree'
import type { Observe, Sql, UnresolvedPlan } from '../plan/unresolved-plan'
import type { Job, JobRunner } from '../scheduler/job'
import { Analyzer } from './analyzer/analyzer'
import type { CacheManager } from './cache-manager'
import { SessionCatalog } from './catalog/session-catalog'
import { fillSettings } from './fill-settings'
import { RddFrameQuery } from './frame-query'
import { Query } from './query'
import { withParsedSchemas } from './schema-options'
import { SharedState } from './shared-state'
import { sizeInBytesOf } from './size-estimates'
import type { Session } from './statements/statement-session'
import { createFrameView } from './statements/view-statements'
import { writeJob } from './write-job'

const formats = lazy<typeof import('../formats/index')>(() => require('../formats/index'))
const statements = lazy<typeof import('./statements/run-statement')>(() => require('./statements/run-statement'))
const explainer = lazy<typeof import('./explain/explain')>(() => require('./explain/explain'))
const catalogRequests = lazy<typeof import('./statements/catalog-requests')>(() =>
  require('./statements/catalog-requests'),
)

/** One session on this machine: it analyzes, plans and runs what the facade builds. */
export class LocalBackend implements Backend {
  readonly settings: BackendSettings
  readonly #store: SettingsStore
  readonly #shared: SharedState
  readonly #runner: JobRunner
  readonly #analyzer: Analyzer
  readonly #cache: CacheManager
  readonly #catalog: SessionCatalog
  /** What adaptive execution made of the frames that have been collected. */
  readonly #finalPlans = new WeakMap<UnresolvedPlan, PhysicalPlan>()

  /** It shares its caches with `sibling`, a session on the same runner. */
  constructor(store: SettingsStore, runner: JobRunner, sibling?: LocalBackend) {
    this.#store = store
    this.#runner = runner
    this.#shared = sibling ? sibling.#shared : new SharedState(runner)
    this.#cache = this.#shared.cache
    this.settings = {
      get: (key) => store.get(key),
      set: (key, value) => store.set(key, value),
      unset: (key) => store.unset(key),
      getAll: () => store.snapshot,
      isModifiable,
    }
    this.#catalog = new SessionCatalog(this.#shared.catalog, {
      settings: () => store.snapshot,
      defaultParallelism: runner.defaultParallelism,
      resolveRead: (read) => this.#catalog.paths.resolve(withParsedSchemas(read), store.snapshot),
      collect: (plan) => this.#collectRows(plan),
    })
    this.#analyzer = new Analyzer(this.#catalog.environment, this.#shared.standIns)
  }

  schemaOf(plan: UnresolvedPlan): StructType {
    return schemaFrom(this.#analyzer.analyze(plan).plan.output)
  }

  analyze(plan: UnresolvedPlan): LogicalPlan {
    return this.#catalog.refreshed(this.#analyzer.analyze(plan).plan)
  }

  /** A query under the settings of this moment. */
  newQuery(): Query {
    return new Query(this.#store.snapshot, this.#shared)
  }

  /** What `df.rdd` runs. */
  frameQuery(plan: UnresolvedPlan): RddFrameQuery {
    return new RddFrameQuery(this.analyze(plan), this.newQuery(), this.#shared)
  }

  /** Tells this session and its siblings where `checkpoint` writes. */
  useCheckpointDirectory(directory: () => string | undefined): void {
    this.#shared.checkpoints.directory = directory
  }

  fillSettings(text: string): string {
    return fillSettings(text, this.#store.snapshot)
  }

  sql(sql: Sql): UnresolvedPlan {
    const { views = [] } = sql
    if (views.length === 0) return this.#runSql(sql)
    try {
      for (const { alias: name, child: input } of views)
        this.execute({ kind: 'CreateView', name, input, global: false, replace: true })
      // A query is analyzed while the names still stand.
      const result = identified(this.#runSql(sql))
      this.#analyzer.analyze(result)
      return result
    } finally {
      for (const { alias } of views) this.#catalog.dropTempView([alias])
    }
  }

  #runSql(sql: Sql): UnresolvedPlan {
    const statement = this.#analyzer.context().statementOf(sql)
    return statement.kind === 'Query' ? sql : statements().runStatement(this.#session(sql.args), statement)
  }

  catalog(request: CatalogRequest): readonly (readonly Value[])[] {
    return catalogRequests().answerCatalog(this.#session(), request)
  }

  collect(plan: UnresolvedPlan, action = 'collect'): Batch[] {
    return this.#run(action, (query) => this.#collectJob(plan, query))
  }

  collectAsync(plan: UnresolvedPlan, signal?: AbortSignal): Promise<Batch[]> {
    return this.#runAsync('collect', (query) => this.#collectJob(plan, query), signal)
  }

  *iterate(plan: UnresolvedPlan): Iterable<Batch> {
    const query = this.newQuery()
    const options = { name: 'toLocalIterator', settings: query.settings }
    const kept = this.#runner.run(this.#keepJob(plan, query), options)
    try {
      for (const partition of filledPartitions(kept))
        yield* this.#runner.run(collectPartitionsJob(kept, [partition], query.context), options)[0]
    } finally {
      this.#runner.release(kept.blocks)
    }
  }

  async *iterateAsync(plan: UnresolvedPlan, signal?: AbortSignal): AsyncIterable<Batch> {
    const query = this.newQuery()
    const options = { name: 'iterate', settings: query.settings }
    const kept = await this.#runner.runAsync(this.#keepJob(plan, query), options, signal)
    try {
      for (const partition of filledPartitions(kept)) {
        yield* (await this.#runner.runAsync(collectPartitionsJob(kept, [partition], query.context), options, signal))[0]
      }
    } finally {
      this.#runner.release(kept.blocks)
    }
  }

  execute(command: Command): void {
    switch (command.kind) {
      case 'Write':
        if ('table' in command.target) return statements().writeTable(this.#session(), command, command.target)
        return this.#write(command, this.analyze(command.input))
      case 'WriteTo':
        return statements().runWriteTo(this.#session(), command)
      case 'CreateView':
        return createFrameView(this.#session(), command)
      case 'RegisterFunction':
        return void this.#catalog.functions.set(command.name.toLowerCase(), command.udf)
      case 'Persist':
        return this.#cache.add(this.analyze(command.input), command.level, this.#store.snapshot)
      case 'Unpersist':
        return this.#cache.remove(this.analyze(command.input))
    }
  }

  async executeAsync(command: Command, signal?: AbortSignal): Promise<void> {
    if (command.kind !== 'Write' || 'table' in command.target) return this.execute(command)
    return this.#runAsync('save', (query) => this.#writeJob(command, this.analyze(command.input), query), signal)
  }

  explain(parsed: UnresolvedPlan, mode: ExplainMode): string {
    return this.#explain(parsed, this.analyze(parsed), mode)
  }

  #explain(parsed: UnresolvedPlan, analyzed: LogicalPlan, mode: ExplainMode): string {
    const query = this.newQuery()
    const optimized = query.optimized(analyzed, true)
    const physical = query.physical(optimized, mode !== 'partitions')
    return explainer().explainQuery(
      { parsed, analyzed, optimized, physical, final: this.#finalPlans.get(parsed), settings: query.settings },
      mode,
    )
  }

  checkpoint(plan: UnresolvedPlan, local: boolean, eager: boolean): UnresolvedPlan {
    const analyzed = this.analyze(plan)
    const size = sizeInBytesOf(this.newQuery().optimized(analyzed, true))
    const relation = this.#shared.checkpoints.add(analyzed, size, this.#store.snapshot, local)
    if (eager) this.#run(local ? 'localCheckpoint' : 'checkpoint', (query) => query.fillCheckpoints(relation))
    return this.#analyzer.standIn(relation, plan)
  }

  storageLevelOf(plan: UnresolvedPlan): StorageFlags | undefined {
    return this.#cache.find(this.analyze(plan))?.level
  }

  inputFiles(plan: UnresolvedPlan): string[] {
    const relations = nodesWithin(this.analyze(plan)).filter((node) => node.kind === 'Relation')
    return [...new Set(relations.flatMap(({ source }) => formats().inputFilesOf(source)))]
  }

  isLocal(plan: UnresolvedPlan): boolean {
    const analyzed = this.analyze(plan)
    return analyzed.kind === 'LocalRelation' && !analyzed.slices
  }

  sameSemantics(a: UnresolvedPlan, b: UnresolvedPlan): boolean {
    return this.#cache.keys.semantic(this.analyze(a)) === this.#cache.keys.semantic(this.analyze(b))
  }

  semanticHash(plan: UnresolvedPlan): number {
    return Number.parseInt(this.#cache.keys.semantic(this.analyze(plan)).slice(0, 8), 16) | 0
  }

  observed(plan: Observe): { schema: StructType; values: readonly Value[] } | undefined {
    const { metrics } = this.#analyzer.analyze(plan).plan as CollectMetrics
    const merging = this.#shared.observations.get(metrics)
    if (!merging) return undefined
    const [batch] = this.#run('observe', (query) => collectJob(merging, query.context))
    const results = project(metrics.results, { kind: 'LocalRelation', batch, output: merging.output })
    return { schema: schemaFrom(results.output), values: this.#collectRows(results).flatMap(rowsOf)[0] }
  }

  stop(): void {
    this.#cache.clear()
  }

  #session(parameters: Sql['args'] = new Map()): Session {
    const catalog = this.#catalog
    const context = this.#analyzer.context()
    return {
      catalog,
      store: this.#store,
      cache: this.#cache,
      context: parameters.size > 0 ? context.nested({ parameters }) : context,
      sql: (sql) => this.sql(sql),
      write: (command, input) => this.#write(command, catalog.refreshed(input)),
      explain: (parsed, analyzed, mode) => this.#explain(parsed, catalog.refreshed(analyzed), mode),
    }
  }

  #write(command: WriteCommand, analyzed: LogicalPlan): void {
    this.#run('save', (query) => this.#writeJob(command, analyzed, query))
  }

  #collectRows(plan: LogicalPlan): Batch[] {
    const current = this.#catalog.refreshed(plan)
    return this.#run('collect', function* (query) {
      return yield* collectJob(yield* query.prepare(current, true), query.context)
    })
  }

  #run<T>(name: string, job: (query: Query) => Job<T>): T {
    const query = this.newQuery()
    return this.#runner.run(job(query), { name, settings: query.settings })
  }

  async #runAsync<T>(name: string, job: (query: Query) => Job<T>, signal?: AbortSignal): Promise<T> {
    const query = this.newQuery()
    return this.#runner.runAsync(job(query), { name, settings: query.settings }, signal)
  }

  *#collectJob(plan: UnresolvedPlan, query: Query): Job<Batch[]> {
    const analyzed = this.analyze(plan)
    const prepared = yield* query.prepare(analyzed, true)
    if (query.context.adaptive) this.#finalPlans.set(plan, prepared)
    return yield* collectJob(prepared, query.context)
  }

  /** Computes the rows into blocks, which spill past the memory budget, so that the caller can take them in turn. */
  *#keepJob(plan: UnresolvedPlan, query: Query): Job<ShuffleRead> {
    return yield* cacheJob(yield* query.prepare(this.analyze(plan)), query.context)
  }

  *#writeJob(command: WriteCommand, analyzed: LogicalPlan, query: Query): Job<void> {
    yield* writeJob(command, analyzed, query)
    if ('path' in command.target && command.target.path)
      this.#catalog.paths.refreshCached(command.target.path, query.settings, this.#cache)
  }
}

function filledPartitions({ blocks }: ShuffleRead): number[] {
  return blocks.rows.flatMap((rows, partition) => (rows > 0 ? [partition] : []))
}
