import type { Table } from 'apache-arrow'
import { rowsFromBatch } from '../../data/js/js-values'
import type { Row } from '../../data/js/row'
import { readerOf, type Batch } from '../../data/vectors/vector'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { StorageLevel } from '../../rdd/storage-level'
import { alias, call, literal } from '../column/column-expressions'
import { expectBoolean, expectInteger, expectString, keywords, wrongType } from '../facade-arguments'
import { DataFrameWriter } from '../io/dataframe-writer'
import { DataFrameWriterV2 } from '../io/dataframe-writer-v2'
import type { AsyncOptions } from '../session/async-operations'
import type { DataFrame } from './dataframe'
import { FrameCore } from './frame-core'
import { showText } from './show'
import type { ShowPartitionsOptions } from './show-partitions'

export interface ShowOptions {
  readonly n?: number
  readonly truncate?: boolean | number
  readonly vertical?: boolean
}

export interface CheckpointOptions {
  readonly eager?: boolean
  readonly storageLevel?: StorageLevel
}

const MAX_INT = 2 ** 31 - 1

/** The part of `DataFrame` that runs it, keeps it or stores it. */
export abstract class FrameActions extends FrameCore {
  #isCached = false

  /** All the rows. Name their fields' types with `collect<{ id: number }>()`. */
  collect<T = unknown>(): (Row & T)[] {
    return this.#toRows(this.backend.collect(this.plan))
  }

  /** `collect` without blocking the event loop. */
  async collectAsync<T = unknown>(options?: AsyncOptions): Promise<(Row & T)[]> {
    return this.#toRows(await this.#batchesAsync(this.plan, options))
  }

  /** How many rows there are. */
  count(): number {
    return onlyNumber(this.backend.collect(this.#counted(), 'count'))
  }

  /** `count` without blocking the event loop. */
  async countAsync(options?: AsyncOptions): Promise<number> {
    return onlyNumber(await this.#batchesAsync(this.#counted(), options))
  }

  /** The first `num` rows. */
  take<T = unknown>(num: number): (Row & T)[] {
    return this.#toRows(this.backend.collect(this.limited(num), 'take'))
  }

  /** `take` without blocking the event loop. */
  async takeAsync<T = unknown>(num: number, options?: AsyncOptions): Promise<(Row & T)[]> {
    return this.#toRows(await this.#batchesAsync(this.limited(num), options))
  }

  /** The first row, or null; or with `n`, the first `n` rows. */
  head<T = unknown>(): (Row & T) | null
  head<T = unknown>(n: number | { readonly n: number }): (Row & T)[]
  head<T>(n?: number | { readonly n: number }): (Row & T) | null | (Row & T)[] {
    const given = keywords<{ n: number }>('head', { n })
    return given.n === undefined ? this.first<T>() : this.take<T>(given.n)
  }

  /** The first row, or null. */
  first<T = unknown>(): (Row & T) | null {
    return this.take<T>(1)[0] ?? null
  }

  /** The last `num` rows. */
  tail<T = unknown>(num: number): (Row & T)[] {
    const count = Math.max(expectInteger('num', num), 0)
    return this.#toRows(this.backend.collect({ kind: 'Tail', child: this.plan, count }))
  }

  isEmpty(): boolean {
    return this.project([]).take(1).length === 0
  }

  /** The rows, holding one partition in memory at a time. `prefetchPartitions` changes nothing but Spark's timing. */
  toLocalIterator<T = unknown>(
    prefetchPartitions?: boolean | { readonly prefetchPartitions?: boolean },
  ): IterableIterator<Row & T> {
    keywords<{ prefetchPartitions: boolean }>('toLocalIterator', { prefetchPartitions })
    return this.#iterate<T>()
  }

  /** `toLocalIterator` without blocking the event loop. `for await (const row of df)` is the same, with no signal. */
  async *toLocalIteratorAsync<T = unknown>(options?: AsyncOptions): AsyncIterableIterator<Row & T> {
    const operation = this.sparkSession.operations.start(options)
    try {
      for await (const batch of this.backend.iterateAsync(this.plan, operation.signal)) yield* this.#toRows<T>([batch])
    } finally {
      operation.end()
    }
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<Row> {
    return this.toLocalIteratorAsync()
  }

  /** All the rows as an Apache Arrow table. */
  toArrow(): Table {
    const { toArrowTable } = require('../../data/arrow/arrow-tables') as typeof import('../../data/arrow/arrow-tables')
    return toArrowTable(this.plainSchema, this.backend.collect(this.plan))
  }

  /** Prints the first `n` rows (20) as a table. `truncate` is the widest cell (20), or false for no limit. */
  show(n?: number | ShowOptions, truncate?: boolean | number | ShowOptions, vertical?: boolean | ShowOptions): void {
    const given = keywords<ShowOptions>('show', { n, truncate, vertical })
    const width = given.truncate ?? true
    const layout = {
      rows: Math.min(Math.max(expectInteger('n', given.n ?? 20), 0), MAX_INT - 1),
      truncate: typeof width === 'boolean' ? (width ? 20 : 0) : expectInteger('truncate', width),
      vertical: expectBoolean('vertical', given.vertical ?? false),
    }
    const batches = this.backend.collect(this.limited(layout.rows + 1), 'show')
    console.log(showText(this.plainSchema, batches, layout, this.sparkSession.settings))
  }

  /** Prints a bar for each partition, with its row count and a few keys. It runs the frame, but collects no rows. */
  showPartitions(n?: number | ShowPartitionsOptions, key?: string | readonly string[] | ShowPartitionsOptions): void {
    const { partitionsText } = require('./show-partitions') as typeof import('./show-partitions')
    console.log(partitionsText(this, keywords<ShowPartitionsOptions>('showPartitions', { n, key })))
  }

  /** Saves the rows to files, a table or a database. */
  get write(): DataFrameWriter {
    return new DataFrameWriter(this.sparkSession, this.plan)
  }

  /** Saves the rows as a table: `df.writeTo('sales').using('parquet').partitionedBy('year').create()`. */
  writeTo(table: string): DataFrameWriterV2 {
    return new DataFrameWriterV2(this.sparkSession, this.plan, expectString('table', table))
  }

  /** Keeps the rows once an action has computed them. */
  cache(): this {
    return this.persist()
  }

  /** `cache`, at a storage level. */
  persist(storageLevel?: StorageLevel | { readonly storageLevel?: StorageLevel }): this {
    const given = keywords<CheckpointOptions>('persist', { storageLevel })
    const level = expectLevel(given.storageLevel ?? StorageLevel.MEMORY_AND_DISK_DESER)
    this.backend.execute({ kind: 'Persist', input: this.plan, level })
    this.#isCached = true
    return this
  }

  /** Frees the kept rows. It always blocks until they are gone. */
  unpersist(blocking?: boolean | { readonly blocking?: boolean }): this {
    keywords<{ blocking: boolean }>('unpersist', { blocking })
    this.backend.execute({ kind: 'Unpersist', input: this.plan })
    this.#isCached = false
    return this
  }

  /** Whether `cache` or `persist` was called on this very frame. */
  get is_cached(): boolean {
    return this.#isCached
  }

  get storageLevel(): StorageLevel {
    const level = this.backend.storageLevelOf(this.plan)
    if (!level) return StorageLevel.NONE
    return new StorageLevel(level.useDisk, level.useMemory, level.useOffHeap, level.deserialized, level.replication)
  }

  /** Computes the rows, and gives a frame that reads them and has no history. */
  checkpoint(eager?: boolean | { readonly eager?: boolean }): DataFrame {
    const given = keywords<CheckpointOptions>('checkpoint', { eager })
    return this.derive(this.backend.checkpoint(this.plan, false, expectBoolean('eager', given.eager ?? true)))
  }

  /** As `checkpoint`, but needs no checkpoint directory. The rows are kept in memory, and spill to disk. */
  localCheckpoint(eager?: boolean | CheckpointOptions, storageLevel?: StorageLevel | CheckpointOptions): DataFrame {
    const given = keywords<CheckpointOptions>('localCheckpoint', { eager, storageLevel })
    if (given.storageLevel) expectLevel(given.storageLevel)
    return this.derive(this.backend.checkpoint(this.plan, true, expectBoolean('eager', given.eager ?? true)))
  }

  /** Names the frame for SQL, in this session. The name must be free. */
  createTempView(name: string): void {
    this.#createView(name, { global: false, replace: false })
  }

  /** Names the frame for SQL, in this session. */
  createOrReplaceTempView(name: string): void {
    this.#createView(name, { global: false, replace: true })
  }

  /** Names the frame `global_temp.name`, in every session. The name must be free. */
  createGlobalTempView(name: string): void {
    this.#createView(name, { global: true, replace: false })
  }

  /** Names the frame `global_temp.name`, in every session. */
  createOrReplaceGlobalTempView(name: string): void {
    this.#createView(name, { global: true, replace: true })
  }

  /** The older name of `createOrReplaceTempView`. */
  registerTempTable(name: string): void {
    this.createOrReplaceTempView(name)
  }

  /** @internal */
  limited(num: number): UnresolvedPlan {
    return { kind: 'Limit', child: this.plan, count: literal(expectInteger('num', num)) }
  }

  #createView(name: string, scope: { global: boolean; replace: boolean }): void {
    this.backend.execute({ kind: 'CreateView', name: expectString('name', name), input: this.plan, ...scope })
  }

  #counted(): UnresolvedPlan {
    const columns = [alias(call('count', literal(1)), 'count')]
    return { kind: 'GroupBy', child: this.plan, grouping: 'plain', keys: [], columns }
  }

  #batchesAsync(plan: UnresolvedPlan, options?: AsyncOptions): Promise<Batch[]> {
    return this.sparkSession.operations.run(options, (signal) => this.backend.collectAsync(plan, signal))
  }

  *#iterate<T>(): IterableIterator<Row & T> {
    for (const batch of this.backend.iterate(this.plan)) yield* this.#toRows<T>([batch])
  }

  #toRows<T>(batches: readonly Batch[]): (Row & T)[] {
    const { settings } = this.sparkSession
    const rows: Row[] = []
    for (const batch of batches) for (const row of rowsFromBatch(this.plainSchema, batch, settings)) rows.push(row)
    return rows as (Row & T)[]
  }
}

function onlyNumber(batches: readonly Batch[]): number {
  const [batch] = batches.filter(({ length }) => length > 0)
  return Number(readerOf(batch.columns[0])(0))
}

function expectLevel(level: unknown): StorageLevel {
  if (level instanceof StorageLevel) return level
  throw wrongType('storageLevel', 'a StorageLevel', level)
}
