import { LONG } from '../../data/types/data-types'
import { toLong, writeInt64, type Long } from '../../data/values/long'
import { decodeBatch } from '../../data/vectors/batch-codec'
import { BATCH_ROWS, type Batch } from '../../data/vectors/vector'
import { lazy } from '../../host/index'
import type {
  CheckpointScan,
  LocalTableScan,
  RangeExec,
  ShuffleRead,
  ShuffleSlice,
  SourceScan,
} from '../../plan/physical'
import type { TaskContext } from '../../scheduler/job'
import { coalesced, slicesOf, typesOf } from '../batches'
import type { Operator, StageEnvironment } from '../operator'
import { readCheckpointFile } from './checkpoint-files'

const formats = lazy<typeof import('../../formats/index')>(() => require('../../formats/index'))

export function openLocalTableScan({ batch, slices }: LocalTableScan): Operator {
  const starts = [0]
  for (const rows of slices) starts.push(starts[starts.length - 1] + rows)
  return (partition, task) => counted(slicesOf(batch, starts[partition], starts[partition + 1]), task)
}

export function openSourceScan({ format, request, partitions }: SourceScan, env: StageEnvironment): Operator {
  const { openScan } = formats()
  const scan = openScan(format, request, env.stage)
  return function* (partition, task) {
    for (const batch of scan(partitions[partition], task, env.state)) {
      task.checkCancelled()
      if (batch.length > 0) yield batch
    }
    env.state.inputFile = undefined
  }
}

export function rangeLength({ start, end, step }: RangeExec): bigint {
  const [distance, stride] = step > 0 ? [end - start, step] : [start - end, -step]
  return distance <= 0 ? 0n : (distance + stride - 1n) / stride
}

/** Which of the range's elements a partition holds, as Spark slices it. */
export function rangeSlice(plan: RangeExec, partition: number): [start: bigint, end: bigint] {
  const edge = (index: number): bigint => (BigInt(index) * rangeLength(plan)) / BigInt(plan.numPartitions)
  return [edge(partition), edge(partition + 1)]
}

export function openRange(plan: RangeExec): Operator {
  function* batchesOf(partition: number): Iterable<Batch> {
    const [start, end] = rangeSlice(plan, partition)
    for (let at = start; at < end; at += BigInt(BATCH_ROWS)) {
      const length = Math.min(Number(end - at), BATCH_ROWS)
      const values = progression(toLong(plan.start + at * plan.step), toLong(plan.step), length)
      yield { length, columns: plan.output.map(() => ({ kind: 'fixed', type: LONG, length, validity: null, values })) }
    }
  }
  return (partition, task) => counted(batchesOf(partition), task)
}

/** 64-bit addition on pairs of words. */
export function progression(first: Long, step: Long, length: number): Int32Array {
  const words = new Int32Array(2 * length)
  writeInt64(words, 0, step)
  const [stepLow, stepHigh] = [words[0], words[1]]
  writeInt64(words, 0, first)
  for (let at = 2; at < words.length; at += 2) {
    const low = (words[at - 2] + stepLow) | 0
    words[at] = low
    words[at + 1] = words[at - 1] + stepHigh + (low >>> 0 < stepLow >>> 0 ? 1 : 0)
  }
  return words
}

export function sliceOf(plan: Pick<ShuffleRead, 'slices'>, partition: number): ShuffleSlice {
  return plan.slices?.[partition] ?? { start: partition, end: partition + 1 }
}

export function openShuffleRead(plan: Pick<ShuffleRead, 'blocks' | 'slices' | 'output'>): Operator {
  const { blocks } = plan
  const types = typesOf(plan.output)
  function* blocksOf({ start, end, writers }: ShuffleSlice, task: TaskContext): Iterable<Batch> {
    const filled: number[] = []
    for (let written = start; written < end; written++) if (blocks.rows[written] > 0) filled.push(written)
    // Spark reads all that one writer has for the slice before it turns to the next writer.
    const [first, last] = writers ?? [0, blocks.numWriters]
    const step = filled.length > 1 ? 1 : last - first
    for (let writer = first; writer < last; writer += step) {
      for (const written of filled) {
        for (const block of task.read(blocks, written, [writer, writer + step])) yield decodeBatch(types, block)
      }
    }
  }
  return function* (partition, task) {
    for (const batch of coalesced(types, blocksOf(sliceOf(plan, partition), task))) {
      task.checkCancelled()
      yield batch
    }
  }
}

export function openCheckpointScan({ stored, output }: CheckpointScan): Operator {
  if ('blocks' in stored) return openShuffleRead({ blocks: stored.blocks, output })
  const types = typesOf(output)
  return (partition, task) =>
    counted(readCheckpointFile(stored.folder, partition, stored.bytes[partition], types), task)
}

/** By partition. */
export function sizesOf({ stored }: CheckpointScan): {
  readonly bytes: readonly number[]
  readonly rows: readonly number[]
} {
  return 'blocks' in stored ? stored.blocks : stored
}

function* counted(batches: Iterable<Batch>, task: TaskContext): Iterable<Batch> {
  for (const batch of batches) {
    task.checkCancelled()
    task.count('inputRows', batch.length)
    yield batch
  }
}
