import { type Settings, readSetting } from '../conf/setting'
import { DEFAULT_PARALLELISM } from '../conf/settings/scheduler'
import type { BlockSet, Job, JobOptions, JobRunner, Stage, StageContext, StageOutcome, TaskFactory } from './job'
import { parseMaster } from './master'

interface StoredBlock {
  readonly writer: number
  readonly bytes: Uint8Array
}

/** Runs jobs, stage by stage, and keeps the blocks that pass between stages. */
export class Scheduler implements JobRunner {
  readonly defaultParallelism: number
  readonly #sets = new Map<number, StoredBlock[][]>()
  #nextStageId = 0

  constructor(master: string, settings: Settings) {
    const { slots } = parseMaster(master)
    this.defaultParallelism = readSetting(settings, DEFAULT_PARALLELISM) ?? slots
  }

  run<T>(job: Job<T>, options: JobOptions): T {
    const owned: BlockSet[] = []
    try {
      let step = job.next()
      while (!step.done) {
        let outcome: StageOutcome
        try {
          outcome = this.#runStage(step.value, options.settings)
        } catch (error) {
          step = job.throw(error)
          continue
        }
        if (outcome.written && step.value.writes?.purpose !== 'cache') owned.push(outcome.written)
        step = job.next(outcome)
      }
      return step.value
    } finally {
      for (const set of owned) this.release(set)
    }
  }

  async runAsync<T>(job: Job<T>, options: JobOptions, signal?: AbortSignal): Promise<T> {
    signal?.throwIfAborted()
    return this.run(job, options)
  }

  release(set: BlockSet): void {
    this.#sets.delete(set.id)
  }

  stop(): void {
    this.#sets.clear()
  }

  #runStage(stage: Stage, settings: Settings): StageOutcome {
    const id = this.#nextStageId++
    const context: StageContext = {
      settings,
      read: (set, partition, [from, to] = [0, Infinity]) =>
        (this.#sets.get(set.id)![partition] ?? []).filter((b) => b.writer >= from && b.writer < to).map((b) => b.bytes),
    }
    const factory: TaskFactory<unknown, unknown, unknown> = require(stage.code.module)[stage.code.name]
    const task = factory(stage.payload, context)
    const blocks: StoredBlock[][] = []
    const bytes = new Array<number>(stage.writes?.numPartitions ?? 0).fill(0)
    const rows = bytes.slice()
    const results = stage.tasks.map(({ partition, input }, writer) =>
      task(input, {
        ...context,
        partition,
        attempt: 0,
        stageId: id,
        write(target, size, count, fill) {
          const block = new Uint8Array(size)
          fill(block)
          ;(blocks[target] ??= []).push({ writer, bytes: block })
          bytes[target] += size
          rows[target] += count
        },
        reserve: () => true,
        release() {},
        createSpillFile() {
          const held: Uint8Array[] = []
          return { append: (block) => void held.push(block.slice()), read: () => held.map((block) => block.slice()) }
        },
        count() {},
        checkCancelled() {},
      }),
    )
    if (!stage.writes) return { results }
    this.#sets.set(id, blocks)
    return { results, written: { id, bytes, rows, numWriters: stage.tasks.length } }
  }
}
