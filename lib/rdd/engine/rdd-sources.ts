import { ElementEncoder, SharedObjectLog, unwatched } from '../../scheduler/closure/index'
import type { TaskContext } from '../../scheduler/job'
import { BLOCK_BYTES, decodeBlocks } from './element-blocks'
import { fromChunks } from './elements'
import type { Lineage } from './rdd-node'

const MAX_BATCH = 1024
/** Below this, copying a block to each thread costs less than allocating shared memory. */
const SHARED_MEMORY_BYTES = 2 ** 14

/** PySpark cuts the items into batches and deals those out, so 10 items in 4 slices give 2, 2, 2 and 4. */
export function collectionLineage<T>(items: readonly T[], numSlices: number): Lineage<T> {
  const batchSize = Math.max(1, Math.min(Math.floor(items.length / numSlices), MAX_BATCH))
  const batches = Math.ceil(items.length / batchSize)
  const startOf = (slice: number): number =>
    Math.min(items.length, batchSize * Math.floor((slice * batches) / numSlices))
  // The items are encoded now, so that neither the program nor a task can change them afterwards.
  const log = new SharedObjectLog()
  const encoder = new ElementEncoder(log)
  const slices = Array.from({ length: numSlices }, (_, slice) => {
    const blocks: Uint8Array[] = []
    for (let i = startOf(slice), end = startOf(slice + 1); i < end; i++) {
      encoder.add(items[i])
      if (encoder.size >= BLOCK_BYTES || i === end - 1) blocks.push(encoder.finish(encoder.size >= SHARED_MEMORY_BYTES))
    }
    return blocks
  })
  return encodedLineage(slices, [...log.used], batchSize)
}

function encodedLineage<T>(slices: readonly Uint8Array[][], shared: readonly object[], batchSize: number): Lineage<T> {
  const data = unwatched({ slices, shared })
  return {
    label: 'parallelize',
    numPartitions: slices.length,
    parents: [],
    batchSize,
    plan(partitions, stage) {
      for (const partition of partitions) for (const block of slices[partition]) stage.reads(block.length)
      return (partition, task) => fromChunks(counted(decodeBlocks<T>(data.value.slices[partition], task), task))
    },
  }
}

export function rangeLineage(start: number, end: number, step: number, numSlices: number): Lineage<number> {
  const size = Math.max(0, Math.ceil((end - start) / step))
  return {
    label: 'range',
    numPartitions: numSlices,
    parents: [],
    plan(partitions, stage) {
      stage.reads((8 * size * partitions.length) / numSlices)
      return (partition, task) => {
        const [from, to] = [partition, partition + 1].map((slice) => Math.floor((slice * size) / numSlices))
        return fromChunks(counted(rangeChunks(start + from * step, step, to - from), task))
      }
    },
  }
}

export function* rangeChunks(start: number, step: number, size: number): Iterable<number[]> {
  for (let done = 0; done < size; done += MAX_BATCH) {
    const chunk: number[] = []
    for (let i = done; i < Math.min(size, done + MAX_BATCH); i++) chunk.push(start + i * step)
    yield chunk
  }
}

/** Every source goes through this, so that its task reports its input and can be cancelled. */
export function* counted<T>(chunks: Iterable<readonly T[]>, task: TaskContext): Iterable<readonly T[]> {
  for (const chunk of chunks) {
    task.checkCancelled()
    task.count('inputRows', chunk.length)
    yield chunk
  }
}
