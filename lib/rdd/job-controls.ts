import { IllegalArgumentException } from '../data/errors/exceptions'
import type { JobMetrics } from '../scheduler/metrics'
import { type Optional, expectString, readOptions } from './rdd-arguments'
import type { RddRuntime } from './runtime'
import { StatusTracker } from './status-tracker'

const TAGS = 'spark.job.tags'

/** The part of a SparkContext that labels, watches and cancels jobs, those of DataFrames too. */
export abstract class JobControls {
  /** @internal */
  abstract readonly runtime: RddRuntime

  /** The metrics of the running and the most recent jobs, oldest first. */
  get jobs(): readonly JobMetrics[] {
    return this.runtime.runner.jobs
  }

  statusTracker(): StatusTracker {
    return new StatusTracker(this.runtime.runner)
  }

  /** Sets a property of the jobs that start later. `null` removes it. */
  setLocalProperty(key: string, value: string | null): void {
    this.runtime.runner.setLocalProperty(expectString('key', key), value === null ? null : expectString('value', value))
  }

  getLocalProperty(key: string): string | null {
    return this.runtime.runner.getLocalProperty(key)
  }

  /** Puts later jobs in a group, which `cancelJobGroup` can cancel. */
  setJobGroup(
    groupId: string,
    description: string,
    ...args: Optional<{ interruptOnCancel?: boolean }, ['interruptOnCancel']>
  ): void {
    const { interruptOnCancel = false } = readOptions<{ interruptOnCancel?: boolean }>(
      'setJobGroup',
      args,
      'interruptOnCancel',
    )
    this.setLocalProperty('spark.jobGroup.id', groupId)
    this.setJobDescription(description)
    this.setInterruptOnCancel(interruptOnCancel)
  }

  setJobDescription(value: string | null): void {
    this.setLocalProperty('spark.job.description', value)
  }

  /** Stores the property. Cancelling a job always stops its running tasks. */
  setInterruptOnCancel(interruptOnCancel: boolean): void {
    this.setLocalProperty('spark.job.interruptOnCancel', String(interruptOnCancel))
  }

  /** Tags later jobs, so that `cancelJobsWithTag` can cancel them. */
  addJobTag(tag: string): void {
    this.#setTags(this.getJobTags().add(expectTag(tag)))
  }

  removeJobTag(tag: string): void {
    const tags = this.getJobTags()
    tags.delete(expectTag(tag))
    this.#setTags(tags)
  }

  getJobTags(): Set<string> {
    return new Set(this.getLocalProperty(TAGS)?.split(',').filter(Boolean))
  }

  clearJobTags(): void {
    this.setLocalProperty(TAGS, null)
  }

  cancelJobGroup(groupId: string): void {
    this.runtime.runner.cancelJobs({ group: expectString('groupId', groupId) })
  }

  cancelJobsWithTag(tag: string): void {
    this.runtime.runner.cancelJobs({ tag: expectTag(tag) })
  }

  cancelAllJobs(): void {
    this.runtime.runner.cancelJobs({})
  }

  #setTags(tags: ReadonlySet<string>): void {
    this.setLocalProperty(TAGS, [...tags].join() || null)
  }
}

function expectTag(tag: string): string {
  if (/^[^,]+$/.test(expectString('tag', tag))) return tag
  throw new IllegalArgumentException(
    'INVALID_JOB_TAG',
    `'${tag}' cannot be a job's tag: it must not be empty or hold a comma.`,
  )
}
