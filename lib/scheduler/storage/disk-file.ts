import { SparkException } from '../../data/errors/exceptions'
import type { OpenFile } from '../../host/files'
import { Bytes, errorCode, host } from '../../host/index'
import { type SpillFolders, prepareFolder } from './spill-folders'

const NO_SPACE = new Set(['ENOSPC', 'EDQUOT', 'EFBIG'])

/** A temporary file that one task appends to. */
export class DiskFile {
  readonly path: string
  size = 0
  #file: OpenFile | undefined

  /** `spread` picks among several folders. */
  constructor(folders: SpillFolders, name: string, spread: number) {
    this.path = `${folders.paths[spread % folders.paths.length]}/${name}`
    try {
      prepareFolder(folders, this.path)
      this.#file = host.files.open(this.path, 'private')
    } catch (error) {
      throw cannotSpill(this.path, error)
    }
  }

  /** Gives the offset at which the bytes begin. */
  append(bytes: Uint8Array): number {
    const offset = this.size
    try {
      this.#file!.write(bytes, offset)
    } catch (error) {
      throw cannotSpill(this.path, error)
    }
    this.size += bytes.length
    return offset
  }

  read(offset: number, size: number): Uint8Array {
    const bytes = readExactly(this.#file!, offset, size)
    if (bytes) return bytes
    throw new SparkException('SPILL_FILE_LOST', `The temporary file ${this.path} was cut short while in use.`)
  }

  close(): void {
    const file = this.#file
    this.#file = undefined
    file?.close()
  }

  remove(): void {
    this.close()
    host.files.remove(this.path)
  }
}

/** `undefined` if the file ends too soon. */
export function readExactly(file: OpenFile, offset: number, size: number): Uint8Array | undefined {
  const bytes = new Uint8Array(Bytes.allocUnsafeSlow(size).buffer)
  return file.read(bytes, offset) === size ? bytes : undefined
}

function cannotSpill(path: string, cause: unknown): SparkException {
  const [code, { message }] = [errorCode(cause) ?? '', cause as Error]
  const folder = host.paths.dirname(host.paths.dirname(path))
  const details = { cause, parameters: { path: folder } }
  const advice = 'Point spark.local.dir elsewhere, or raise spark.executor.memory.'
  return NO_SPACE.has(code)
    ? new SparkException('LOCAL_DISK_FULL', `No space is left in ${folder} to spill to (${code}). ${advice}`, details)
    : new SparkException('LOCAL_DISK_UNUSABLE', `Cannot spill to ${folder}: ${message}. ${advice}`, details)
}
