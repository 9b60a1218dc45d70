/** What the schema inference of CSV, JSON and XML share. */
import { invalidOption, type FormatOptions } from '../../records/format-options'
import type { Job, TaskCode } from '../../scheduler/job'
import type { FilePartition } from '../files/file-splits'

export function samplingRatioOf(options: FormatOptions): number {
  const ratio = Number(options.text('samplingRatio') ?? 1)
  if (!(ratio > 0))
    throw invalidOption('samplingRatio', `must be a number above 0, not '${options.text('samplingRatio')}'`)
  return ratio > 0.99 ? 1 : ratio
}

/** One task for each partition, and the result of each. */
export function* inferenceJob<Result>(
  label: string,
  code: TaskCode,
  payload: unknown,
  partitions: readonly FilePartition[],
): Job<readonly Result[]> {
  const { results } = yield {
    name: `Infer ${label} schema`,
    code,
    payload,
    tasks: partitions.map((input, partition) => ({ partition, input })),
    reads: [],
    estimatedBytes: partitions.flat().reduce((sum, { length }) => sum + length, 0),
  }
  return results as readonly Result[]
}
