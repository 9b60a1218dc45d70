import { readSetting } from '../../conf/setting'
import { SORT_BEFORE_REPARTITION } from '../../conf/settings/execution-settings'
import { floorModulo, type Long } from '../../data/values/long'
import { decodeBatch, encodeBatch } from '../../data/vectors/batch-codec'
import { type Batch, readerOf, type Vector } from '../../data/vectors/vector'
import { loadCode } from '../../host/index'
import type { Expr } from '../../plan/expression'
import type { Exchange, PhysicalPlan } from '../../plan/physical'
import type { StageContext, Task, TaskCode, TaskContext } from '../../scheduler/job'
import { coalesced, limited, typesOf } from '../batches'
import { compileProjection } from '../expressions/compile-expressions'
import { stageEnvironment } from '../open-plan'
import type { StageEnvironment } from '../operator'
import { type FileSize, writeCheckpointFile } from '../operators/checkpoint-files'
import { hashPartitions } from '../shuffle/hash-partitions'
import { rangePartitions, Reservoir } from '../shuffle/range-partitions'
import { roundRobin, sortedForRoundRobin } from '../shuffle/round-robin'
import { ShuffleWriter, writeBlock } from '../shuffle/shuffle-writer'

/* The task factories, which any thread loads by name. Batches leave a task encoded, which also copies them. */

export interface CollectPayload {
  readonly plan: PhysicalPlan
  /** The most rows that one task gives. */
  readonly limit: number
}

export function collect({ plan, limit }: CollectPayload, stage: StageContext): Task<undefined, Uint8Array[]> {
  const [run, types] = [stageEnvironment(stage).open(plan), typesOf(plan.output)]
  return (_, task) =>
    Array.from(coalesced(types, limited(run(task.partition, task), 0, limit)), (batch) => {
      const block = encodeBatch(batch)
      task.growResult(block.length)
      task.count('outputRows', batch.length)
      return block
    })
}

export interface StorePayload {
  readonly plan: PhysicalPlan
  /** Every task writes to partition 0, rather than to its own. */
  readonly gathers?: boolean
  /** Asks for a uniform sample of some keys from each partition. */
  readonly sample?: { readonly keys: readonly Expr[]; readonly size: number }
}

export interface EncodedSample {
  readonly keys: Uint8Array
  readonly rows: number
}

/** Writes rows as they are. */
export function store(
  { plan, gathers, sample }: StorePayload,
  stage: StageContext,
): Task<undefined, EncodedSample | undefined> {
  const env = stageEnvironment(stage)
  const [run, types] = [env.open(plan), typesOf(plan.output)]
  const projection = compileProjection(sample?.keys ?? [], plan.output, env)
  return (_, task) => {
    const { partition } = task
    const reservoir = sample && new Reservoir(typesOf(sample.keys), sample.size, partition)
    const keysOf = projection(partition)
    for (const batch of coalesced(types, run(partition, task))) {
      writeBlock(batch, gathers ? 0 : partition, task)
      reservoir?.add({ length: batch.length, columns: keysOf(batch) })
    }
    const taken = reservoir?.sample()
    return taken && { keys: encodeBatch(taken.keys), rows: taken.rows }
  }
}

/** Writes each partition to its file of a checkpoint. */
export function checkpoint(
  { plan, folder }: { readonly plan: PhysicalPlan; readonly folder: string },
  stage: StageContext,
): Task<undefined, FileSize> {
  const [run, types] = [stageEnvironment(stage).open(plan), typesOf(plan.output)]
  return (_, task) => writeCheckpointFile(folder, coalesced(types, run(task.partition, task)), task)
}

export interface ShufflePayload {
  readonly plan: Exchange
  /** For a range exchange, the encoded upper bounds. */
  readonly bounds?: Uint8Array
}

/** A task's input lists the partitions that it reads, one after another. */
export function shuffle(payload: ShufflePayload, stage: StageContext): Task<readonly number[], void> {
  const env = stageEnvironment(stage)
  const { child, partitioning, numPartitions } = payload.plan
  const [run, types, partitioner] = [env.open(child), typesOf(child.output), partitionerOf(payload, env)]
  const sortsFirst = partitioning.kind === 'roundRobin' && readSetting(stage.settings, SORT_BEFORE_REPARTITION)
  return (partitions, task) => {
    const writer = new ShuffleWriter(types, numPartitions, task)
    for (const partition of partitions) {
      const [input, targetsOf] = [run(partition, task), partitioner(partition)]
      for (const batch of sortsFirst ? sortedForRoundRobin(input, types, task) : input)
        writer.add(batch, targetsOf(batch))
    }
    writer.close()
  }
}

/** For each input partition, a function that gives each row's output partition. */
function partitionerOf(
  { plan, bounds }: ShufflePayload,
  env: StageEnvironment,
): (partition: number) => (batch: Batch) => Int32Array {
  const { partitioning: by, numPartitions } = plan
  const onKeys = (
    keys: readonly Expr[],
    place: (keys: Vector[], length: number) => Int32Array,
  ): ReturnType<typeof partitionerOf> => {
    const projection = compileProjection(keys, plan.child.output, env)
    return (partition) => {
      const evaluate = projection(partition)
      return (batch) => place(evaluate(batch), batch.length)
    }
  }
  switch (by.kind) {
    case 'single':
      return onKeys([], (_, length) => new Int32Array(length))
    case 'roundRobin':
      return (partition) => roundRobin(partition, numPartitions)
    case 'hash':
      return onKeys(by.keys, (keys, length) => hashPartitions(keys, length, numPartitions))
    case 'id':
      return onKeys([by.id], ([ids], length) => {
        const read = readerOf(ids)
        return new Int32Array(length).map((_, row) => floorModulo((read(row) ?? 0) as Long, numPartitions))
      })
    case 'range': {
      const keys = by.order.map(({ expr }) => expr)
      const decoded = decodeBatch(typesOf(keys), bounds as Uint8Array)
      return onKeys(keys, (vectors) => rangePartitions(vectors, decoded, by.order))
    }
  }
}

export interface Sink {
  /** Names a `SinkFactory`. */
  readonly code: TaskCode
  readonly payload: unknown
}

type SinkFactory = (payload: unknown, stage: StageContext) => (batches: Iterable<Batch>, task: TaskContext) => unknown

export function sink(
  { plan, code, payload }: Sink & { readonly plan: PhysicalPlan },
  stage: StageContext,
): Task<undefined, unknown> {
  const run = stageEnvironment(stage).open(plan)
  const consume = loadCode<SinkFactory>(code)(payload, stage)
  return (_, task) => consume(run(task.partition, task), task)
}
