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
}
