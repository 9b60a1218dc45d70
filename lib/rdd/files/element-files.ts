import { PySparkTypeError, SparkException } from '../../data/errors/exceptions'
import { type SharedObjects, decodeElements, unwatched } from '../../scheduler/closure/index'
import type { Job } from '../../scheduler/job'
import { encodeBlocks, sharedObjects } from '../engine/element-blocks'
import type { Elements } from '../engine/elements'
import type { JobPlan } from '../engine/job-plan'
import type { Lineage, RddNode } from '../engine/rdd-node'
import { fileLineage } from './file-sources'
import { type InputFile, listFiles } from './listing'
import { readRange } from './reading'
import { saveParts } from './saving'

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

export function savePickleFile<T>(job: JobPlan, node: RddNode<T>, folder: string): Job<unknown> {
  return saveParts(job, { node, folder, write: (elements, append) => writeElements(elements, append, false) })
}

/** With too few files, each is shared among several partitions, by where its blocks start. */
export function pickleLineage<T>(paths: string, minPartitions: number): Lineage<T> {
  const files = listFiles(paths, 'refuse')
  const ways = Math.ceil(minPartitions / Math.max(1, files.length))
  const parts = files.flatMap((file) => Array.from({ length: ways }, (_, way) => ({ ...file, way, ways })))
  return fileLineage(
    'pickleFile',
    parts,
    ({ size }) => size / ways,
    (part) => readElements<T>(part, undefined),
  )
}

export function* saveCheckpoint<T>(job: JobPlan, node: RddNode<T>, folder: string): Job<Lineage<T>> {
  const write = (elements: Elements<T>, append: (bytes: Uint8Array) => void): void =>
    writeElements(elements, append, true)
  // The reader captures the classes that the files name, which keeps them alive and takes them to the workers.
  const named = unwatched(yield* saveParts(job, { node, folder, write, fresh: true }))
  const files = listFiles(folder, 'refuse').sort((a, b) => a.path.length - b.path.length)
  const { partitioner, batchSize } = node.lineage
  return {
    ...fileLineage(
      'checkpoint',
      files,
      ({ size }) => size,
      (file) => readElements<T>(file, named.value),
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
  append(Buffer.from(SIGNATURE))
  const emit = (block: Uint8Array): void =>
    append(Buffer.concat([new Uint8Array(Uint32Array.of(block.length).buffer), block]))
  encodeBlocks(elements, emit, isCheckpoint ? sharedObjects() : NOTHING_SHARED)
}

/** `named` is given for a checkpoint. */
export function* readElements<T>(
  { path, size, way = 0, ways = 1 }: InputFile & { way?: number; ways?: number },
  named: readonly object[] | undefined,
): Iterable<T[]> {
  let position = 0
  const invalid = (cause?: unknown): Error =>
    new SparkException(
      'FAILED_READ_FILE.NO_HINT',
      `${path} is damaged, or was not saved by this version of flintframe.`,
      { cause },
    )
  const take = (length: number): Buffer => {
    if (position + length > size) throw invalid()
    return Buffer.concat([...readRange(path, position, (position += length), length)])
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
