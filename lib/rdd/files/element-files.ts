import type { Settings } from '../../conf/setting'
import { PySparkTypeError, SparkException } from '../../data/errors/exceptions'
import { Bytes } from '../../host/index'
import { type SharedObjects, decodeElements, unwatched } from '../../scheduler/closure/index'
import type { Job } from '../../scheduler/job'
import type { FileStatus } from '../../storage/file-system'
import { encodeBlocks, sharedObjects } from '../engine/element-blocks'
import type { Elements } from '../engine/elements'
import type { JobPlan } from '../engine/job-plan'
import type { Lineage, RddNode } from '../engine/rdd-node'
import { fileLineage } from './file-sources'
import { isHidden, listFiles, storageOf } from './input-files'
import { readRange } from './read-splits'
import { saveParts } from './save-parts'

/** Starts each file, and ends with the format's version. Blocks follow, each after its length in four bytes. */
const SIGNATURE = 'flintframe-rdd 1\n'

/** A file that another process may read cannot name this one's classes. */
const NOTHING_SHARED: SharedObjects = {
  idOf() {
    const message = 'An element holds a function or an instance of a class, which a file cannot. Map it to plain data.'
    throw new PySparkTypeError('CANNOT_SAVE_ELEMENT', message)
  },
  byId() {
    throw new SparkException('FAILED_READ_FILE.NO_HINT', 'The file is a checkpoint that only its own context can read.')
  },
}

export function savePickleFile<T>(job: JobPlan, node: RddNode<T>, folder: string, settings: Settings): Job<unknown> {
  return saveParts(job, { node, folder, settings, write: (elements, append) => writeElements(elements, append, false) })
}

/** With too few files, each is shared among several partitions, by where its blocks start. */
export function pickleLineage<T>(settings: Settings, paths: string, minPartitions: number): Lineage<T> {
  const files = listFiles(paths, 'refuse', settings)
  const ways = Math.ceil(minPartitions / Math.max(1, files.length))
  const parts = files.flatMap((file) => Array.from({ length: ways }, (_, way) => ({ file, way, ways })))
  return fileLineage(
    'pickleFile',
    settings,
    parts,
    ({ file }) => file.size / ways,
    (part, reading) => readElements<T>(part, reading.settings, undefined),
  )
}

export function* saveCheckpoint<T>(
  job: JobPlan,
  node: RddNode<T>,
  folder: string,
  settings: Settings,
): Job<Lineage<T>> {
  const write = (elements: Elements<T>, append: (bytes: Uint8Array) => void): void =>
    writeElements(elements, append, true)
  // The reader captures the classes that the files name, which keeps them alive and takes them to the workers.
  const named = unwatched(yield* saveParts(job, { node, folder, settings, write, fresh: true }))
  const files = storageOf(folder, settings)
    .list(folder)
    .filter((file) => !isHidden(file))
    .sort((a, b) => a.path.length - b.path.length)
  const { partitioner, batchSize } = node.lineage
  return {
    ...fileLineage(
      'checkpoint',
      settings,
      files,
      ({ size }) => size,
      (file, reading) => readElements<T>({ file }, reading.settings, named.value),
    ),
    partitioner,
    batchSize,
  }
}

export function writeElements(
  elements: Elements<unknown>,
  append: (bytes: Uint8Array) => void,
  isCheckpoint: boolean,
): void {
  append(Bytes.from(SIGNATURE))
  const emit = (block: Uint8Array): void =>
    append(Bytes.concat([new Uint8Array(Uint32Array.of(block.length).buffer), block]))
  encodeBlocks(elements, emit, isCheckpoint ? sharedObjects() : NOTHING_SHARED)
}

/** `named` is given for a checkpoint. */
export function* readElements<T>(
  { file, way = 0, ways = 1 }: { file: FileStatus; way?: number; ways?: number },
  settings: Settings,
  named: readonly object[] | undefined,
): Iterable<T[]> {
  const { path, size } = file
  let position = 0
  const invalid = (cause?: unknown): Error =>
    new SparkException(
      'FAILED_READ_FILE.NO_HINT',
      `${path} is damaged, or was not saved by this version of flintframe.`,
      { cause },
    )
  const take = (length: number): Bytes => {
    if (position + length > size) throw invalid()
    return readRange(file, (position += length) - length, length, settings)
  }
  if (take(SIGNATURE.length).toString() !== SIGNATURE) throw invalid()
  while (position < size) {
    const isMine = Math.floor((position * ways) / size) === way
    const block = take(take(4).readUInt32LE())
    if (!isMine) continue
    try {
      yield decodeElements<T>(block, named ? sharedObjects() : NOTHING_SHARED)
    } catch (error) {
      throw error instanceof RangeError ? invalid(error) : error
    }
  }
}
