import { closeSync, openSync, readSync, rmSync, writeSync } from 'node:fs'
import { dirname } from 'node:path'
import { SparkException } from '../../data/errors/exceptions'
import { type SpillFolders, prepareFolder } from './spill-folders'

const NO_SPACE = new Set(['ENOSPC', 'EDQUOT', 'EFBIG'])

/** A temporary file that one task appends to. */
export class DiskFile {
  readonly path: string
  size = 0
  #descriptor: number | undefined

  /** `spread` picks among several folders. */
  constructor(folders: SpillFolders, name: string, spread: number) {
    this.path = `${folders.paths[spread % folders.paths.length]}/${name}`
    try {
      prepareFolder(folders, this.path)
      this.#descriptor = openSync(this.path, 'wx+', 0o600)
    } catch (error) {
      throw cannotSpill(this.path, error)
    }
  }

  /** Gives the offset at which the bytes begin. */
  append(bytes: Uint8Array): number {
    const offset = this.size
    try {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(this.#descriptor!, bytes, done, Math.min(bytes.length - done, MAX_TRANSFER), offset + done)
      }
    } catch (error) {
      throw cannotSpill(this.path, error)
    }
    this.size += bytes.length
    return offset
  }

  read(offset: number, size: number): Uint8Array {
    const bytes = readExactly(this.#descriptor!, offset, size)
    if (bytes) return bytes
    throw new SparkException('SPILL_FILE_LOST', `The temporary file ${this.path} was cut short while in use.`)
  }

  close(): void {
    const descriptor = this.#descriptor
    this.#descriptor = undefined
    if (descriptor !== undefined) closeSync(descriptor)
  }

  remove(): void {
    this.close()
    rmSync(this.path, { force: true })
  }
}

/** Node refuses to move 2 GiB in one call. */
const MAX_TRANSFER = 2 ** 30

/** `undefined` if the file ends too soon. */
export function readExactly(descriptor: number, offset: number, size: number): Uint8Array | undefined {
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(size).buffer)
  for (let done = 0; done < size;) {
    const count = readSync(descriptor, bytes, done, Math.min(size - done, MAX_TRANSFER), offset + done)
    if (count === 0) return undefined
    done += count
  }
  return bytes
}

function cannotSpill(path: string, cause: unknown): SparkException {
  const { code = '', message } = cause as NodeJS.ErrnoException
  const folder = dirname(dirname(path))
  const details = { cause, parameters: { path: folder } }
  const advice = 'Point spark.local.dir elsewhere, or raise spark.executor.memory.'
  return NO_SPACE.has(code)
    ? new SparkException('LOCAL_DISK_FULL', `No space is left in ${folder} to spill to (${code}). ${advice}`, details)
    : new SparkException('LOCAL_DISK_UNUSABLE', `Cannot spill to ${folder}: ${message}. ${advice}`, details)
}
