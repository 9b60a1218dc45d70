import type { JobMetrics, OutputMetrics, StageMetrics, TaskMetrics } from '../scheduler/metrics'
import { SKEW_FACTOR, balanceOf } from '../scheduler/partitions/balance'

const COLOURS = 6
const DWARFED = 10
/** Among partitions smaller than these, chance alone makes some several times the median. */
export const [NOISE_ROWS, NOISE_BYTES] = [30, 1024]

/** The size from which a partition is drawn as skewed. One that the largest dwarfs holds nothing up, and is not. */
export function hotFrom(sizes: readonly number[], noise: number): number {
  const { median, largest } = balanceOf(sizes)
  return Math.max(noise, SKEW_FACTOR * median, sizes[largest] / DWARFED)
}

export function sumOf<T>(items: readonly T[], amountOf: (item: T) => number): number {
  return items.reduce((sum, item) => sum + amountOf(item), 0)
}

export function maxOf<T>(items: readonly T[], amountOf: (item: T) => number): number {
  return items.reduce((most, item) => Math.max(most, amountOf(item)), 0)
}

/** The attempts whose output counted, by partition. */
export function finishedTasks({ tasks }: StageMetrics): TaskMetrics[] {
  return tasks.filter(({ error }) => error === undefined).sort((a, b) => a.partition - b.partition)
}

export function counterOf(stage: StageMetrics, name: string): number {
  return sumOf(finishedTasks(stage), ({ counters }) => counters[name] ?? 0)
}

export function spillOf({ tasks }: StageMetrics): number {
  return sumOf(tasks, ({ spillBytes }) => spillBytes)
}

/** Whether rows changed partition, as they do not in a cache or while they are sampled. */
export function isShuffle(output: OutputMetrics): boolean {
  return output.purpose === 'shuffle' && output.partitioning?.kind !== 'sample'
}

/** `shuffle: hash of (k)`: what a stage did with its rows. */
export function placementText({ purpose, partitioning }: OutputMetrics): string {
  const columns = partitioning?.columns.length ? ` of (${partitioning.columns.join(', ')})` : ''
  switch (partitioning?.kind) {
    case 'hash':
      return `shuffle: hash${columns}`
    case 'range':
      return `shuffle: ranges${columns}`
    case 'roundRobin':
      return 'shuffle: round robin'
    case 'id':
      return 'shuffle: given partition ids'
    case 'sample':
      return `sample${columns}`
    default:
      return purpose
  }
}

export function stageAnchor(stage: StageMetrics): string {
  return `stage-${stage.id}`
}

/** The class that gives a stage the same colour in every picture. */
export function colourOf(job: JobMetrics, stage: StageMetrics): string {
  return `c${job.stages.indexOf(stage) % COLOURS}`
}

/** What has not ended has no duration yet, so it counts up to its last finished task. */
export function stageDuration({ durationMs, startTime, tasks }: StageMetrics): number {
  return Math.max(
    durationMs,
    maxOf(tasks, (task) => task.startTime + task.durationMs - startTime),
  )
}

export function jobDuration({ durationMs, startTime, stages }: JobMetrics): number {
  return Math.max(
    durationMs,
    maxOf(stages, (stage) => stage.startTime + stageDuration(stage) - startTime),
  )
}
