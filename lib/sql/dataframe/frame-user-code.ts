import { notImplemented } from '../../data/errors/exceptions'
import type { Row } from '../../data/js/row'
import type { LocalBackend } from '../../planner/local-backend'
import type { RDD } from '../../rdd/rdd'
import { STAR, alias, call } from '../column/column-expressions'
import { expectBoolean, keywords } from '../facade-arguments'
import type { AsyncOptions } from '../session/async-operations'
import type { StructType } from '../types/nested-types'
import { type BatchesFunction, batchFunction } from '../udf'
import type { DataFrame } from './dataframe'
import { FrameActions } from './frame-actions'

export interface MapInArrowOptions {
  readonly schema?: string | StructType
  /** Tasks cannot wait for one another here, so they run as any others do. */
  readonly barrier?: boolean
  /** Not implemented. */
  readonly profile?: never
}

/** The part of `DataFrame` that hands its rows to JavaScript functions. */
export abstract class FrameUserCode extends FrameActions {
  #rdd: RDD<Row> | undefined

  /** The rows as an RDD, in the same partitions, under the settings of the first time that this is read. */
  get rdd(): RDD<Row> {
    return (this.#rdd ??= this.#newRdd())
  }

  /** Each row as JSON text. */
  toJSON(use_unicode?: boolean | { readonly use_unicode?: boolean }): RDD<string> {
    // `JSON.stringify` calls any method of this name, with the key that it is writing.
    if (typeof use_unicode === 'string')
      throw notImplemented('JSON.stringify of a DataFrame', 'Collect its rows first.')
    if (keywords<{ use_unicode: boolean }>('toJSON', { use_unicode }).use_unicode === false) {
      throw notImplemented('toJSON with use_unicode: false', 'Encode the strings with Buffer.from.')
    }
    return this.project([alias(call('to_json', call('struct', STAR)), 'value')]).rdd.map((row) => row[0] as string)
  }

  /** Calls `f` on each row, on the thread pool. */
  foreach<T = unknown>(f: (row: Row & T) => unknown): void {
    this.#rows<T>().foreach(f)
  }

  /** Calls `f` once for each partition, with its rows. */
  foreachPartition<T = unknown>(f: (rows: IterableIterator<Row & T>) => unknown): void {
    this.#rows<T>().foreachPartition(f)
  }

  /** `foreach` without blocking the event loop. An async `f` runs on the calling thread, and is awaited. */
  async foreachAsync<T = unknown>(f: (row: Row & T) => unknown, options?: AsyncOptions): Promise<void> {
    await this.sparkSession.operations.run(options, async (signal) =>
      (await this.#rowsAsync<T>(signal)).foreachAsync(f, signal),
    )
  }

  /** `foreachPartition` without blocking the event loop. An async `f` runs on the calling thread, and is awaited. */
  async foreachPartitionAsync<T = unknown>(
    f: (rows: IterableIterator<Row & T>) => unknown,
    options?: AsyncOptions,
  ): Promise<void> {
    await this.sparkSession.operations.run(options, async (signal) =>
      (await this.#rowsAsync<T>(signal)).foreachPartitionAsync(f, signal),
    )
  }

  /** Maps each partition's Arrow record batches to batches of `schema`. `func` is usually a generator. */
  mapInArrow(
    func: BatchesFunction,
    schema: string | StructType | MapInArrowOptions,
    barrier?: boolean | MapInArrowOptions,
  ): DataFrame {
    const given = keywords<MapInArrowOptions>('mapInArrow', { schema, barrier }, { extra: ['profile'] })
    if (given.profile !== undefined)
      throw notImplemented('A resource profile', 'Every task runs on a thread of this process.')
    expectBoolean('barrier', given.barrier ?? false)
    return this.derive({ kind: 'MapBatches', child: this.plan, udf: batchFunction(func, given.schema) })
  }

  #rows<T>(): RDD<Row & T> {
    return this.rdd as RDD<Row & T>
  }

  async #rowsAsync<T>(signal: AbortSignal): Promise<RDD<Row & T>> {
    const { sparkContext } = this.sparkSession
    this.#rdd ??= sparkContext.rddOf(
      await lineages().frameLineageAsync(this.#query(), sparkContext.runtime.runner, signal),
    )
    return this.#rows<T>()
  }

  #newRdd(): RDD<Row> {
    if (this.sparkSession.engine.remote)
      return (require('./remote-rdd') as typeof import('./remote-rdd')).remoteRdd(this)
    const { sparkContext } = this.sparkSession
    return sparkContext.rddOf(lineages().frameLineage(this.#query(), sparkContext.runtime.runner))
  }

  /** A session that has a SparkContext is a local one. */
  #query(): import('../../execution/user-code/frame-lineage').FrameQuery {
    const backend = this.backend as LocalBackend
    const [query, analyzed] = [backend.newQuery(), backend.analyze(this.plan)]
    return { schema: this.plainSchema, context: query.context, plan: () => query.plan(analyzed) }
  }
}

function lineages(): typeof import('../../execution/user-code/frame-lineage') {
  return require('../../execution/user-code/frame-lineage')
}
