import { isModifiable, type SettingsStore } from '../conf/settings-store'
import { TempTableAlreadyExistsException, notImplemented } from '../data/errors'
import { concatBatches } from '../data/kernels'
import type { StructType } from '../data/types'
import type { Value } from '../data/values'
import { rowsOf, type Batch } from '../data/vector'
import { cacheJob, collectJob, collectPartitionsJob, prepareStages } from '../execution/index'
import type { Backend, BackendSettings, ExplainMode } from '../plan/backend'
import type { Command, StorageFlags, WriteCommand } from '../plan/command'
import { schemaFrom } from '../plan/expression'
import type { LogicalPlan } from '../plan/logical'
import type { PhysicalPlan, ShuffleRead } from '../plan/physical'
import { somePlan } from '../plan/plan-tree'
import type { UserFunction } from '../plan/unresolved-expression'
import type { Sql, UnresolvedPlan } from '../plan/unresolved-plan'
import type { Job, JobRunner } from '../scheduler/job'
import { Analyzer, type Analyzed } from './analyzer/index'
import { CacheManager } from './cache-manager'
import { semanticKey } from './plan-key'
import { Query } from './query'
import { writeJob } from './write'

const formats = (): typeof import('../formats/index') =>
  require('../formats/index') as typeof import('../formats/index')

/** One session on this machine: it analyzes, plans and runs what the facade builds. */
export class LocalBackend implements Backend {
  readonly settings: BackendSettings
  readonly #store: SettingsStore
  readonly #runner: JobRunner
  readonly #analyzer: Analyzer
  readonly #cache: CacheManager
  readonly #views = new Map<string, Analyzed>()
  readonly #functions = new Map<string, UserFunction>()
  readonly #observed = new Map<string, { schema: StructType; values: readonly Value[] }>()
  /** What adaptive execution made of the frames that have been collected. */
  readonly #finalPlans = new WeakMap<UnresolvedPlan, PhysicalPlan>()

  constructor(store: SettingsStore, runner: JobRunner) {
    this.#store = store
    this.#runner = runner
    this.#cache = CacheManager.of(runner)
    this.settings = {
      get: (key) => store.get(key),
      set: (key, value) => store.set(key, value),
      unset: (key) => store.unset(key),
      getAll: () => store.snapshot,
      isModifiable,
    }
    this.#analyzer = new Analyzer({
      settings: () => store.snapshot,
      defaultParallelism: runner.defaultParallelism,
      lookupTable: (parts) => this.#views.get(parts.join('.').toLowerCase()),
      resolveRead: (read) => formats().resolveSource(read, store.snapshot, runner),
      lookupFunction: (name) => this.#functions.get(name.toLowerCase()),
    })
  }

  schemaOf(plan: UnresolvedPlan): StructType {
    return schemaFrom(this.analyze(plan).output)
  }

  analyze(plan: UnresolvedPlan): LogicalPlan {
    return this.#analyzer.analyze(plan).plan
  }

  /** A query under the settings of this moment. */
  newQuery(): Query {
    return new Query(this.#store.snapshot, this.#runner)
  }

  sql(statement: Sql): UnresolvedPlan {
    return statement
  }

  collect(plan: UnresolvedPlan): Batch[] {
    return this.#run('collect', (query) => this.#collectJob(plan, query))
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
    if (command.kind === 'Write') return this.#run('save', (query) => this.#writeJob(command, query))
    if (command.kind === 'RegisterFunction') return void this.#functions.set(command.name.toLowerCase(), command.udf)
    const analyzed = this.#analyzer.analyze(command.input)
    if (command.kind === 'Persist') return this.#cache.add(analyzed.plan, command.level, this.#store.snapshot)
    if (command.kind === 'Unpersist') return this.#cache.remove(analyzed.plan)
    const name = `${command.global ? 'global_temp.' : ''}${command.name.toLowerCase()}`
    if (!command.replace && this.#views.has(name)) {
      throw new TempTableAlreadyExistsException('TEMP_TABLE_OR_VIEW_ALREADY_EXISTS', `The view ${name} already exists.`)
    }
    this.#views.set(name, analyzed)
  }

  async executeAsync(command: Command, signal?: AbortSignal): Promise<void> {
    if (command.kind !== 'Write') return this.execute(command)
    return this.#runAsync('save', (query) => this.#writeJob(command, query), signal)
  }

  explain(parsed: UnresolvedPlan, mode: ExplainMode): string {
    const { explainQuery } = require('./explain/index') as typeof import('./explain/index')
    const query = this.newQuery()
    const analyzed = this.analyze(parsed)
    const optimized = query.optimized(analyzed, true)
    const physical = query.physical(optimized, mode !== 'partitions')
    return explainQuery(
      { parsed, analyzed, optimized, physical, final: this.#finalPlans.get(parsed), settings: query.settings },
      mode,
    )
  }

  checkpoint(plan: UnresolvedPlan): UnresolvedPlan {
    const schema = this.schemaOf(plan)
    const analyzed = this.analyze(plan)
    const partitions = this.#run('checkpoint', function* (query) {
      const prepared = yield* prepareStages(yield* query.plan(analyzed), query.context)
      return yield* collectPartitionsJob(prepared, [...Array(prepared.numPartitions).keys()], query.context)
    })
    const slices = partitions.map((batches) => batches.reduce((rows, batch) => rows + batch.length, 0))
    return {
      kind: 'LocalData',
      schema,
      slices,
      batch: concatBatches(
        schema.fields.map(({ type }) => type),
        partitions.flat(),
      ),
    }
  }

  storageLevelOf(plan: UnresolvedPlan): StorageFlags | undefined {
    return this.#cache.find(this.analyze(plan))?.level
  }

  inputFiles(plan: UnresolvedPlan): string[] {
    const relations = nodesOfKind(this.analyze(plan), 'Relation')
    return [...new Set(relations.flatMap(({ source }) => formats().inputFilesOf(source)))]
  }

  isLocal(plan: UnresolvedPlan): boolean {
    const analyzed = this.analyze(plan)
    return analyzed.kind === 'LocalRelation' && !analyzed.slices
  }

  sameSemantics(a: UnresolvedPlan, b: UnresolvedPlan): boolean {
    return semanticKey(this.analyze(a)) === semanticKey(this.analyze(b))
  }

  semanticHash(plan: UnresolvedPlan): number {
    return Number.parseInt(semanticKey(this.analyze(plan)).slice(0, 8), 16) | 0
  }

  observed(name: string): { schema: StructType; values: readonly Value[] } | undefined {
    return this.#observed.get(name)
  }

  stop(): void {
    this.#cache.clear()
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
    const prepared = yield* prepareStages(yield* query.plan(analyzed, true), query.context)
    if (query.context.adapt) this.#finalPlans.set(plan, prepared)
    const batches = yield* collectJob(prepared, query.context)
    yield* this.#observeJob(analyzed, query)
    return batches
  }

  /** Computes the rows into blocks, which spill past the memory budget, so that the caller can take them in turn. */
  *#keepJob(plan: UnresolvedPlan, query: Query): Job<ShuffleRead> {
    return yield* cacheJob(yield* query.plan(this.analyze(plan)), query.context)
  }

  *#writeJob(command: WriteCommand, query: Query): Job<void> {
    if ('table' in command.target) throw notImplemented('Writing to a table')
    const analyzed = this.analyze(command.input)
    yield* writeJob(command, analyzed, query)
    yield* this.#observeJob(analyzed, query)
  }

  *#observeJob(plan: LogicalPlan, query: Query): Job<void> {
    for (const { name, metrics } of nodesOfKind(plan, 'CollectMetrics')) {
      const batches = yield* collectJob(yield* query.plan(metrics, true), query.context)
      this.#observed.set(name, { schema: schemaFrom(metrics.output), values: batches.flatMap(rowsOf)[0] })
    }
  }
}

function filledPartitions({ blocks }: ShuffleRead): number[] {
  return blocks.rows.flatMap((rows, partition) => (rows > 0 ? [partition] : []))
}

function nodesOfKind<Kind extends LogicalPlan['kind']>(
  plan: LogicalPlan,
  kind: Kind,
): Extract<LogicalPlan, { kind: Kind }>[] {
  const found: LogicalPlan[] = []
  somePlan(plan, (node) => (node.kind === kind && found.push(node), false))
  return found as Extract<LogicalPlan, { kind: Kind }>[]
}
