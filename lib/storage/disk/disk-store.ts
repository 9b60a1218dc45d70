import type { Files } from '../../host/files'
import { errorCode, host, type Bytes } from '../../host/index'
import { JOURNAL_FOLDER } from '../commit/journal'
import type { FileStatus, WritableFile } from '../file-system'
import { baseName, escapedForUri, joinPath, parentOf } from '../paths'
import type { Actor } from '../process-owner'
import type { FirstFormatCommit, Staging, Store } from '../store'
import { inFolder, isTrusted, namesIn, unlessMissing } from './disk-calls'
import { DiskStaging, discardStaging, stagingIn, sweepStagings } from './disk-staging'
import { readVersion, versionOf, withFingerprint } from './file-versions'
import { firstFormatOnDisk } from './first-format-renames'

/** What a disk without hard links answers, such as FAT or some network shares. */
const NO_LINKS = new Set(['EPERM', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS'])

const MAX_LISTINGS = 5

export class DiskStore implements Store {
  readonly hasFolders = true

  constructor(
    private readonly files: Files,
    private readonly actor: Actor,
  ) {}

  qualify(path: string): string {
    return withSlashes(host.paths.resolve(path.replace(/^file:(\/\/(localhost)?(?=\/))?/i, '')))
  }

  uriOf(path: string): string {
    return `file://${path.startsWith('/') ? '' : '/'}${escapedForUri(path)}`
  }

  realPath(path: string): string {
    const real = unlessMissing(() => this.files.realPath(path))
    if (real !== undefined) return withSlashes(real)
    const parent = parentOf(path)
    return parent === undefined ? path : joinPath(this.realPath(parent), baseName(path))
  }

  status(path: string): FileStatus | undefined {
    const own = this.files.info(path, { followLinks: false })
    const info = own?.kind === 'link' ? this.files.info(path) : own
    if (!info || info.kind === 'other') return undefined
    const { kind, size, modifiedMs: modified } = info
    const status = { path, isDirectory: kind === 'folder', size, modified, version: versionOf(info) }
    return own === info ? status : { ...status, isLink: true }
  }

  list(directories: readonly string[], known?: ReadonlyMap<string, FileStatus>): FileStatus[][] {
    return directories.map((directory) => {
      // An entry that goes before it is looked at may have been replaced by one that the names do not show.
      for (let tries = 1; ; tries++) {
        const paths = this.names(directory).map((name) => joinPath(directory, name))
        const entries = paths.map((path) => known?.get(path) ?? this.#entry(path))
        const hasGone = (path: string, index: number): boolean =>
          !entries[index] && !baseName(path).startsWith('.') && !this.files.info(path, { followLinks: false })
        if (tries === MAX_LISTINGS || !paths.some(hasGone)) return entries.filter((entry) => entry !== undefined)
      }
    })
  }

  /** That a journal was there must show, even if it has gone since: the files beside it may be half of its commit. */
  #entry(path: string): FileStatus | undefined {
    return baseName(path) === JOURNAL_FOLDER ? { path, isDirectory: true, size: 0, modified: 0 } : this.status(path)
  }

  names(directory: string): string[] {
    return namesIn(this.files, directory).sort()
  }

  journalEntries(folders: readonly string[]): FileStatus[][] {
    return folders.map((folder) => {
      const journals = joinPath(folder, JOURNAL_FOLDER)
      if (!isTrusted(this.files, journals)) return []
      // The names are one moment's, so those that go before they are looked at still count.
      return this.names(journals).flatMap((name) => {
        const path = joinPath(journals, name)
        if (isTrusted(this.files, path, folder) === false) return []
        return this.status(path) ?? { path, isDirectory: false, size: 0, modified: this.actor.now() }
      })
    })
  }

  read(file: FileStatus, position: number, length: number): Bytes {
    return readVersion(this.files, file, position, length)
  }

  allowGrowth(files: readonly FileStatus[]): FileStatus[] {
    return files.map((file) => withFingerprint(this.files, file))
  }

  get(path: string): Bytes | undefined {
    return unlessMissing(() => this.files.read(path))
  }

  put(path: string, bytes: Uint8Array): void {
    if (bytes.length === 0) inFolder(this.files, path, () => this.files.write(path, bytes))
    else this.#throughTemporary(path, bytes, (temporary) => this.files.rename(temporary, path))
  }

  putIfAbsent(path: string, bytes: Uint8Array): boolean {
    try {
      this.#throughTemporary(path, bytes, (temporary) => this.#linkOnce(temporary, path, bytes))
      return true
    } catch (error) {
      if (errorCode(error) === 'EEXIST') return false
      throw error
    }
  }

  #linkOnce(temporary: string, path: string, bytes: Uint8Array): void {
    try {
      this.files.link(temporary, path)
    } catch (error) {
      if (!NO_LINKS.has(errorCode(error) ?? '')) throw error
      this.files.write(path, bytes, { exclusive: true })
    }
    this.files.remove(temporary)
  }

  /** A journal lives for milliseconds and describes files that are not flushed either. Other records are kept for good. */
  #throughTemporary(path: string, bytes: Uint8Array, place: (temporary: string) => void): void {
    const temporary = `${path}.${this.actor.newId()}.tmp`
    const flush = baseName(parentOf(path)!) !== JOURNAL_FOLDER
    try {
      inFolder(this.files, path, () => this.files.write(temporary, bytes, { flush }))
      place(temporary)
    } catch (error) {
      unlessMissing(() => this.files.remove(temporary))
      throw error
    }
  }

  delete(paths: readonly string[]): void {
    for (const path of paths) this.files.remove(path)
  }

  makeFolder(path: string): void {
    this.files.makeFolder(path)
  }

  removeIfEmpty(folder: string): void {
    try {
      this.files.removeEmptyFolder(folder)
    } catch {
      // It is in use, or gone already.
    }
  }

  /** Writes are large, so the file is opened for each: a task with thousands of files holds no descriptor. */
  create(path: string): WritableFile {
    inFolder(this.files, path, () => this.files.write(path, ''))
    return { write: (bytes) => this.files.append(path, bytes), close() {} }
  }

  stage(folder: string, name: string): Staging {
    return new DiskStaging(this.files, folder, name)
  }

  discard(folder: string, name: string): void {
    discardStaging(this.files, stagingIn(folder, name))
  }

  sweep(folder: string): void {
    sweepStagings(this.files, this.actor, folder)
  }

  checkChangeable(folder: string): void {
    if (!this.files.canChange(folder) && this.files.exists(folder))
      throw Object.assign(new Error(`this user may not change ${folder}`), { code: 'EACCES' })
  }

  move(from: string, to: string): void {
    this.files.rename(from, to)
  }

  firstFormatCommit(folder: string, entry: FileStatus): FirstFormatCommit | undefined {
    return entry.isDirectory && !entry.isLink ? firstFormatOnDisk(this.files, folder, entry.path) : undefined
  }
}

function withSlashes(path: string): string {
  return path.replaceAll(host.paths.sep, '/')
}
