import { SparkException, internalError } from '../../data/errors/exceptions'
import { host } from '../../host/index'
import type { SpillFile, StageContext, TaskContext } from '../job'
import { type Recording, type TaskMetrics, now } from '../metrics'
import type { TaskOutput } from '../storage/block-index'
import { DiskFile } from '../storage/disk-file'
import type { PageAllocator } from '../storage/shared-memory'
import { estimateSize, measureSize } from './estimate-size'
import type { StageSpec, TaskHost, TaskSpec } from './task-spec'

/** Operators may keep what they reserve on the heap, which the budget can exceed on a large machine. */
const HEAP_SHARE = 0.6
let maxReservation: number | undefined

export function newTaskMetrics(task: TaskSpec, thread: number, startTime = now()): Recording<TaskMetrics> {
  return {
    partition: task.partition,
    attempt: task.attempt,
    thread,
    startTime,
    durationMs: 0,
    shuffleReadBytes: 0,
    shuffleReadRows: 0,
    shuffleWriteBytes: 0,
    shuffleWriteRows: 0,
    spillBytes: 0,
    peakMemoryBytes: 0,
    resultBytes: 0,
    counters: {},
  }
}

/** The start of the names of a stage's scratch files. */
export function scratchPrefix(owner: number): string {
  return `${owner}-scratch-`
}

/** One attempt at one task: the memory and files that it holds, and what it has written. */
export class TaskAttempt {
  readonly metrics: Recording<TaskMetrics>
  /** Kept apart from the error that reports it, which a user's code might catch. */
  refusal: SparkException | undefined
  readonly #stage: StageSpec
  readonly #task: TaskSpec
  readonly #host: TaskHost
  readonly #pages: PageAllocator
  readonly #blocks: number[] = []
  readonly #scratchFiles: DiskFile[] = []
  #blockFile: DiskFile | undefined
  #producers: (() => unknown)[] | undefined
  #reserved = 0

  constructor(stage: StageSpec, task: TaskSpec, host: TaskHost, pages: PageAllocator) {
    this.#stage = stage
    this.#task = task
    this.#host = host
    this.#pages = pages
    this.metrics = newTaskMetrics(task, host.thread)
  }

  /** A plain object, so that a task may spread it or take its methods apart. */
  context({ settings, read, warn, kept }: StageContext): TaskContext {
    const counters: Record<string, number> = this.metrics.counters
    return {
      settings,
      read,
      warn,
      kept,
      partition: this.#task.partition,
      attempt: this.#task.attempt,
      stageId: this.#stage.id,
      write: (partition, size, rows, fill) => this.#write(partition, size, rows, fill),
      reserve: (bytes) => this.#reserve(bytes),
      release: (bytes) => this.#release(bytes),
      createSpillFile: () => this.#createSpillFile(),
      count: (metric, amount) => void (counters[metric] = (counters[metric] ?? 0) + amount),
      emitAtEnd: (produce) => void (this.#producers ??= []).push(produce),
      growResult: (bytes) => this.#growResult(bytes),
      checkCancelled: () => this.#checkCancelled(),
    }
  }

  /** Counts whatever part of the result the task has not announced. A sample is never grounds to refuse it. */
  weighResult(result: unknown): void {
    const unannounced = (size: number): number => Math.max(0, size - this.metrics.resultBytes)
    const estimate = unannounced(estimateSize(result))
    if (estimate === 0) return
    const fits = this.#host.addResultBytes(0) + estimate <= this.#stage.maxResultBytes
    this.#growResult(fits ? estimate : unannounced(measureSize(result)))
  }

  emitted(): unknown[] | undefined {
    return this.#producers?.map((produce) => produce())
  }

  /** Ends a successful attempt. */
  commit(): TaskOutput | undefined {
    const file = this.#blockFile
    file?.close()
    this.#cleanUp()
    if (this.#stage.numOutputs === 0) return undefined
    return { blocks: this.#blocks, file: file && { path: file.path, size: file.size } }
  }

  /** Ends a failed one. Its pages are freed with the rest of the stage's. */
  abandon(): void {
    this.#host.addResultBytes(-this.metrics.resultBytes)
    this.#blockFile?.remove()
    this.#cleanUp()
  }

  #cleanUp(): void {
    this.#release(this.#reserved)
    for (const file of this.#scratchFiles) file.remove()
  }

  #write(partition: number, size: number, rows: number, fill: (block: Uint8Array) => void): void {
    if (!(partition >= 0 && partition < this.#stage.numOutputs)) {
      throw internalError(`A task wrote to partition ${partition} of ${this.#stage.numOutputs}.`)
    }
    let place = this.#pages.allocate(size)
    if (place >= 0) {
      this.#host.memory.clear(place, size)
      fill(this.#host.memory.view(place, size))
    } else {
      const block = new Uint8Array(size)
      fill(block)
      this.#blockFile ??= this.#createFile(`${this.#stage.owner}-blocks-`, 0)
      place = -1 - this.#spill(this.#blockFile, block)
    }
    this.#blocks.push(partition, rows, size, place)
    this.metrics.shuffleWriteBytes += size
    this.metrics.shuffleWriteRows += rows
  }

  #reserve(bytes: number): boolean {
    maxReservation ??= host.heap.limitBytes() * HEAP_SHARE
    if (this.#reserved + bytes > maxReservation || !this.#host.memory.reserve(bytes, this.#host.sharers)) return false
    this.#reserved += bytes
    this.metrics.peakMemoryBytes = Math.max(this.metrics.peakMemoryBytes, this.#reserved)
    return true
  }

  #release(bytes: number): void {
    const released = Math.min(bytes, this.#reserved)
    this.#reserved -= released
    this.#host.memory.release(released)
  }

  #createSpillFile(): SpillFile {
    const file = this.#createFile(scratchPrefix(this.#stage.owner), this.#scratchFiles.length)
    this.#scratchFiles.push(file)
    const bounds = [0]
    return {
      append: (block) => void bounds.push(this.#spill(file, block) + block.length),
      *read() {
        for (let at = 1; at < bounds.length; at++) yield file.read(bounds[at - 1], bounds[at] - bounds[at - 1])
      },
    }
  }

  #createFile(prefix: string, serial: number): DiskFile {
    const { index, attempt } = this.#task
    return new DiskFile(this.#host.folders, `${prefix}${index}-${attempt}-${serial}`, index + serial)
  }

  #spill(file: DiskFile, block: Uint8Array): number {
    this.#checkCancelled()
    this.metrics.spillBytes += block.length
    return file.append(block)
  }

  #growResult(bytes: number): void {
    this.metrics.resultBytes += bytes
    const total = this.#host.addResultBytes(bytes)
    const limit = this.#stage.maxResultBytes
    if (total <= limit) return
    throw (this.refusal = new SparkException(
      'MAX_RESULT_SIZE_EXCEEDED',
      `The results have reached ${Math.round(total)} bytes, which is bigger than spark.driver.maxResultSize (${limit} bytes). ` +
        'Write them to files, read them with toLocalIterator(), or raise the setting.',
    ))
  }

  /** Long loops call this once a batch, so it is also the moment to look at the garbage. */
  #checkCancelled(): void {
    this.#host.garbage?.check()
    if (this.#host.isCancelled()) throw new SparkException('TASK_KILLED', 'The task was stopped because its job ended.')
  }
}
