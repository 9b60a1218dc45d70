import { notImplemented } from '../data/errors/exceptions'
import { runningTask } from '../scheduler/closure/index'
import type { TaskContext as Running } from '../scheduler/job'

/** What a function can learn about the task that is running it. */
export class TaskContext {
  readonly #task: Running

  private constructor(task: Running) {
    this.#task = task
  }

  /** `null` outside a task. */
  static get(): TaskContext | null {
    const task = runningTask()
    return task ? new TaskContext(task.context) : null
  }

  partitionId(): number {
    return this.#task.partition
  }

  stageId(): number {
    return this.#task.stageId
  }

  /** 0 at first, and one more at each retry. */
  attemptNumber(): number {
    return this.#task.attempt
  }

  /** Different for each attempt at each task of the context. */
  taskAttemptId(): number {
    const { stageId, partition, attempt } = this.#task
    return (stageId * 2 ** 24 + partition) * 2 ** 6 + attempt
  }

  /** A task runs on one thread. */
  cpus(): number {
    return 1
  }

  /** Not implemented. */
  getLocalProperty(..._args: unknown[]): never {
    throw notImplemented('TaskContext.getLocalProperty', 'Use the value in the function: it travels with it.')
  }

  /** Not implemented. */
  resources(): never {
    throw notImplemented('TaskContext.resources', 'Every task runs on a thread of this process.')
  }
}
