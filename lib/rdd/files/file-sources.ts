import type { Settings } from '../../conf/setting'
import { unwatched } from '../../scheduler/closure/index'
import type { FileSplit, FileStatus } from '../../storage/file-system'
import { codecOfFile } from '../../storage/lines/text-compression'
import { fromChunks } from '../engine/elements'
import type { Lineage } from '../engine/rdd-node'
import { counted } from '../engine/rdd-sources'
import { badValue } from '../rdd-arguments'
import { listFiles } from './input-files'
import { readByteLines, readFiles, readLines, readRecords, type Reading } from './read-splits'

/** The block size of Hadoop's local file system, which no split exceeds by much. */
const BLOCK_BYTES = 2 ** 25
/** Hadoop lets the last split be a tenth larger, rather than make a tiny one. */
const SPLIT_SLOP = 1.1
const OPEN_COST_BYTES = 2 ** 22
const MAX_PARTITION_BYTES = 2 ** 27

export function textLineage(
  settings: Settings,
  paths: string,
  minPartitions: number,
  asText: boolean,
): Lineage<string | Uint8Array> {
  const files = listFiles(paths, 'refuse', settings)
  const splitBytes = Math.max(1, Math.min(Math.floor(totalSize(files) / minPartitions), BLOCK_BYTES))
  const splits = files.flatMap((file) => splitsOf(file, codecOfFile(file.path) ? Infinity : splitBytes))
  const read: (split: FileSplit, reading: Reading) => Iterable<(string | Uint8Array)[]> = asText
    ? readLines
    : readByteLines
  return { ...fileLineage('textFile', settings, splits, ({ length }) => length, read), batchSize: 1 }
}

export function wholeTextLineage(
  settings: Settings,
  paths: string,
  minPartitions: number,
  asText: boolean,
): Lineage<[string, string | Uint8Array]> {
  const files = listFiles(paths, 'skip', settings)
  for (const { path } of files) codecOfFile(path)
  const groups = groupsOf(files, Math.ceil(totalSize(files) / minPartitions))
  return fileLineage('wholeTextFiles', settings, groups, totalSize, (group, reading) =>
    readFiles(group, reading, true, asText),
  )
}

/** `parallelism` is the larger of the default and what was asked for. */
export function binaryFilesLineage(
  settings: Settings,
  paths: string,
  parallelism: number,
): Lineage<[string, string | Uint8Array]> {
  const files = listFiles(paths, 'skip', settings)
  const share = Math.floor((totalSize(files) + files.length * OPEN_COST_BYTES) / parallelism)
  const groups = groupsOf(files, Math.min(MAX_PARTITION_BYTES, Math.max(OPEN_COST_BYTES, share)))
  return fileLineage('binaryFiles', settings, groups, totalSize, (group, reading) =>
    readFiles(group, reading, false, false),
  )
}

export function recordsLineage(settings: Settings, paths: string, recordLength: number): Lineage<Uint8Array> {
  const files = listFiles(paths, 'refuse', settings)
  for (const { path, size } of files) {
    if (codecOfFile(path)) throw badValue(`binaryRecords cannot read the compressed file ${path}.`)
    if (size % recordLength !== 0) throw badValue(`${path} has ${size} bytes, which is no multiple of ${recordLength}.`)
  }
  const splitBytes = recordLength * Math.max(1, Math.floor(BLOCK_BYTES / recordLength))
  const splits = files.flatMap((file) => splitsOf(file, splitBytes))
  return fileLineage(
    'binaryRecords',
    settings,
    splits,
    ({ length }) => length,
    (split, reading) => readRecords(split, reading, recordLength),
  )
}

export function fileLineage<Part, T>(
  label: string,
  settings: Settings,
  parts: readonly Part[],
  sizeOf: (part: Part) => number,
  read: (part: Part, reading: Reading) => Iterable<readonly T[]>,
): Lineage<T> {
  const listed = unwatched({ parts, settings })
  return {
    label,
    numPartitions: parts.length,
    parents: [],
    plan(partitions, stage) {
      for (const partition of partitions) stage.reads(sizeOf(parts[partition]))
      return (partition, task) => {
        const reading = { settings: listed.value.settings, warn: (message: string) => task.warn(message) }
        return fromChunks(counted(read(listed.value.parts[partition], reading), task))
      }
    },
  }
}

function totalSize(files: readonly FileStatus[]): number {
  return files.reduce((sum, { size }) => sum + size, 0)
}

function splitsOf(file: FileStatus, splitBytes: number): FileSplit[] {
  const { size } = file
  const splits: FileSplit[] = []
  let start = 0
  for (; (size - start) / splitBytes > SPLIT_SLOP; start += splitBytes) splits.push({ file, start, length: splitBytes })
  return [...splits, { file, start, length: size - start }]
}

/** Hadoop closes a group of whole files once it has reached the size. */
function groupsOf(files: readonly FileStatus[], groupBytes: number): FileStatus[][] {
  const groups: FileStatus[][] = []
  let bytes = Infinity
  for (const file of files) {
    if (bytes >= Math.max(1, groupBytes)) {
      groups.push([])
      bytes = 0
    }
    groups[groups.length - 1].push(file)
    bytes += file.size
  }
  return groups
}
