import { cpSync, mkdtempSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { AnalysisException, PySparkRuntimeError } from '../data/errors/exceptions'
import { SHIP, type Shipment } from '../scheduler/closure/packed'
import { badValue, expectString } from './rdd-arguments'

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

  get root(): string {
    if (this.#root === undefined) {
      this.#root = mkdtempSync(join(tmpdir(), 'flintframe-files-'))
      process.once('exit', this.remove)
    }
    return this.#root
  }

  add(path: string, recursive: boolean): void {
    const status = statSync(path, { throwIfNoEntry: false })
    if (!status) throw new AnalysisException('PATH_NOT_FOUND', `Nothing is at ${path}.`, { parameters: { path } })
    if (status.isDirectory() && !recursive) throw badValue(`${path} is a folder. Pass recursive: true to add it.`)
    const name = basename(path)
    const earlier = this.sources.get(name)
    if (earlier === path) return
    if (earlier !== undefined) throw badValue(`A file named ${name} has been added already, from ${earlier}.`)
    cpSync(path, join(this.root, name), { recursive, dereference: true })
    this.sources.set(name, path)
  }

  readonly remove = (): void => {
    process.off('exit', this.remove)
    if (this.#root !== undefined) rmSync(this.#root, { recursive: true, force: true })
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
