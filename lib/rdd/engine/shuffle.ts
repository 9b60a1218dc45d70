import { XorShiftRandom } from '../../data/random/jvm-random'
import { floorModulo } from '../../data/values/long'
import { unwatched } from '../../scheduler/closure/index'
import type { TaskContext } from '../../scheduler/job'
import { portable_hash } from '../portable-hash'
import { hashPartition } from '../python/python-hash'
import { wrongType } from '../rdd-arguments'
import { BlockRouter, readBlocks, writeBlock } from './element-blocks'
import { type Elements, type Pair, asPair, batchesOf, fromBatches } from './elements'
import { batchesIn } from './narrow'
import type { Consume, Lineage, Partitioner, RddNode } from './rdd-node'

/** `repartition` moves elements in batches of this many, which is why a small RDD may leave partitions empty. */
const REPARTITION_BATCH = 10

/** Stands for the lineage in the kept shuffles, without keeping it and its parents alive. */
const shuffleKeys = new WeakMap<object, object>()

export function shuffleKeyOf(lineage: object): object | undefined {
  return shuffleKeys.get(lineage)
}

export function partitionByLineage<K, V>(
  label: string,
  parent: RddNode<Pair<K, V>>,
  partitioner: Partitioner,
): Lineage<[K, V]> {
  const write: Consume<Pair<K, V>, void> = (pairs, task) => writePairs(pairs, partitioner, task)
  return shuffleLineage(
    { label, partitioner, numPartitions: partitioner.numPartitions },
    parent,
    write,
    (pairs) => pairs as Elements<[K, V]>,
  )
}

export function repartitionLineage<T>(parent: RddNode<T>, numPartitions: number): Lineage<T> {
  const keepsBatches = parent.lineage.batchSize === REPARTITION_BATCH
  const write: Consume<T, void> = (elements, task) => dealBatches(elements, keepsBatches, numPartitions, task)
  const traits = { label: 'repartition', numPartitions, batchSize: REPARTITION_BATCH }
  return shuffleLineage(traits, parent, write, (batches) => fromBatches(batches as Elements<T[]>))
}

function shuffleLineage<T, U>(
  traits: Omit<Lineage<U>, 'plan' | 'parents'>,
  parent: RddNode<T>,
  write: Consume<T, void>,
  unpack: (written: Elements<unknown>) => Elements<U>,
): Lineage<U> {
  const key = {}
  const lineage: Lineage<U> = {
    ...traits,
    parents: [parent],
    isShuffle: true,
    *plan(partitions, stage) {
      const set = yield* stage.shuffle(key, parent, traits.numPartitions, write)
      stage.reads(
        partitions.reduce((sum, partition) => sum + set.bytes[partition], 0),
        [set],
      )
      const blocks = unwatched(set)
      return (partition, task) => unpack(readBlocks(task.read(blocks.value, partition), task))
    },
  }
  shuffleKeys.set(lineage, key)
  return lineage
}

export function partitionOf({ numPartitions, partitionFunc }: Partitioner, key: unknown): number {
  if (partitionFunc === portable_hash) return hashPartition(key, numPartitions)
  const result: unknown = partitionFunc(key as never)
  if (typeof result === 'bigint' || Number.isInteger(result)) return floorModulo(result as number, numPartitions)
  if (typeof result === 'boolean') return Number(result) % numPartitions
  throw wrongType('What partitionFunc returns', 'a whole number', result)
}

export function writePairs<K, V>(pairs: Elements<Pair<K, V>>, partitioner: Partitioner, task: TaskContext): void {
  const router = new BlockRouter((partition, block, count) => writeBlock(task, partition, block, count))
  pairs.each((element) => {
    const pair = asPair(element)
    router.add(partitionOf(partitioner, pair[0]), pair)
  })
  router.flush()
}

/** Round-robin, from a start that the partition's index seeds. */
export function dealBatches<T>(
  elements: Elements<T>,
  keepsBatches: boolean,
  numPartitions: number,
  task: TaskContext,
): void {
  const rows = new Map<number, number>()
  const router = new BlockRouter((partition, block) => {
    writeBlock(task, partition, block, rows.get(partition) as number)
    rows.delete(partition)
  })
  let position = new XorShiftRandom(task.partition).nextInt(numPartitions)
  for (const batch of keepsBatches ? batchesIn(elements, REPARTITION_BATCH) : batchesOf(elements, REPARTITION_BATCH)) {
    position = (position + 1) % numPartitions
    rows.set(position, (rows.get(position) ?? 0) + batch.length)
    router.add(position, batch)
  }
  router.flush()
}
