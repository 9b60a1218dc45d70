/**
 * On a disk a commit stages its files in a hidden folder: `new/` holds them, and `old/` takes what it deletes. Every step
 * is a rename with one end in there, so renaming that folder away stops all that its owner could still do.
 */
import type { Files } from '../../host/files'
import { errorCode } from '../../host/index'
import { OWN_PREFIX, SUCCESS } from '../commit/journal'
import { baseName, joinPath, parentOf } from '../paths'
import type { Actor } from '../process-owner'
import type { Staging, WholeFolder } from '../store'
import { ignoringFailure } from '../write-errors'
import { inFolder, isMissing, isTrusted, namesIn, renameIfPresent, unlessMissing } from './disk-calls'

const STAGING = /^\.flintframe-([\da-f]+-\d+-.*)$/
const DISCARDED = '.discarded'
/** Where a file waits that a folder of its name is about to replace. */
const REPLACED = 'replaced'
/** A job's tasks give no sign of life, so one on another machine counts as running for this long. */
const UNKNOWN_OWNER_MS = 7 * 24 * 3600 * 1000

export function stagingIn(home: string, name: string): string {
  return joinPath(home, OWN_PREFIX + name)
}

export class DiskStaging implements Staging {
  readonly directory: string
  readonly publishAsFolder?: (options: WholeFolder) => boolean
  #root: string
  #takenOut = 0

  /** Beside a folder that does not exist yet, so that a job that fails or is killed does not make it. */
  constructor(
    private readonly files: Files,
    private readonly folder: string,
    private readonly name: string,
  ) {
    this.#root = stagingIn(files.info(folder)?.kind === 'folder' ? folder : parentOf(folder)!, name)
    this.directory = this.#path('new')
    if (!this.#isInside) this.publishAsFolder = (options) => this.#publishAsFolder(options)
    for (const path of [this.#path('old'), this.directory]) inFolder(files, path, () => files.makeFolder(path))
  }

  #publishAsFolder({ marksSuccess, replacesFile }: WholeFolder): boolean {
    const { files, folder } = this
    const kind = files.info(folder)?.kind
    if (kind === 'folder' || (kind !== undefined && !replacesFile)) return false
    if (marksSuccess) files.write(this.#path(`new/${SUCCESS}`), '')
    this.#checkIntact()
    if (kind !== undefined) {
      files.makeFolder(this.#path(REPLACED))
      renameIfPresent(files, folder, this.#path(`${REPLACED}/${baseName(folder)}`))
    }
    try {
      files.rename(this.directory, folder)
      return true
    } catch (error) {
      // Windows refuses with EPERM to rename onto a folder.
      if (['ENOTEMPTY', 'EEXIST', 'EPERM'].includes(errorCode(error) ?? '')) return false
      throw this.#explained(error)
    }
  }

  seal(): unknown {
    if (!this.#isInside) {
      const inside = stagingIn(this.folder, this.name)
      inFolder(
        this.files,
        inside,
        () => this.files.rename(this.#root, inside),
        () => this.#isIntact,
      )
      this.#root = inside
    }
    this.#checkIntact()
    return undefined
  }

  publish(paths: readonly string[]): void {
    const { files } = this
    for (const path of paths) {
      const [from, to] = [this.#path(`new/${path}`), joinPath(this.folder, path)]
      try {
        inFolder(
          files,
          to,
          () => files.rename(from, to),
          () => files.exists(from),
        )
      } catch (error) {
        throw this.#explained(error)
      }
    }
  }

  takeOut(paths: readonly string[]): void {
    for (const path of paths) {
      const aside = this.#path(`old/${this.#takenOut++}`)
      if (!renameIfPresent(this.files, joinPath(this.folder, path), aside)) this.#checkIntact()
    }
  }

  discard(): void {
    discardStaging(this.files, this.#root)
  }

  get #isInside(): boolean {
    return parentOf(this.#root) === this.folder
  }

  /** A task may make `new/` again after a discard, but nothing makes `old/`. */
  get #isIntact(): boolean {
    return this.files.info(this.#path('old')) !== undefined
  }

  #checkIntact(): void {
    if (!this.#isIntact) throw discarded()
  }

  #explained(error: unknown): unknown {
    return isMissing(error) && !this.#isIntact ? discarded() : error
  }

  #path(relative: string): string {
    return joinPath(this.#root, relative)
  }
}

function discarded(): Error {
  return new Error('its staged files are gone: the folder was removed, or another process took this one for dead')
}

export function discardStaging(files: Files, root: string): void {
  const litter = root.endsWith(DISCARDED) ? root : root + DISCARDED
  if (litter !== root) {
    // What an earlier discard of the same name left would make the rename fail.
    files.remove(litter)
    if (!renameIfPresent(files, root, litter)) return
  }
  const [replaced] = files.info(joinPath(litter, 'new')) ? namesIn(files, joinPath(litter, REPLACED)) : []
  const place = replaced && joinPath(parentOf(litter)!, replaced)
  if (place && !files.info(place)) renameIfPresent(files, joinPath(litter, `${REPLACED}/${replaced}`), place)
  ignoringFailure(() => files.remove(litter))
}

/** Looks in `folder`, and beside it for the writes that began before it existed. */
export function sweepStagings(files: Files, actor: Actor, folder: string): void {
  const homes = [folder, parentOf(folder) ?? []].flat()
  for (const home of homes) {
    for (const entry of namesIn(files, home)) {
      const [root, name] = [joinPath(home, entry), STAGING.exec(entry)?.[1]]
      if (name === undefined || !isTrusted(files, root)) continue
      const state = name.endsWith(DISCARDED) ? 'dead' : actor.stateOf(name)
      const age = actor.now() - (unlessMissing(() => files.info(root))?.modifiedMs ?? Infinity)
      if (state === 'dead' || (state === 'unknown' && age > UNKNOWN_OWNER_MS)) discardStaging(files, root)
    }
  }
}
