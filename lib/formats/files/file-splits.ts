import { readSetting, type Settings } from '../../conf/setting'
import {
  MAX_PARTITION_BYTES,
  MAX_PARTITION_NUM,
  MIN_PARTITION_NUM,
  OPEN_COST_IN_BYTES,
} from '../../conf/settings/file-settings'
import { SparkException } from '../../data/errors/exceptions'
import type { Value } from '../../data/values/engine-values'
import type { FileSplit } from '../format'
import type { FileStatus } from '../../storage/file-system'
import { bucketOfFile, type FileGroup } from './file-index'

export interface PartitionedSplit extends FileSplit {
  /** The values of the partition columns. */
  readonly values: readonly Value[]
}

/** What one task reads, in order. */
export type FilePartition = readonly PartitionedSplit[]

/** Spark's rule: cut the files to one size, then fill each partition in turn with the largest pieces left. */
export function planPartitions(
  groups: readonly FileGroup[],
  isSplittable: (file: FileStatus) => boolean,
  settings: Settings,
  parallelism: number,
  isWanted: (file: FileStatus) => boolean = () => true,
): FilePartition[] {
  const files = wholeFiles(groups)
  const openCost = readSetting(settings, OPEN_COST_IN_BYTES)
  const costOf = (splits: FilePartition): number => splits.reduce((sum, { length }) => sum + length + openCost, 0)
  const perCore = Math.floor(costOf(files) / (readSetting(settings, MIN_PARTITION_NUM) ?? parallelism))
  const size = Math.min(readSetting(settings, MAX_PARTITION_BYTES), Math.max(openCost, perCore, 1))
  const splits = files
    .filter(({ file }) => isWanted(file))
    .flatMap((whole) => (isSplittable(whole.file) ? cut(whole, size) : whole))
  splits.sort((a, b) => b.length - a.length)

  const partitions = pack(splits, size, openCost)
  const most = readSetting(settings, MAX_PARTITION_NUM) ?? Infinity
  return partitions.length <= most ? partitions : pack(splits, Math.ceil(costOf(splits) / most), openCost)
}

/** Bucket `b` goes to partition `b % count`. */
export function planBuckets(
  groups: readonly FileGroup[],
  count: number,
  isWanted: (file: FileStatus) => boolean,
): FilePartition[] {
  const partitions = Array.from({ length: count }, (): PartitionedSplit[] => [])
  for (const split of wholeFiles(groups)) {
    const bucket = bucketOfFile(split.file)
    if (bucket === undefined) {
      const { path } = split.file
      const message = `${path} is in a bucketed table, but its name gives no bucket.`
      throw new SparkException('INVALID_BUCKET_FILE', message, { parameters: { path } })
    }
    if (isWanted(split.file)) partitions[bucket % count].push(split)
  }
  return partitions
}

function wholeFiles(groups: readonly FileGroup[]): PartitionedSplit[] {
  return groups.flatMap(({ files, values }) =>
    files.filter(({ size }) => size > 0).map((file) => ({ file, start: 0, length: file.size, values })),
  )
}

function cut(whole: PartitionedSplit, size: number): PartitionedSplit[] {
  return Array.from({ length: Math.ceil(whole.length / size) }, (_, i) => ({
    ...whole,
    start: i * size,
    length: Math.min(size, whole.length - i * size),
  }))
}

function pack(splits: FilePartition, size: number, openCost: number): FilePartition[] {
  const partitions: PartitionedSplit[][] = []
  let filled = Infinity
  for (const split of splits) {
    if (filled + split.length > size) {
      partitions.push([])
      filled = 0
    }
    partitions[partitions.length - 1].push(split)
    filled += split.length + openCost
  }
  return partitions
}
