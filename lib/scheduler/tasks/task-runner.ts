import { loadCode } from '../../host/index'
import type { StageContext, Task, TaskFactory } from '../job'
import { now } from '../metrics'
import { BlockReader } from '../storage/block-reader'
import { PageAllocator } from '../storage/shared-memory'
import { describeThrown } from '../../threads/error-transport'
import { TaskAttempt } from './task-attempt'
import type { StageSpec, TaskHost, TaskReport, TaskSpec } from './task-spec'

/** Runs tasks of one stage on this thread. The calling thread and the workers use it alike. */
export class TaskRunner {
  readonly #stage: StageSpec
  readonly #host: TaskHost
  readonly #reader: BlockReader
  readonly #pages: PageAllocator
  readonly #context: StageContext
  #task: Task<unknown, unknown> | undefined
  #attempt: TaskAttempt | undefined

  constructor(stage: StageSpec, host: TaskHost) {
    this.#stage = stage
    this.#host = host
    this.#reader = new BlockReader(host.memory, stage.reads)
    this.#pages = new PageAllocator(host.memory, stage.owner)
    this.#context = {
      settings: stage.settings,
      read: (set, partition, writers) => this.#reader.read(set.id, partition, writers),
      warn: (message) => host.warn(message),
      kept: new Map(),
    }
  }

  /** Never throws: a failure is a report too. */
  run(spec: TaskSpec): TaskReport {
    const { index } = spec
    const reader = this.#reader
    const attempt = (this.#attempt = new TaskAttempt(this.#stage, spec, this.#host, this.#pages))
    const { metrics } = attempt
    let report: TaskReport
    reader.reset()
    try {
      this.#task ??= loadCode<TaskFactory<unknown, unknown, unknown>>(this.#stage.code)(
        this.#stage.payload,
        this.#context,
      )
      const result = this.#task(spec.input, attempt.context(this.#context))
      if (reader.lost ?? attempt.refusal) throw reader.lost ?? attempt.refusal
      attempt.weighResult(result)
      report = { kind: 'success', index, metrics, result, emitted: attempt.emitted(), output: attempt.commit() }
    } catch (thrown) {
      // What the factory built may have been left half changed.
      this.#task = undefined
      this.#context.kept.clear()
      attempt.abandon()
      const error = reader.lost ?? attempt.refusal ?? thrown
      metrics.error = describeThrown(error)
      report = { kind: reader.lost ? 'lost-input' : attempt.refusal ? 'refused' : 'threw', index, metrics, error }
    }
    this.#attempt = undefined
    metrics.shuffleReadBytes = reader.bytes
    metrics.shuffleReadRows = reader.rows
    metrics.durationMs = now() - metrics.startTime
    return report
  }

  /** Also clears up after an attempt that Ctrl-C cut off, whose `finally` blocks never ran. */
  close(): void {
    this.#attempt?.abandon()
    this.#attempt = undefined
    this.#reader.close()
  }
}
