/**
 * What a commit writes down, in `<folder>/.flintframe-commits/`. docs/commits.md gives the protocol and its reasons.
 *
 * - `<name>.claim` asks for the folder's turn, and tells how to discard the commit's staged files.
 * - `<name>.begun` lists what the commit adds and removes. It is written before the folder changes.
 * - `<name>.done` is staged and published like a data file. The write happens at the moment that it appears.
 * - `<name>.alive` is written again and again during a long commit.
 */
import { Bytes } from '../../host/index'
import type { FileStatus } from '../file-system'
import { baseName, joinPath } from '../paths'
import type { Actor } from '../process-owner'
import type { FirstFormatCommit, Store } from '../store'

export const JOURNAL_FOLDER = '.flintframe-commits'
export const SUCCESS = '_SUCCESS'
/** Begins the name of a journal's folder and of a staging folder. */
export const OWN_PREFIX = '.flintframe-'
/** `<owner's tag>-<uuid>` */
export const COMMIT_NAME = String.raw`[\da-f]+-\d+-\d+-[\da-f-]{36}`

const JOURNAL_VERSION = 2
const ENTRY = new RegExp(String.raw`^(${COMMIT_NAME})\.(.+)$`)

export interface Context {
  readonly store: Store
  readonly actor: Actor
  /** How long to wait for another's commit. */
  readonly timeoutMs: number
}

export type Part = 'claim' | 'begun' | 'done' | 'alive'

/** Paths are relative to the commit's folder. Folders are listed with the deepest first. */
export interface Intent {
  readonly adds: readonly string[]
  /** The folders that the adds make. */
  readonly newFolders: readonly string[]
  readonly removes: readonly string[]
  readonly oldFolders: readonly string[]
  readonly keptFolders: readonly string[]
  /** Whether `_SUCCESS` is written after a commit, and after a rollback. */
  readonly marksSuccess: boolean
  readonly restoresSuccess: boolean
}

/** A commit as one listing showed it. Without a claim, it is only litter. */
export interface Commit {
  readonly folder: string
  readonly name: string
  readonly parts: ReadonlyMap<string, FileStatus>
  readonly firstFormat?: FirstFormatCommit
}

export function isOwnEntry({ path }: FileStatus): boolean {
  return baseName(path).startsWith(OWN_PREFIX)
}

/** Relative to the commit's folder. */
export function partName(name: string, part: Part): string {
  return `${JOURNAL_FOLDER}/${name}.${part}`
}

export function partPath(folder: string, name: string, part: Part): string {
  return joinPath(folder, partName(name, part))
}

export function commitsIn(store: Store, folders: Iterable<string>): Commit[] {
  const distinct = [...new Set(folders)]
  return store.journalEntries(distinct).flatMap((entries, index) => {
    const folder = distinct[index]
    const commits = new Map<string, Commit & { parts: Map<string, FileStatus> }>()
    for (const entry of entries) {
      const [, name = baseName(entry.path), part] = ENTRY.exec(baseName(entry.path)) ?? []
      const firstFormat = part === undefined ? store.firstFormatCommit(folder, entry) : undefined
      if (part === undefined && !firstFormat) continue
      if (!commits.has(name)) commits.set(name, { folder, name, parts: new Map(), firstFormat })
      commits.get(name)!.parts.set(part ?? 'claim', entry)
    }
    return [...commits.values()]
  })
}

export function writePart(store: Store, path: string, content: object): void {
  store.put(path, Bytes.from(JSON.stringify({ version: JOURNAL_VERSION, ...content })))
}

/** A journal that cannot be followed. It stops the reads and writes of its own folder only. */
export class DamagedJournal extends Error {
  constructor(path: string) {
    super(
      `an interrupted write's ${path} is damaged, or was written by a newer flintframe. ` +
        'Check the files beside it, and then delete it',
    )
  }
}

/** `undefined` if the text is not JSON. */
export function parseJournal(bytes: Bytes): Record<string, unknown> | undefined {
  try {
    return { ...(JSON.parse(bytes.toString()) as object) }
  } catch {
    return undefined
  }
}

/** A journal may have come with the data, so it is trusted with nothing outside its own folder. */
export function staysInside(path: unknown): boolean {
  return typeof path === 'string' && !/^[\\/]|(^|[\\/])\.\.([\\/]|$)/.test(path)
}

/** `undefined` if the commit has not begun, or has been cleared away. */
export function readIntent(store: Store, { folder, name }: Pick<Commit, 'folder' | 'name'>): Intent | undefined {
  const path = partPath(folder, name, 'begun')
  const bytes = store.get(path)
  if (!bytes) return undefined
  const json = parseJournal(bytes)
  // On S3 an object may bear the folder's own name, which is the path ''.
  const isEntry = (entry: unknown): boolean => staysInside(entry) && (entry !== '' || !store.hasFolders)
  const lists = [json?.adds, json?.newFolders, json?.removes, json?.oldFolders, json?.keptFolders]
  const isValid = json?.version === JOURNAL_VERSION && lists.every((list) => Array.isArray(list) && list.every(isEntry))
  if (!isValid) throw new DamagedJournal(path)
  return json as unknown as Intent
}

/** A power cut may leave a claim empty. It then has no receipt, which a disk does not need. */
export function readReceipt(store: Store, { folder, name }: Commit): { readonly receipt: unknown } | undefined {
  const path = partPath(folder, name, 'claim')
  const bytes = store.get(path)
  const json = bytes && parseJournal(bytes)
  if (json && json.version !== JOURNAL_VERSION) throw new DamagedJournal(path)
  return bytes && { receipt: json?.receipt }
}
