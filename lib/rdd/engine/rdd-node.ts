import type { BlockSet, Job, TaskContext } from '../../scheduler/job'
import { StorageLevel } from '../storage-level'
import type { Elements } from './elements'

/** Runs inside a task, on any thread. It travels as a closure, so it must capture neither `this` nor a node. */
export type Compute<T> = (partition: number, task: TaskContext) => Elements<T>

/** The last thing that a stage does with a partition. */
export type Consume<T, Result> = (elements: Elements<T>, task: TaskContext) => Result

export interface Partitioner {
  readonly numPartitions: number
  readonly partitionFunc: (key: never) => number | bigint
}

/** How an RDD's elements come about. */
export interface Lineage<T> {
  /** For people: the method that made it. */
  readonly label: string
  readonly numPartitions: number
  readonly parents: readonly RddNode<unknown>[]
  readonly partitioner?: Partitioner
  /** The size of PySpark's batches, where it is fixed. It decides the order of `cartesian` and `repartition`. */
  readonly batchSize?: number
  readonly isShuffle?: boolean
  readonly runsUserCode?: boolean
  /** Runs the stages that these partitions wait for, and says how to compute them. */
  plan(partitions: readonly number[], stage: StagePlan): Job<Compute<T>> | Compute<T>
}

/** The stage that a lineage is adding itself to. */
export interface StagePlan {
  /** Whether its tasks call a function of the user's. */
  runsUserCode: boolean
  input<T>(parent: RddNode<T>, partitions: readonly number[]): Job<Compute<T>>
  /** The output of a shuffle, which is written unless it is there already. `key` identifies it. */
  shuffle<T>(key: object, parent: RddNode<T>, numPartitions: number, write: Consume<T, void>): Job<BlockSet>
  /** Runs a job only the first time that this job asks for `key`. */
  once<T>(key: object, job: () => Job<T>): Job<T>
  /** Declares what the tasks will work through. */
  reads(bytes: number, sets?: readonly BlockSet[]): void
}

/** An RDD as the engine sees it: its lineage, and what has been asked to be kept of it. */
export class RddNode<T> {
  name: string | undefined
  storageLevel = StorageLevel.NONE
  /** By partition. The map outlives the node, so that its blocks can be freed. */
  readonly cached = new Map<number, BlockSet>()
  checkpoint: { readonly folder?: string; done: boolean } | undefined

  constructor(
    readonly id: number,
    /** A checkpoint replaces it. */
    public lineage: Lineage<T>,
  ) {}

  get numPartitions(): number {
    return this.lineage.numPartitions
  }

  get allPartitions(): number[] {
    return Array.from({ length: this.numPartitions }, (_, i) => i)
  }
}

export function samePartitioner(a: Partitioner | undefined, b: Partitioner | undefined): boolean {
  return a !== undefined && a.numPartitions === b?.numPartitions && a.partitionFunc === b.partitionFunc
}
