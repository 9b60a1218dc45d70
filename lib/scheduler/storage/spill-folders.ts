import { host } from '../../host/index'

/** The session's own folder in each `spark.local.dir`, as any thread sees them. They exist only while they hold files. */
export interface SpillFolders {
  readonly paths: readonly string[]
  /** One shared cell, set before a file is made: a session that never spills never touches the disk. */
  readonly used: Int32Array
}

const { dirname, join, resolve } = host.paths

/** With the function that calls off their removal at exit. */
const foldersInUse = new Map<SpillFolders, () => void>()

export function openSpillFolders(parents: readonly string[]): SpillFolders {
  const name = `${hostPrefix()}${host.system.processId}-${Math.random().toString(36).slice(2)}`
  const folders = {
    paths: parents.map((parent) => resolve(parent, name)),
    used: new Int32Array(host.threads.sharedBuffer(4)),
  }
  foldersInUse.set(
    folders,
    host.system.onExit(() => closeSpillFolders(folders)),
  )
  return folders
}

export function closeSpillFolders(folders: SpillFolders): void {
  foldersInUse.get(folders)?.()
  foldersInUse.delete(folders)
  for (const path of usedPaths(folders)) remove(path)
}

/** Makes the folder that holds `file`. */
export function prepareFolder(folders: SpillFolders, file: string): void {
  const folder = dirname(file)
  Atomics.store(folders.used, 0, 1)
  if (host.files.makeFolder(folder, { private: true })) return removeOrphans(dirname(folder))
  // The temporary folder is open to everyone, and the name can be seen there between one job and the next.
  const { userId } = host.system
  if (userId !== undefined && host.files.info(folder, { followLinks: false })?.ownerId !== userId)
    throw new Error('it belongs to another user')
}

export function removeSpillFiles(folders: SpillFolders, prefix: string): void {
  for (const path of usedPaths(folders)) {
    for (const name of namesIn(path)) if (name.startsWith(prefix)) remove(join(path, name))
  }
}

/** Only for when no task is running, since one might be about to make a file. */
export function removeEmptyFolders(folders: SpillFolders): void {
  const paths = usedPaths(folders)
  if (paths.length === 0 || paths.some((path) => namesIn(path).length > 0)) return
  for (const path of paths) ignoringErrors(() => host.files.removeEmptyFolder(path))
  Atomics.store(folders.used, 0, 0)
}

function usedPaths(folders: SpillFolders): readonly string[] {
  return Atomics.load(folders.used, 0) === 0 ? [] : folders.paths
}

function hostPrefix(): string {
  return `flintframe-spill-${host.system.hostName().replace(/\W/g, '_').slice(0, 64)}-`
}

/** A process that is killed outright cannot clean up, so the next one on this host that spills does it. */
function removeOrphans(parent: string): void {
  const prefix = hostPrefix()
  for (const name of namesIn(parent)) {
    const pid = name.startsWith(prefix) ? /^(\d+)-\w+$/.exec(name.slice(prefix.length))?.[1] : undefined
    if (pid !== undefined && !host.system.isAlive(Number(pid))) remove(join(parent, name))
  }
}

function namesIn(folder: string): string[] {
  return ignoringErrors(() => host.files.list(folder)) ?? []
}

function remove(path: string): void {
  ignoringErrors(() => host.files.remove(path))
}

/** Cleaning up must never hide a job's result, or its own error. */
function ignoringErrors<T>(action: () => T): T | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}
