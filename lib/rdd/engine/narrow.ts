import { unwatched } from '../../scheduler/closure/index'
import type { Job, TaskContext } from '../../scheduler/job'
import { badValue } from '../rdd-arguments'
import { type Elements, batchesOf, fromIterable } from './elements'
import { type Compute, type Lineage, type RddNode, type StagePlan, samePartitioner } from './rdd-node'

/** Turns one partition's elements into another's. Like a `Compute`, it travels to the workers. */
export type Transform<T, U> = (input: Elements<T>, partition: number, task: TaskContext) => Elements<U>

export interface TransformTraits {
  readonly preservesPartitioning?: boolean
  /** True unless it is known to call only our own functions, and those that `isQuick` passes. */
  readonly runsUserCode?: boolean
}

export function transformLineage<T, U>(
  label: string,
  parent: RddNode<T>,
  transform: Transform<T, U>,
  { preservesPartitioning, runsUserCode = true }: TransformTraits,
): Lineage<U> {
  return {
    label,
    numPartitions: parent.numPartitions,
    parents: [parent],
    partitioner: preservesPartitioning ? parent.lineage.partitioner : undefined,
    runsUserCode,
    *plan(partitions, stage) {
      const input = yield* stage.input(parent, partitions)
      return (partition, task) => transform(input(partition, task), partition, task)
    },
  }
}

/** A parent's position among the parents, and one of its partitions. */
type Piece = readonly [parent: number, partition: number]

/** Lists the parents' partitions in turn, or joins those of the same index if all are partitioned alike. */
export function unionLineage<T>(parents: readonly RddNode<T>[]): Lineage<T> {
  const filled = [...parents.keys()].filter((i) => parents[i].numPartitions > 0)
  const partitioner = parents[filled[0]]?.lineage.partitioner
  const isAligned =
    filled.length > 0 && filled.every((i) => samePartitioner(partitioner, parents[i].lineage.partitioner))
  const pieces = isAligned
    ? parents[filled[0]].allPartitions.map((partition) => filled.map((i): Piece => [i, partition]))
    : filled.flatMap((i) => parents[i].allPartitions.map((partition): Piece[] => [[i, partition]]))
  return { ...regroupedLineage('union', parents, pieces), partitioner: isAligned ? partitioner : undefined }
}

/** Each partition takes a run of neighbours, as in Spark when no partition prefers a host. */
export function coalesceLineage<T>(parent: RddNode<T>, wanted: number): Lineage<T> {
  const count = Math.min(wanted, parent.numPartitions)
  const all = parent.allPartitions.map((partition): Piece => [0, partition])
  const startOf = (group: number): number => Math.floor((group * all.length) / count)
  return regroupedLineage(
    'coalesce',
    [parent],
    Array.from({ length: count }, (_, i) => all.slice(startOf(i), startOf(i + 1))),
  )
}

function regroupedLineage<T>(label: string, parents: readonly RddNode<T>[], pieces: readonly Piece[][]): Lineage<T> {
  const sizes = new Set(parents.map((parent) => parent.lineage.batchSize))
  const batchSize = sizes.size === 1 ? parents[0].lineage.batchSize : undefined
  const keepsBatches = sizes.size === 1
  return {
    label,
    numPartitions: pieces.length,
    parents,
    batchSize,
    *plan(partitions, stage) {
      const inputs = yield* planInputs(
        parents,
        partitions.flatMap((partition) => pieces[partition]),
        stage,
      )
      const table = unwatched(pieces)
      return (partition, task) => {
        const parts = table.value[partition].map(
          ([parent, index]) =>
            () =>
              inputs[parent](index, task),
        )
        return concatenate(parts, keepsBatches, batchSize)
      }
    },
  }
}

function* planInputs<T>(parents: readonly RddNode<T>[], needed: readonly Piece[], stage: StagePlan): Job<Compute<T>[]> {
  const wanted = parents.map(() => new Set<number>())
  for (const [parent, partition] of needed) wanted[parent].add(partition)
  const inputs: Compute<T>[] = []
  for (const [i, parent] of parents.entries())
    if (wanted[i].size > 0) inputs[i] = yield* stage.input(parent, [...wanted[i]])
  return inputs
}

export function concatenate<T>(
  parts: readonly (() => Elements<T>)[],
  keepsBatches: boolean,
  batchSize?: number,
): Elements<T> {
  function* batches(): Iterable<readonly T[]> {
    for (const part of parts) yield* batchesIn(part(), batchSize)
  }
  return {
    *[Symbol.iterator]() {
      for (const part of parts) yield* part()
    },
    each: (sink) => parts.forEach((part) => part().each(sink)),
    batches: keepsBatches ? batches : undefined,
  }
}

export function batchesIn<T>(elements: Elements<T>, batchSize: number | undefined): Iterable<readonly T[]> {
  return elements.batches?.() ?? batchesOf(elements, batchSize)
}

export function cartesianLineage<T, U>(left: RddNode<T>, right: RddNode<U>): Lineage<[T, U]> {
  const width = right.numPartitions
  const [leftSize, rightSize] = [left.lineage.batchSize, right.lineage.batchSize]
  return {
    label: 'cartesian',
    numPartitions: left.numPartitions * width,
    parents: [left, right],
    // Its output may be far larger than its input, so it is given the threads as a user's function would be.
    runsUserCode: true,
    *plan(partitions, stage) {
      const lefts = yield* stage.input(left, [...new Set(partitions.map((index) => Math.floor(index / width)))])
      const rights = yield* stage.input(right, [...new Set(partitions.map((index) => index % width))])
      return (partition, task) => {
        const outer = batchesIn(lefts(Math.floor(partition / width), task), leftSize)
        return fromIterable(products(outer, [...batchesIn(rights(partition % width, task), rightSize)], task))
      }
    },
  }
}

/** PySpark pairs batch with batch, and only then their items. */
export function* products<T, U>(
  lefts: Iterable<readonly T[]>,
  rights: (readonly U[])[],
  task: TaskContext,
): Iterable<[T, U]> {
  for (const leftBatch of lefts) {
    task.checkCancelled()
    for (const rightBatch of rights) for (const a of leftBatch) for (const b of rightBatch) yield [a, b]
  }
}

export function zipLineage<T, U>(left: RddNode<T>, right: RddNode<U>): Lineage<[T, U]> {
  if (left.numPartitions !== right.numPartitions) {
    throw badValue(`zip needs RDDs with as many partitions, not ${left.numPartitions} and ${right.numPartitions}.`)
  }
  return {
    label: 'zip',
    numPartitions: left.numPartitions,
    parents: [left, right],
    *plan(partitions, stage) {
      const lefts = yield* stage.input(left, partitions)
      const rights = yield* stage.input(right, partitions)
      return (partition, task) => fromIterable(zipped(lefts(partition, task), rights(partition, task)))
    },
  }
}

export function* zipped<T, U>(left: Iterable<T>, right: Iterable<U>): Iterable<[T, U]> {
  const uneven = (): Error => badValue('zip needs RDDs with as many elements in each partition.')
  const others = right[Symbol.iterator]()
  try {
    for (const element of left) {
      const other = others.next()
      if (other.done) throw uneven()
      yield [element, other.value]
    }
    if (!others.next().done) throw uneven()
  } finally {
    others.return?.()
  }
}
