import { isOwnEntry } from './commit/journal'
import { mayHaveJournal } from './commit/survey'
import type { FileStatus, Found, Search } from './file-system'
import { expandGlob, isGlob, type Lister } from './globs'
import { ancestorsOf, parentOf } from './paths'
import type { Store } from './store'

/** A link that leads to a folder above itself would otherwise be followed for ever. */
const MAX_DEPTH = 32

/** One pass over some paths, as the store shows them: commits under way are not allowed for. */
export class Walk {
  readonly found: Found[][]
  /** Each folder that was listed, with all its entries. */
  readonly #listings = new Map<string, readonly FileStatus[]>()
  readonly #known: ReadonlyMap<string, FileStatus> | undefined
  #tops: { readonly path: string; readonly real: string }[] | undefined

  /** An `earlier` walk of the same paths saves looking at each file again. */
  constructor(
    private readonly store: Store,
    private readonly paths: readonly string[],
    private readonly search: Search,
    earlier?: Walk,
  ) {
    this.#known = earlier && new Map([...earlier.#listings.values()].flat().map((entry) => [entry.path, entry]))
    const lister: Lister = { status: (path) => store.status(path), list: (folders) => this.#list(folders) }
    const roots = paths.map((path) => {
      const matches = search.globs && isGlob(path) ? expandGlob(lister, path) : []
      return matches.length > 0 ? matches : [store.status(path) ?? []].flat()
    })
    this.#descend(roots.flat())
    this.found = roots.map((matches) => matches.map((root) => ({ root, entries: this.#entriesBelow(root, 0) })))
  }

  /** Such files are no data set, and so need no snapshot. */
  get isOfNamedFiles(): boolean {
    return this.#listings.size === 0 && this.found.every((roots) => roots.length === 1 && !roots[0].root.isDirectory)
  }

  get missing(): string[] {
    return this.paths.filter((path, index) => this.found[index].length === 0 && !isGlob(path))
  }

  /** The paths that hold all that was looked at. */
  get tops(): readonly { readonly path: string; readonly real: string }[] {
    const literalPart = (path: string): string => [path, ...ancestorsOf(path)].find((part) => !isGlob(part))!
    const starts = this.paths.map((path, index) => {
      const root = this.found[index].at(0)?.root
      if (root?.path === path) return root.isDirectory ? path : parentOf(path)!
      return this.search.globs ? literalPart(path) : path
    })
    return (this.#tops ??= [...new Set(starts)].map((path) => ({ path, real: this.store.realPath(path) })))
  }

  /** The folders whose commits may change what was found. */
  watched(): Set<string> {
    const folders = new Set(this.tops.flatMap(({ real }) => [real, ...ancestorsOf(real)]))
    const tops = new Set(this.tops.map(({ path }) => path))
    for (const [folder, entries] of this.#listings) {
      const isParent = entries.some(({ isDirectory }) => isDirectory)
      if (!tops.has(folder) && (isParent || mayHaveJournal(entries))) folders.add(folder)
    }
    // A glob's plain parts are passed through without a listing.
    for (const { root } of this.found.flat()) {
      for (const folder of ancestorsOf(root.path)) {
        if (tops.has(folder) || folders.has(folder)) break
        if (!this.#listings.has(folder)) folders.add(folder)
      }
    }
    return folders
  }

  without(hidden: ReadonlySet<string>): Found[][] {
    const isShown = ({ path }: FileStatus): boolean => !hidden.has(path)
    const exists = (entry: FileStatus): boolean => {
      if (!entry.isDirectory) return isShown(entry)
      const entries = this.#listings.get(entry.path) ?? []
      if (entries.some((inner) => !isOwnEntry(inner) && exists(inner))) return true
      // Where a folder is only a prefix, a commit under way is enough to make it seem there.
      return isShown(entry) && (this.store.hasFolders || entries.length === 0)
    }
    if (hidden.size === 0 && this.store.hasFolders) return this.found
    return this.found.map((roots) =>
      roots.flatMap(({ root, entries }) => (exists(root) ? { root, entries: entries.filter(exists) } : [])),
    )
  }

  #list(folders: readonly string[]): FileStatus[][] {
    const fresh = [...new Set(folders)].filter((folder) => !this.#listings.has(folder))
    this.store.list(fresh, this.#known).forEach((entries, index) => this.#listings.set(fresh[index], entries))
    return folders.map((folder) => this.#listings.get(folder)!.filter((entry) => !isOwnEntry(entry)))
  }

  /** A level at a time, so that a store can list its folders side by side. */
  #descend(roots: readonly FileStatus[]): void {
    const foldersAmong = (entries: readonly FileStatus[]): string[] =>
      entries.flatMap(({ path, isDirectory }) => (isDirectory ? path : []))
    for (let level = foldersAmong(roots), depth = 0; level.length > 0 && depth < this.search.depth; depth++) {
      if (depth > MAX_DEPTH) throw new Error(`its folders nest more than ${MAX_DEPTH} deep, at ${level[0]}`)
      level = foldersAmong(
        this.#list(level)
          .flat()
          .filter((entry) => !this.search.isHidden?.(entry)),
      )
    }
  }

  #entriesBelow(status: FileStatus, depth: number): FileStatus[] {
    if (!status.isDirectory || depth >= this.search.depth) return []
    return this.#list([status.path])[0]
      .filter((entry) => !this.search.isHidden?.(entry))
      .flatMap((entry) => (entry.isDirectory ? [entry, ...this.#entriesBelow(entry, depth + 1)] : entry))
  }
}
