import { AnalysisException, PySparkRuntimeError } from '../data/errors/exceptions'
import { host } from '../host/index'
import { SHIP, type Shipment } from '../scheduler/closure/packed'
import { badValue, expectString } from './rdd-arguments'

const { basename, join } = host.paths

/** Finds the files that `sc.addFile` added, on the driver or in a task. */
export interface SparkFilesAccess {
  /** The absolute path of the copy with this name. */
  get(filename: string): string
  getRootDirectory(): string
}

/** One folder of copies. It is made when first needed, and goes with the context or the process. */
export class AddedFiles {
  /** The files of the active context. */
  static current: AddedFiles | undefined
  readonly sources = new Map<string, string>()
  #root: string | undefined
  #cancelRemoval: (() => void) | undefined

  get root(): string {
    if (this.#root === undefined) {
      this.#root = host.files.makeUniqueFolder(join(host.system.temporaryFolder(), 'flintframe-files-'))
      this.#cancelRemoval = host.system.onExit(() => this.remove())
    }
    return this.#root
  }

  add(path: string, recursive: boolean): void {
    const status = host.files.info(path)
    if (!status) throw new AnalysisException('PATH_NOT_FOUND', `Nothing is at ${path}.`, { parameters: { path } })
    if (status.kind === 'folder' && !recursive) throw badValue(`${path} is a folder. Pass recursive: true to add it.`)
    const name = basename(path)
    const earlier = this.sources.get(name)
    if (earlier === path) return
    if (earlier !== undefined) throw badValue(`A file named ${name} has been added already, from ${earlier}.`)
    host.files.copy(path, join(this.root, name))
    this.sources.set(name, path)
  }

  remove(): void {
    this.#cancelRemoval?.()
    if (this.#root !== undefined) host.files.remove(this.#root)
    this.#root = undefined
  }
}

/** A worker has no context, so the folder's path travels with any function that mentions `SparkFiles`. */
class FileAccess implements SparkFilesAccess {
  readonly #root: string | undefined

  constructor(root?: string) {
    this.#root = root
  }

  get(filename: string): string {
    return join(this.getRootDirectory(), expectString('filename', filename))
  }

  getRootDirectory(): string {
    const root = this.#root ?? AddedFiles.current?.root
    if (root === undefined)
      throw new PySparkRuntimeError('CALL_BEFORE_INITIALIZE', 'SparkFiles needs an active SparkContext.')
    return root
  }

  [SHIP](): Shipment {
    return { revive: fileAccess, parts: [AddedFiles.current?.root] }
  }
}

export function fileAccess(root?: string): SparkFilesAccess {
  return new FileAccess(root)
}

export const SparkFiles: SparkFilesAccess = fileAccess()
