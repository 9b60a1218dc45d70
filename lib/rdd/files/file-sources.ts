import { unwatched } from '../../scheduler/closure/index'
import { fromChunks } from '../engine/elements'
import type { Lineage } from '../engine/rdd-node'
import { counted } from '../engine/rdd-sources'
import { badValue } from '../rdd-arguments'
import { type InputFile, listFiles } from './listing'
import { type Split, isCompressed, readLines, readRange, readWhole } from './reading'

/** The block size of Hadoop's local file system, which no split exceeds by much. */
const BLOCK_BYTES = 2 ** 25
/** Hadoop lets the last split be a tenth larger, rather than make a tiny one. */
const SPLIT_SLOP = 1.1
const OPEN_COST_BYTES = 2 ** 22
const MAX_PARTITION_BYTES = 2 ** 27

export function textLineage(paths: string, minPartitions: number, asText: boolean): Lineage<string | Uint8Array> {
  const files = listFiles(paths, 'refuse')
  const splitBytes = Math.max(1, Math.min(Math.floor(totalSize(files) / minPartitions), BLOCK_BYTES))
  const splits = files.flatMap((file) => splitsOf(file, isCompressed(file.path) ? Infinity : splitBytes))
  const read = (split: Split): Iterable<(string | Uint8Array)[]> =>
    asText ? readLines(split, 'utf8') : readByteLines(split)
  return { ...fileLineage('textFile', splits, ({ start, end }) => end - start, read), batchSize: 1 }
}

export function wholeTextLineage(
  paths: string,
  minPartitions: number,
  asText: boolean,
): Lineage<[string, string | Uint8Array]> {
  const files = listFiles(paths, 'skip')
  for (const { path } of files) isCompressed(path)
  const groups = groupsOf(files, Math.ceil(totalSize(files) / minPartitions))
  return fileLineage('wholeTextFiles', groups, totalSize, (group) => readFiles(group, true, asText))
}

/** `parallelism` is the larger of the default and what was asked for. */
export function binaryFilesLineage(paths: string, parallelism: number): Lineage<[string, string | Uint8Array]> {
  const files = listFiles(paths, 'skip')
  const share = Math.floor((totalSize(files) + files.length * OPEN_COST_BYTES) / parallelism)
  const groups = groupsOf(files, Math.min(MAX_PARTITION_BYTES, Math.max(OPEN_COST_BYTES, share)))
  return fileLineage('binaryFiles', groups, totalSize, (group) => readFiles(group, false, false))
}

export function recordsLineage(paths: string, recordLength: number): Lineage<Uint8Array> {
  const files = listFiles(paths, 'refuse')
  for (const { path, size } of files) {
    if (isCompressed(path)) throw badValue(`binaryRecords cannot read the compressed file ${path}.`)
    if (size % recordLength !== 0) throw badValue(`${path} has ${size} bytes, which is no multiple of ${recordLength}.`)
  }
  const splitBytes = recordLength * Math.max(1, Math.floor(BLOCK_BYTES / recordLength))
  const splits = files.flatMap((file) => splitsOf(file, splitBytes))
  return fileLineage(
    'binaryRecords',
    splits,
    ({ start, end }) => end - start,
    (split) => readRecords(split, recordLength),
  )
}

export function fileLineage<Part, T>(
  label: string,
  parts: readonly Part[],
  sizeOf: (part: Part) => number,
  read: (part: Part) => Iterable<readonly T[]>,
): Lineage<T> {
  const listed = unwatched(parts)
  return {
    label,
    numPartitions: parts.length,
    parents: [],
    plan(partitions, stage) {
      for (const partition of partitions) stage.reads(sizeOf(parts[partition]))
      return (partition, task) => fromChunks(counted(read(listed.value[partition]), task))
    },
  }
}

function totalSize(files: readonly InputFile[]): number {
  return files.reduce((sum, { size }) => sum + size, 0)
}

function splitsOf({ path, size }: InputFile, splitBytes: number): Split[] {
  const splits: Split[] = []
  let start = 0
  for (; (size - start) / splitBytes > SPLIT_SLOP; start += splitBytes)
    splits.push({ path, start, end: start + splitBytes })
  return [...splits, { path, start, end: size }]
}

/** Hadoop closes a group of whole files once it has reached the size. */
function groupsOf(files: readonly InputFile[], groupBytes: number): InputFile[][] {
  const groups: InputFile[][] = []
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

export function* readByteLines(split: Split): Iterable<Uint8Array[]> {
  for (const lines of readLines(split, 'latin1')) yield lines.map((line) => new Uint8Array(Buffer.from(line, 'latin1')))
}

export function* readFiles(
  files: readonly InputFile[],
  decompress: boolean,
  asText: boolean,
): Iterable<[string, string | Uint8Array][]> {
  for (const { path } of files) {
    const bytes = readWhole(path, decompress)
    yield [[`file:${path}`, asText ? bytes.toString() : new Uint8Array(bytes)]]
  }
}

export function* readRecords({ path, start, end }: Split, length: number): Iterable<Uint8Array[]> {
  for (const piece of readRange(path, start, end, length * Math.ceil(2 ** 16 / length))) {
    yield Array.from(
      { length: Math.floor(piece.length / length) },
      (_, i) => new Uint8Array(piece.subarray(i * length, (i + 1) * length)),
    )
  }
}
