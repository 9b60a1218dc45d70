/** Ends a commit that has begun: forward if it is done, and back if it is not. Every step can be repeated. */
import { baseName, isWithin, joinPath, parentOf } from '../paths'
import type { Staging, Store } from '../store'
import { partPath, SUCCESS, type Intent } from './journal'
import type { Turn } from './turn'

/** Between two batches the owner shows that it lives. */
const BATCH_FILES = 250

/** A commit that holds its folder's turn. */
export interface Holder {
  readonly store: Store
  readonly turn: Turn
  readonly staging: Staging
}

export function inBatches(turn: Turn, files: readonly string[], action: (batch: readonly string[]) => void): void {
  for (let at = 0; at < files.length; at += BATCH_FILES) {
    turn.beat()
    action(files.slice(at, at + BATCH_FILES))
  }
}

/** The folders that hold `files`. A link that leads out of `folder` is refused: what lies there is not the folder's. */
export function ownFoldersOf(store: Store, folder: string, files: readonly string[]): string[] {
  const parents = [...new Set(files.map((file) => joinPath(folder, parentOf(file) ?? '')))]
  const real = parents.length > 0 ? store.realPath(folder) : folder
  const outside = parents.find((parent) => !isWithin(store.realPath(parent), real))
  if (outside) throw new Error(`${outside} leads out of the folder by a link, so its files are not deleted`)
  return parents
}

/** `name` is that of the commit to settle, which is the holder's own or an abandoned one of the same folder. */
export function settle({ store, turn, staging }: Holder, name: string, intent: Intent, isDone: boolean): void {
  const { folder } = turn
  const files = isDone ? intent.removes : intent.adds
  // An append may have gone through a link, and its files are known by the id in their names.
  const id = name.slice(-36)
  ownFoldersOf(store, folder, isDone ? files : files.filter((file) => !baseName(file).includes(id)))
  inBatches(turn, files, (batch) => staging.takeOut(batch))
  for (const path of isDone ? intent.oldFolders : intent.newFolders) store.removeIfEmpty(joinPath(folder, path))
  for (const path of isDone ? intent.keptFolders : []) store.makeFolder(joinPath(folder, path))
  if (isDone ? intent.marksSuccess : intent.restoresSuccess) store.put(joinPath(folder, SUCCESS), new Uint8Array())
  // It goes before `done` does, or the commit would look unfinished and be rolled back.
  store.delete([partPath(folder, name, 'begun')])
}
