import type { JobMetrics } from './metrics'

/** The metrics of running and recent jobs, bounded so that a long session's memory stays flat. */
export class JobHistory {
  readonly #maxJobs: number
  readonly #maxWeight: number
  readonly #running = new Set<JobMetrics>()
  readonly #finished: JobMetrics[] = []
  #weight = 0

  constructor(maxJobs: number, maxTasks: number) {
    this.#maxJobs = maxJobs
    this.#maxWeight = maxTasks
  }

  get jobs(): JobMetrics[] {
    return [...this.#finished, ...this.#running].sort((a, b) => a.id - b.id)
  }

  start(job: JobMetrics): void {
    this.#running.add(job)
  }

  /** The job that finished last is always kept, however large. */
  finish(job: JobMetrics): void {
    this.#running.delete(job)
    this.#finished.push(job)
    this.#weight += weightOf(job)
    while (this.#finished.length > this.#maxJobs || (this.#weight > this.#maxWeight && this.#finished.length > 1)) {
      this.#weight -= weightOf(this.#finished.shift()!)
    }
  }
}

/** Roughly how many partitions' sizes take the memory of one task's metrics. */
const PARTITIONS_PER_TASK = 32

function weightOf(job: JobMetrics): number {
  let weight = 0
  for (const { tasks, output } of job.stages) {
    weight += tasks.length + Math.floor((output?.rows.length ?? 0) / PARTITIONS_PER_TASK)
  }
  return weight
}
