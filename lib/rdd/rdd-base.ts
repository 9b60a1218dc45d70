import { SparkException, UnsupportedOperationException, notImplemented } from '../data/errors/exceptions'
import { INSPECT } from '../data/js/printable'
import { host } from '../host/index'
import { IS_RDD } from './context-owner'
import { debugString, describeNode } from './debug-string'
import { type Transform, type TransformTraits, transformLineage } from './engine/narrow'
import type { Lineage, Partitioner, RddNode } from './engine/rdd-node'
import { shuffleKeyOf } from './engine/shuffle'
import type { RDD } from './rdd'
import { type Optional, readOptions, wrongType } from './rdd-arguments'
import type { RddRuntime } from './runtime'
import type { SparkContext } from './spark-context'
import { StorageLevel } from './storage-level'

const { join } = host.paths

/** Accepts any value. Its only effect is that TypeScript reads `[word, 1]` as a pair, not as a mixed array. */
export type Element = [Element, ...Element[]] | NonNullable<unknown> | null | undefined | void

type Blocking = Optional<{ blocking?: boolean }, ['blocking']>

/** What an RDD is, and how it is kept. */
export abstract class RDDBase<T> {
  /** The context that made this RDD. */
  readonly context: SparkContext
  /** @internal */
  readonly node: RddNode<T>

  /** @internal */
  constructor(context: SparkContext, lineage: Lineage<T>) {
    this.context = context
    this.node = context.runtime.newNode(lineage)
  }

  /** The older name of `context`. */
  get ctx(): SparkContext {
    return this.context
  }

  /** How keys are placed, if that is known. An operation that needs the same placing then skips its shuffle. */
  get partitioner(): Partitioner | null {
    return this.node.lineage.partitioner ?? null
  }

  get is_cached(): boolean {
    return !this.node.storageLevel.equals(StorageLevel.NONE)
  }

  /** Whether a checkpoint has been asked for. `isCheckpointed()` says whether it has been made. */
  get is_checkpointed(): boolean {
    return this.node.checkpoint?.folder !== undefined
  }

  /** Unique within the context. */
  id(): number {
    return this.node.id
  }

  name(): string | null {
    return this.node.name ?? null
  }

  setName(name: string): this {
    if (typeof name !== 'string') throw wrongType('name', 'a string', name)
    this.node.name = name
    return this
  }

  getNumPartitions(): number {
    return this.node.numPartitions
  }

  /** Keeps each partition once it has been computed. */
  cache(): this {
    return this.persist()
  }

  /** As `cache`, with a level that `getStorageLevel` reports. The level cannot change until `unpersist`. */
  persist(...args: Optional<{ storageLevel?: StorageLevel }, ['storageLevel']>): this {
    const { storageLevel = StorageLevel.MEMORY_ONLY } = readOptions<{ storageLevel?: unknown }>(
      'persist',
      args,
      'storageLevel',
    )
    if (!(storageLevel instanceof StorageLevel)) throw wrongType('storageLevel', 'a StorageLevel', storageLevel)
    if (this.node.checkpoint && !this.is_checkpointed && this.is_cached) return this
    if (this.is_cached && !storageLevel.equals(this.node.storageLevel)) {
      const message = `The RDD is already persisted as ${this.node.storageLevel}. Call unpersist() first.`
      throw new UnsupportedOperationException('CANNOT_CHANGE_STORAGE_LEVEL', message)
    }
    if (!this.is_cached) this.runtime.uncacheWhenDropped(this.node)
    this.node.storageLevel = storageLevel
    return this
  }

  /** Frees the kept partitions, always before it returns. */
  unpersist(...args: Blocking): this {
    readOptions('unpersist', args, 'blocking' as never)
    this.node.storageLevel = StorageLevel.NONE
    this.runtime.uncache(this.node.cached)
    return this
  }

  getStorageLevel(): StorageLevel {
    return this.node.storageLevel
  }

  /** Has the next job save this RDD under the checkpoint folder, and forget how it was made. */
  checkpoint(): void {
    const root = this.runtime.checkpointFolder
    if (root === undefined)
      throw new SparkException('CHECKPOINT_DIRECTORY_NOT_SET', 'Call sc.setCheckpointDir() before checkpoint().')
    this.node.checkpoint ??= { folder: join(root, `rdd-${this.id()}`), done: false }
  }

  /** Has the next job keep every partition, within the memory budget rather than in a folder. */
  localCheckpoint(): void {
    if (this.isCheckpointed()) return
    if (!this.is_cached) this.persist(StorageLevel.MEMORY_AND_DISK_DESER)
    this.node.checkpoint = { done: false }
  }

  isCheckpointed(): boolean {
    return this.node.checkpoint?.done === true
  }

  isLocallyCheckpointed(): boolean {
    return this.node.checkpoint !== undefined && !this.is_checkpointed
  }

  getCheckpointFile(): string | null {
    return this.isCheckpointed() && this.is_checkpointed ? `file:${this.node.checkpoint?.folder}` : null
  }

  /** Frees the shuffle output that earlier jobs left for this RDD, down to any persisted ancestor. */
  cleanShuffleDependencies(...args: Blocking): void {
    readOptions('cleanShuffleDependencies', args, 'blocking' as never)
    const nodes = new Set<RddNode<unknown>>([this.node])
    for (const { lineage } of nodes) {
      this.runtime.forgetShuffle(shuffleKeyOf(lineage) ?? lineage)
      for (const parent of lineage.parents) if (parent.storageLevel.equals(StorageLevel.NONE)) nodes.add(parent)
    }
  }

  /** The lineage, indented at each shuffle. */
  toDebugString(): string {
    return debugString(this.node)
  }

  toString(): string {
    return describeNode(this.node)
  }

  /** Always `null`: there are no executors to ask resources for. */
  getResourceProfile(): null {
    return null
  }

  /** Not implemented. */
  withResources(..._args: unknown[]): never {
    throw notImplemented('RDD.withResources', 'Every task runs on a thread of this process.')
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }

  /** @internal */
  get [IS_RDD](): true {
    return true
  }

  /** @internal */
  get runtime(): RddRuntime {
    return this.context.runtime
  }

  /** @internal */
  derive<U>(lineage: Lineage<U>): RDD<U> {
    return this.context.rddOf(lineage)
  }

  /** @internal The transform travels to the workers, so it must not mention `this`. */
  transform<U>(label: string, transform: Transform<T, U>, traits: TransformTraits = {}): RDD<U> {
    return this.derive(transformLineage(label, this.node, transform, traits))
  }
}
