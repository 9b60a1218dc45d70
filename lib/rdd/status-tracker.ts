import type { JobRunner } from '../scheduler/job'
import type { StageMetrics } from '../scheduler/metrics'

export interface SparkJobInfo {
  readonly jobId: number
  readonly stageIds: readonly number[]
  readonly status: 'RUNNING' | 'SUCCEEDED' | 'FAILED'
}

export interface SparkStageInfo {
  readonly stageId: number
  readonly currentAttemptId: number
  readonly name: string
  readonly numTasks: number
  readonly numActiveTasks: number
  readonly numCompletedTasks: number
  readonly numFailedTasks: number
}

/** Spark's view of running and recent jobs. `sc.jobs` has all their metrics. */
export class StatusTracker {
  readonly #runner: JobRunner

  /** @internal */
  constructor(runner: JobRunner) {
    this.#runner = runner
  }

  /** The group's jobs, newest first. With no group, the jobs that have none. */
  getJobIdsForGroup(jobGroup?: string | null): number[] {
    return this.#runner.jobs
      .filter(({ group }) => group === (jobGroup ?? undefined))
      .map(({ id }) => id)
      .reverse()
  }

  getActiveJobsIds(): number[] {
    return this.#runner.jobs.filter(({ status }) => status === 'running').map(({ id }) => id)
  }

  getActiveStageIds(): number[] {
    return this.#stages()
      .filter(({ status }) => status === 'running')
      .map(({ id }) => id)
  }

  getJobInfo(jobId: number): SparkJobInfo | null {
    const job = this.#runner.jobs.find(({ id }) => id === jobId)
    if (!job) return null
    const status = job.status === 'running' ? 'RUNNING' : job.status === 'succeeded' ? 'SUCCEEDED' : 'FAILED'
    return { jobId, stageIds: job.stages.map(({ id }) => id), status }
  }

  /** A running stage's tasks count as active until they are reported done. */
  getStageInfo(stageId: number): SparkStageInfo | null {
    const stage = this.#stages().find(({ id }) => id === stageId)
    if (!stage) return null
    const { name, numTasks, tasks, status } = stage
    const numCompletedTasks = tasks.filter(({ error }) => error === undefined).length
    const numActiveTasks = status === 'running' ? numTasks - numCompletedTasks : 0
    return {
      stageId,
      currentAttemptId: 0,
      name,
      numTasks,
      numActiveTasks,
      numCompletedTasks,
      numFailedTasks: tasks.length - numCompletedTasks,
    }
  }

  #stages(): StageMetrics[] {
    return this.#runner.jobs.flatMap(({ stages }) => stages)
  }
}
