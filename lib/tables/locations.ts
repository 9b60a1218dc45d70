import type { Settings } from '../conf/setting'
import { IllegalArgumentException } from '../data/errors/exceptions'
import { host } from '../host/index'
import type { Changes, FileSystem } from '../storage/file-system'
import { fileSystemOf, findPaths } from '../storage/file-systems'
import { writing } from '../storage/write-errors'
import { FormatOptions } from '../records/format-options'

export function storageOf(path: string, settings: Settings): FileSystem {
  return fileSystemOf(path, new FormatOptions({}, settings))
}

export function qualifyLocation(path: string, settings: Settings): string {
  return storageOf(path, settings).qualify(path)
}

export function hasFiles(location: string, settings: Settings): boolean {
  const [[found]] = findPaths([location], { depth: 1 }, new FormatOptions({}, settings))
  return found !== undefined && (!found.root.isDirectory || found.entries.length > 0)
}

/** A LOCATION as the user wrote it. An empty one would mean the working directory. */
export function checkedLocation(path: string, settings: Settings): string {
  if (path.trim() === '') throw new IllegalArgumentException('INVALID_EMPTY_LOCATION', 'A location cannot be empty.')
  return qualifyLocation(path, settings)
}

/** Empties, removes and makes folders of a table, as one write. */
export function changeFolders(
  location: string,
  changes: Pick<Changes, 'replace' | 'folders'>,
  settings: Settings,
): void {
  const storage = storageOf(location, settings)
  writing(location, () => storage.stage(location, host.crypto.randomUuid()).commit({ files: [], ...changes }))
}
