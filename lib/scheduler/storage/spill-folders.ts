import { lstatSync, mkdirSync, readdirSync, rmSync, rmdirSync } from 'node:fs'
import { hostname } from 'node:os'
import { dirname, join, resolve } from 'node:path'

/** The session's own folder in each `spark.local.dir`, as any thread sees them. They exist only while they hold files. */
export interface SpillFolders {
  readonly paths: readonly string[]
  /** One shared cell, set before a file is made: a session that never spills never touches the disk. */
  readonly used: Int32Array
}

const foldersInUse = new Set<SpillFolders>()
let removesOnExit = false

export function openSpillFolders(parents: readonly string[]): SpillFolders {
  const name = `${hostPrefix()}${process.pid}-${Math.random().toString(36).slice(2)}`
  const folders = {
    paths: parents.map((parent) => resolve(parent, name)),
    used: new Int32Array(new SharedArrayBuffer(4)),
  }
  if (!removesOnExit) process.on('exit', () => foldersInUse.forEach(closeSpillFolders))
  removesOnExit = true
  foldersInUse.add(folders)
  return folders
}

export function closeSpillFolders(folders: SpillFolders): void {
  foldersInUse.delete(folders)
  for (const path of usedPaths(folders)) remove(path)
}

/** Makes the folder that holds `file`. */
export function prepareFolder(folders: SpillFolders, file: string): void {
  const folder = dirname(file)
  Atomics.store(folders.used, 0, 1)
  if (mkdirSync(folder, { recursive: true, mode: 0o700 }) !== undefined) return removeOrphans(dirname(folder))
  // The temporary folder is open to everyone, and the name can be seen there between one job and the next.
  if (process.getuid && lstatSync(folder).uid !== process.getuid()) throw new Error('it belongs to another user')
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
  for (const path of paths) ignoringErrors(() => rmdirSync(path))
  Atomics.store(folders.used, 0, 0)
}

function usedPaths(folders: SpillFolders): readonly string[] {
  return Atomics.load(folders.used, 0) === 0 ? [] : folders.paths
}

function hostPrefix(): string {
  return `flintframe-spill-${hostname().replace(/\W/g, '_').slice(0, 64)}-`
}

/** A process that is killed outright cannot clean up, so the next one on this host that spills does it. */
function removeOrphans(parent: string): void {
  const prefix = hostPrefix()
  for (const name of namesIn(parent)) {
    const pid = name.startsWith(prefix) ? /^(\d+)-\w+$/.exec(name.slice(prefix.length))?.[1] : undefined
    if (pid !== undefined && !isAlive(Number(pid))) remove(join(parent, name))
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH'
  }
}

function namesIn(folder: string): string[] {
  return ignoringErrors(() => readdirSync(folder)) ?? []
}

function remove(path: string): void {
  ignoringErrors(() => rmSync(path, { recursive: true, force: true }))
}

/** Cleaning up must never hide a job's result, or its own error. */
function ignoringErrors<T>(action: () => T): T | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}
