import type { Context } from './commit/journal'
import { snapshot } from './commit/snapshot'
import { lazy } from '../host/index'
import type { FileSystem } from './file-system'

const writing = lazy<typeof import('./commit/staged-write')>(() => require('./commit/staged-write'))

/** A store, with commits and snapshots. */
export function fileSystemOver(context: Context): FileSystem {
  const { store, actor } = context
  const stage: FileSystem['stage'] = (target, id) => writing().stageWrite(context, target, id)
  const find = (path: string, depth: number) => snapshot(context, [path], { depth })[0].at(0)
  // Only its entries tell whether a prefix is more than a commit under way.
  const status: FileSystem['status'] = (path) => find(path, store.hasFolders ? 0 : 1)?.root
  return {
    qualify: (path) => store.qualify(path),
    uriOf: (path) => store.uriOf(path),
    find: (paths, search) => snapshot(context, paths, search),
    status,
    list: (directory) => [...(find(directory, 1)?.entries ?? [])],
    read: (file, position, length) => store.read(file, position, length),
    stage,
    create: (path) => store.create(path),
    remove(folder) {
      const found = status(folder)
      // What a link leads to is someone else's.
      if (found && !found.isLink) stage(folder, actor.newId()).commit({ files: [], replace: [''] })
      if (store.hasFolders) store.delete([folder])
    },
    move: store.move?.bind(store),
    records: store,
  }
}
