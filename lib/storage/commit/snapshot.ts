/**
 * A listing takes many calls, and commits go on between them. So a reader lists, reads the journals, and lists again;
 * it writes nothing and waits for no one. docs/commits.md shows why what passes `isWhole` holds only whole writes.
 */
import type { FileStatus, Found, Search } from '../file-system'
import { baseName, isWithin, joinPath, parentOf, relativePath } from '../paths'
import { Walk } from '../walk'
import { ignoringFailure } from '../write-errors'
import { commitsIn, readIntent, type Commit, type Context, type Intent } from './journal'
import { concerns, recover } from './recover'
import { isAbandoned } from './turn'

const MAX_ROUNDS = 40
const WRITE_ID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/
/** How many of a listing's newest files may grow while they are read. */
const GROWING_FILES = 64

interface Begun {
  readonly commit: Commit
  readonly intent: Intent
}

export function snapshot(context: Context, paths: readonly string[], search: Search): Found[][] {
  const { store, actor } = context
  let first = new Walk(store, paths, search)
  if (first.isOfNamedFiles) return withGrowth(context, first.found)
  let mayRecover = true
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const commits = commitsIn(store, first.watched())
    if (recoverFor(context, first, commits, mayRecover)) {
      mayRecover = false
      first = new Walk(store, paths, search)
      continue
    }
    const begun = begunAmong(context, commits)
    const second = new Walk(store, paths, search, first)
    const known = new Set(commits.filter(hasBegun).map(({ name }) => name))
    const later =
      begun &&
      begunAmong(
        context,
        commitsIn(store, second.watched()).filter(({ name }) => !known.has(name)),
      )
    if (begun && later) {
      const hidden = pathsOf(first, begun, ({ commit, intent }) =>
        commit.parts.has('done') ? [...intent.removes, ...intent.oldFolders] : [...intent.adds, ...intent.newFolders],
      )
      const [before, after] = [first.without(hidden), second.without(hidden)]
      if (isWhole(before, after) && !isDisturbed(first, before, later)) return withGrowth(context, before)
    }
    if (round > 1) actor.pause(actor.random() * Math.min(2 ** round, 200))
    first = round > 1 ? new Walk(store, paths, search) : second
  }
  throw new Error(`other processes changed its files during each of ${MAX_ROUNDS} tries to list them`)
}

function hasBegun({ parts }: Commit): boolean {
  return parts.has('claim') && parts.has('begun')
}

/** `undefined` if one of them has ended since it was listed. */
function begunAmong({ store }: Context, commits: readonly Commit[]): Begun[] | undefined {
  const begun = commits.filter(hasBegun).map((commit) => ({ commit, intent: readIntent(store, commit) }))
  return begun.every((one): one is Begun => one.intent !== undefined) ? begun : undefined
}

/**
 * Clears abandoned commits, for the sake of the programs that cannot read a journal, if it may write. A journal of the
 * first format does not say enough to read around it, so that one must be cleared. Says whether to list again.
 */
function recoverFor(context: Context, walk: Walk, commits: readonly Commit[], mayRecover: boolean): boolean {
  const { store, actor } = context
  const isRelevant = (commit: Commit): boolean => walk.tops.some(({ real }) => concerns(real)(commit))
  const foldersOf = (some: readonly Commit[]): Set<string> => new Set(some.map(({ folder }) => folder))
  const needed = foldersOf(commits.filter((commit) => commit.firstFormat && isRelevant(commit)))
  for (const folder of needed) recover(context, folder, isRelevant)
  if (needed.size > 0 || !mayRecover) return needed.size > 0

  const abandoned = commits.filter((commit) => !commit.firstFormat && isAbandoned(context, commit, actor.now()))
  for (const folder of foldersOf(abandoned))
    ignoringFailure(() => recover({ ...context, timeoutMs: 0 }, folder, isRelevant))
  // A file that a killed overwrite had moved aside comes back.
  const missing = store.hasFolders ? walk.missing : []
  for (const path of missing) ignoringFailure(() => store.sweep(path))
  return abandoned.length > 0 || missing.some((path) => store.status(path))
}

/** A commit above a link names files by their real paths, and the walk by the link's. */
function pathsOf(walk: Walk, begun: readonly Begun[], pick: (begun: Begun) => readonly string[]): Set<string> {
  const paths = new Set(begun.flatMap((one) => pick(one).map((path) => joinPath(one.commit.folder, path))))
  for (const { path: top, real } of walk.tops.filter(({ path, real }) => path !== real)) {
    for (const path of [...paths]) if (isWithin(path, real)) paths.add(joinPath(top, relativePath(path, real)))
  }
  return paths
}

function filesOf(found: readonly Found[][]): FileStatus[] {
  return found.flat().flatMap(({ root, entries }) => [root, ...entries].filter(({ isDirectory }) => !isDirectory))
}

/** The write that a file came from, as its name tells. An RDD's files have no id, and one folder is one write. */
function writeOf(path: string): string | undefined {
  const name = baseName(path)
  return name.startsWith('part-') ? (WRITE_ID.exec(name)?.[0] ?? parentOf(path)) : undefined
}

/** Nothing has gone, and what has come is of appends that the first listing saw nothing of. */
function isWhole(before: readonly Found[][], after: readonly Found[][]): boolean {
  const [old, now] = [before, after].map((found) => new Set(filesOf(found).map(({ path }) => path)))
  if (before.some((roots, index) => (roots.length === 0) !== (after[index].length === 0))) return false
  for (const path of old) if (!now.has(path)) return false
  if (now.size === old.size) return true
  const writes = new Set([...old].map(writeOf))
  const folders = new Set([...old].map(parentOf))
  // An old file beside a new one shows that the new one's write replaced nothing there.
  const isLateAppend = (path: string): boolean => !writes.has(writeOf(path)) && folders.has(parentOf(path))
  return [...now].every((path) => old.has(path) || writeOf(path) === undefined || isLateAppend(path))
}

/** Whether a commit that the journals did not show at first may have had a part in the listing. */
function isDisturbed(walk: Walk, found: readonly Found[][], later: readonly Begun[]): boolean {
  if (later.length === 0) return false
  const removed = [...pathsOf(walk, later, ({ intent }) => intent.removes)]
  if (removed.some((path) => walk.tops.some((top) => isWithin(path, top.path)))) return true
  const added = pathsOf(walk, later, ({ intent }) => intent.adds)
  return filesOf(found).some(({ path }) => added.has(path))
}

/** A log may be written while it is read. A job's own files never are. */
function withGrowth({ store }: Context, found: Found[][]): Found[][] {
  const logs = filesOf(found).filter(({ path, size }) => size > 0 && writeOf(path) === undefined)
  if (!store.allowGrowth || logs.length === 0) return found
  const newest = logs.sort((a, b) => b.modified - a.modified).slice(0, GROWING_FILES)
  const marked = new Map(store.allowGrowth(newest).map((file) => [file.path, file]))
  const mark = (entry: FileStatus): FileStatus => marked.get(entry.path) ?? entry
  return found.map((roots) => roots.map(({ root, entries }) => ({ root: mark(root), entries: entries.map(mark) })))
}
