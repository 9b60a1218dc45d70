import { codeOf } from '../../host/index'
import {
  ORIGINALS,
  type UserStageOutcome,
  decodeElements,
  runUserStage,
  unwatched,
} from '../../scheduler/closure/index'
import type { BlockSet, Job, Stage, TaskContext } from '../../scheduler/job'
import { StorageLevel } from '../storage-level'
import { encodeBlocks, readBlocks, writeBlock } from './element-blocks'
import type { Elements } from './elements'
import type { KeptShuffles } from './kept-shuffles'
import type { Compute, Consume, Lineage, RddNode, StagePlan } from './rdd-node'

/** What a job needs of its context. */
export interface JobServices {
  /** Absent when the job belongs to a DataFrame, whose shuffles end with it. */
  readonly shuffles?: KeptShuffles
  release(set: BlockSet): void
  /** Saves every partition under a folder, and gives the lineage that reads them back. */
  saveCheckpoint<T>(job: JobPlan, node: RddNode<T>, folder: string): Job<Lineage<T>>
}

export interface StageRequest<T, Result> {
  readonly node: RddNode<T>
  readonly partitions: readonly number[]
  readonly consume: Consume<T, Result>
  readonly writes?: Stage['writes']
  /** Whether `consume` calls a user's function. */
  readonly runsUserCode?: boolean
  /** Computes the node from its lineage: the stage is the one that fills its cache or its checkpoint. */
  readonly fresh?: boolean
}

/** Cuts one job's lineage into stages, and runs each when the ones that it reads are done. */
export class JobPlan {
  readonly services: JobServices
  readonly #results = new Map<object, unknown>()
  readonly #enteredShuffles: object[] = []

  constructor(services: JobServices) {
    this.services = services
  }

  *runStage<T, Result>(request: StageRequest<T, Result>): Job<UserStageOutcome & { results: readonly Result[] }> {
    const { node, partitions, consume, writes } = request
    const stage = new StageBuilder(this)
    const compute = yield* request.fresh ? stage.compute(node, partitions) : stage.input(node, partitions)
    const outcome = yield* runUserStage({
      name: stage.name,
      code: codeOf('rdd-tasks', 'rddTasks'),
      payload: { compute, consume },
      tasks: partitions.map((partition) => ({ partition })),
      reads: [...stage.sets],
      writes,
      estimatedBytes: stage.bytes,
      runsUserCode: stage.runsUserCode || request.runsUserCode === true,
    })
    return outcome as UserStageOutcome & { results: readonly Result[] }
  }

  /** The elements of the partitions, in their order. */
  *collect<T>(node: RddNode<T>, partitions: readonly number[] = node.allPartitions): Job<T[]> {
    const outcome = yield* this.runStage({ node, partitions, consume: resultBlocks })
    const elements: T[] = []
    for (const block of outcome.results.flat()) {
      for (const element of decodeElements<T>(block, ORIGINALS)) elements.push(element)
    }
    return elements
  }

  *once<T>(key: object, job: () => Job<T>): Job<T> {
    if (!this.#results.has(key)) this.#results.set(key, yield* job())
    return this.#results.get(key) as T
  }

  *shuffle<T>(key: object, node: RddNode<T>, numPartitions: number, consume: Consume<T, void>): Job<BlockSet> {
    const { shuffles } = this.services
    let set = (this.#results.get(key) as BlockSet | undefined) ?? shuffles?.enter(key)
    if (!set) {
      const writes = { numPartitions, purpose: 'shuffle', keep: shuffles !== undefined } as const
      const { written } = yield* this.runStage({ node, partitions: node.allPartitions, consume, writes })
      set = (shuffles?.enter(key, written) ?? written) as BlockSet
    }
    if (!this.#results.has(key)) this.#enteredShuffles.push(key)
    this.#results.set(key, set)
    return set
  }

  /** Lets go of the shuffles that the job used. A failed job leaves none behind. */
  end(succeeded: boolean): void {
    const { shuffles } = this.services
    shuffles?.leave(this.#enteredShuffles)
    if (!succeeded) for (const key of this.#enteredShuffles) shuffles?.forget(key)
  }
}

/** Gathers what one stage reads while its lineages plan themselves. */
export class StageBuilder implements StagePlan {
  readonly sets = new Set<BlockSet>()
  bytes = 0
  runsUserCode = false
  readonly #labels: string[] = []
  readonly #job: JobPlan

  constructor(job: JobPlan) {
    this.#job = job
  }

  get name(): string {
    const labels = this.#labels
    return (labels.length > 8 ? [...labels.slice(0, 4), '…', ...labels.slice(-3)] : labels).join(', ')
  }

  *input<T>(node: RddNode<T>, partitions: readonly number[]): Job<Compute<T>> {
    const { checkpoint } = node
    if (checkpoint?.done === false) {
      if (checkpoint.folder === undefined) yield* this.#fillCache(node, node.allPartitions)
      else node.lineage = yield* this.#job.services.saveCheckpoint(this.#job, node, checkpoint.folder)
      checkpoint.done = true
    }
    if (node.storageLevel.equals(StorageLevel.NONE)) return yield* this.compute(node, partitions)
    const sets = yield* this.#fillCache(node, partitions)
    this.#labels.push(`cached ${node.name ?? node.lineage.label}`)
    for (const [partition, set] of sets) this.reads(set.bytes[partition], [set])
    return cacheReader(sets)
  }

  *compute<T>({ lineage }: RddNode<T>, partitions: readonly number[]): Job<Compute<T>> {
    const planned = lineage.plan(partitions, this)
    const compute = typeof planned === 'function' ? planned : yield* planned
    if (lineage.label !== this.#labels.at(-1)) this.#labels.push(lineage.label)
    this.runsUserCode ||= lineage.runsUserCode === true
    return compute
  }

  shuffle<T>(key: object, parent: RddNode<T>, numPartitions: number, write: Consume<T, void>): Job<BlockSet> {
    return this.#job.shuffle(key, parent, numPartitions, write)
  }

  once<T>(key: object, job: () => Job<T>): Job<T> {
    return this.#job.once(key, job)
  }

  reads(bytes: number, sets: readonly BlockSet[] = []): void {
    this.bytes += bytes
    for (const set of sets) this.sets.add(set)
  }

  /** As in Spark, a partition is cached when a job first needs it, so `take(1)` computes only the first. */
  *#fillCache<T>(node: RddNode<T>, partitions: readonly number[]): Job<Map<number, BlockSet>> {
    const isMissing = (partition: number): boolean => !node.cached.has(partition)
    for (let missing; (missing = [...new Set(partitions)].filter(isMissing)).length > 0;) {
      const writes = { numPartitions: node.numPartitions, purpose: 'cache' } as const
      const outcome = yield* this.#job.runStage({
        node,
        partitions: missing,
        consume: cacheBlocks,
        writes,
        fresh: true,
      })
      // A job running beside this one may have got there first.
      const wanted = missing.filter(isMissing)
      if (wanted.length === 0) this.#job.services.release(outcome.written as BlockSet)
      for (const partition of wanted) node.cached.set(partition, outcome.written as BlockSet)
    }
    return new Map(partitions.map((partition) => [partition, node.cached.get(partition) as BlockSet]))
  }
}

function cacheReader<T>(cached: ReadonlyMap<number, BlockSet>): Compute<T> {
  const sets = unwatched(cached)
  return (partition, task) => readBlocks(task.read(sets.value.get(partition) as BlockSet, partition), task)
}

export function cacheBlocks(elements: Elements<unknown>, task: TaskContext): void {
  encodeBlocks(elements, (block, count) => writeBlock(task, task.partition, block, count))
}

export function resultBlocks(elements: Elements<unknown>, task: TaskContext): Uint8Array[] {
  const blocks: Uint8Array[] = []
  encodeBlocks(elements, (block, count) => {
    task.growResult(block.length)
    task.count('outputRows', count)
    blocks.push(block)
  })
  return blocks
}
