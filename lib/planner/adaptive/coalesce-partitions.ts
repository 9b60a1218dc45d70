import { readSetting, type Settings } from '../../conf/setting'
import {
  ADVISORY_PARTITION_SIZE,
  MIN_PARTITION_NUM,
  MIN_PARTITION_SIZE,
  PARALLELISM_FIRST,
} from '../../conf/settings/adaptive-settings'
import type { ShuffleSlice } from '../../plan/physical'

export interface CoalesceTarget {
  readonly size: number
  readonly minSize: number
}

/** The size to coalesce to, for shuffles of `totalBytes` in all that should keep `parallelism` cores busy. */
export function coalesceTarget(totalBytes: number, parallelism: number, settings: Settings): CoalesceTarget {
  const minSize = readSetting(settings, MIN_PARTITION_SIZE)
  const fewest =
    readSetting(settings, MIN_PARTITION_NUM) ?? (readSetting(settings, PARALLELISM_FIRST) ? parallelism : 1)
  const size = Math.min(Math.ceil(totalBytes / fewest), readSetting(settings, ADVISORY_PARTITION_SIZE))
  return { size: Math.max(size, minSize), minSize }
}

/** Packs the partitions `from` to `to` into runs of about the target size. A run below the minimum joins its smaller neighbour. */
export function coalesceRange(
  sizes: readonly number[],
  from: number,
  to: number,
  { size, minSize }: CoalesceTarget,
): ShuffleSlice[] {
  const runs: { start: number; end: number; bytes: number }[] = []
  let run = { start: from, end: from, bytes: 0 }
  const joinPrevious = (): void => {
    const previous = runs[runs.length - 1]
    previous.end = run.end
    previous.bytes += run.bytes
  }
  for (let i = from; i < to; i++) {
    if (i > run.start && run.bytes + sizes[i] > size) {
      const tooSmall = run.bytes < minSize
      const goesBack = tooSmall && runs.length > 0 && runs[runs.length - 1].bytes < sizes[i]
      if (goesBack) joinPrevious()
      else if (!tooSmall) runs.push(run)
      if (goesBack || !tooSmall) run = { start: i, end: i, bytes: 0 }
    }
    run.end = i + 1
    run.bytes += sizes[i]
  }
  if (run.bytes < minSize && runs.length > 0) joinPrevious()
  else if (run.bytes > 0) runs.push(run)
  return runs.map(({ start, end }) => ({ start, end }))
}
