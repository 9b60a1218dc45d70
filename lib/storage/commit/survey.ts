/** What a commit must know of its folder before it begins. */
import type { Changes, FileStatus } from '../file-system'
import { ancestorsOf, baseName, joinPath, relativePath } from '../paths'
import type { Store } from '../store'
import { commitsIn, isOwnEntry, OWN_PREFIX, SUCCESS, type Commit, type Intent } from './journal'
import { concerns } from './recover'
import { ownFoldersOf } from './settle'
import type { Turn } from './turn'

/** A store lists this many entries in one step, so such a listing that shows no journal had none beside it. */
const ATOMIC_LISTING = 200

export function mayHaveJournal(entries: readonly FileStatus[]): boolean {
  return entries.length > ATOMIC_LISTING || entries.some(({ path }) => baseName(path).startsWith(`${OWN_PREFIX}commit`))
}

interface Contents {
  readonly files: string[]
  readonly folders: string[]
  /** The folders below the commit's own in which another may be under way. */
  readonly suspects: string[]
}

/** `folders`, and all on the way to them and to `files`. They are relative paths, and the deepest comes first. */
function foldersOf(files: readonly string[], folders: readonly string[]): string[] {
  const all = new Set([...folders, ...[...files, ...folders].flatMap(ancestorsOf)])
  return deepestFirst([...all].filter((path) => path !== ''))
}

function deepestFirst(folders: readonly string[]): string[] {
  return folders.toSorted((a, b) => b.length - a.length)
}

export class Survey {
  #old: Contents = { files: [], folders: [], suspects: [] }

  constructor(
    private readonly store: Store,
    private readonly turn: Turn,
    private readonly changes: Changes,
  ) {}

  /** The commits above the folder, in it, and in those parts below it that this one changes. */
  commits(): Commit[] {
    const { store, changes } = this
    const { folder } = this.turn
    const touched = foldersOf(changes.files, [...(changes.replace ?? []), ...(changes.folders ?? [])])
    const around = commitsIn(store, [
      ...ancestorsOf(folder),
      folder,
      ...touched.map((path) => joinPath(folder, path)),
    ]).filter(concerns(folder))
    if (around.some(({ name, parts }) => name !== this.turn.name && parts.has('claim'))) return around
    this.#old = this.#walk()
    if (this.#old.suspects.length === 0) return around
    const below = commitsIn(store, this.#old.suspects)
    // One that ended during the walk may have been seen in part. None can start while this claim stands.
    if (below.every(({ parts }) => !parts.has('claim'))) this.#old = this.#walk()
    return [...around, ...below]
  }

  /** `undefined` if the write is exclusive, and the folder is taken. It throws now for what would fail halfway. */
  intent(): Intent | undefined {
    const { store } = this
    const { folder } = this.turn
    const { files: adds, exclusive, replace = [], folders = [], marksSuccess = false } = this.changes
    if (exclusive && (this.#isFile(folder) || !store.list([folder])[0].every(isOwnEntry))) return undefined

    const needed = foldersOf(adds, folders)
    const stays = new Set(needed)
    const inTheWay = this.#old.files.find((file) => stays.has(file))
    if (inTheWay && store.hasFolders)
      throw new Error(`${joinPath(folder, inTheWay)} is a link or a file, where a folder is needed. Remove it first`)
    const removes = this.#old.files.filter((file) => file !== SUCCESS)
    if (store.hasFolders) for (const parent of ownFoldersOf(store, folder, removes)) store.checkChangeable(parent)
    const restoresSuccess = replace.includes('') && removes.length < this.#old.files.length
    return {
      adds,
      newFolders: store.hasFolders ? needed.filter((path) => !store.status(joinPath(folder, path))) : [],
      removes,
      oldFolders: deepestFirst(this.#old.folders.filter((path) => !stays.has(path))),
      keptFolders: folders,
      marksSuccess,
      restoresSuccess,
    }
  }

  #isFile(path: string): boolean {
    return this.store.status(path)?.isDirectory === false
  }

  /** All that the commit replaces. A link is removed as a file is, and never entered. */
  #walk(): Contents {
    const { store } = this
    const { folder } = this.turn
    const contents: Contents = { files: [], folders: [], suspects: [] }
    let level = (this.changes.replace ?? []).map((path) => joinPath(folder, path))
    // Without folders, a file and the prefix of others may have one name.
    if (!store.hasFolders && level.includes(folder) && this.#isFile(folder)) contents.files.push('')
    if (store.hasFolders) {
      const leaves = level.filter((path) => path !== folder && isLeaf(store.status(path)))
      contents.files.push(...leaves.map((path) => relativePath(path, folder)))
      level = level.filter((path) => !leaves.includes(path))
    }
    while (level.length > 0) {
      this.turn.beat()
      const below: string[] = []
      store.list(level).forEach((entries, index) => {
        if (level[index] !== folder) {
          contents.folders.push(relativePath(level[index], folder))
          if (mayHaveJournal(entries)) contents.suspects.push(level[index])
        }
        for (const entry of entries.filter((entry) => !isOwnEntry(entry))) {
          if (isLeaf(entry)) contents.files.push(relativePath(entry.path, folder))
          else below.push(entry.path)
        }
      })
      level = below
    }
    return contents
  }
}

function isLeaf(entry: FileStatus | undefined): boolean {
  return entry !== undefined && (entry.isLink === true || !entry.isDirectory)
}
