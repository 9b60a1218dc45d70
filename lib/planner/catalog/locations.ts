import type { Settings } from '../../conf/setting'
import { IllegalArgumentException } from '../../data/errors/exceptions'
import { joinPath, type FileSystem } from '../../storage/file-system'
import { fileSystemOf } from '../../storage/file-systems'
import { FormatOptions } from '../../records/format-options'

export function storageOf(path: string, settings: Settings): FileSystem {
  return fileSystemOf(path, new FormatOptions({}, settings))
}

export function qualifyLocation(path: string, settings: Settings): string {
  return storageOf(path, settings).qualify(path)
}

/** As Spark prints it: `file:/data/t`. */
export function locationUri(location: string): string {
  return location.startsWith('/') ? `file:${location}` : location
}

export function hasFiles(location: string, settings: Settings): boolean {
  const storage = storageOf(location, settings)
  const status = storage.status(location)
  return status !== undefined && (!status.isDirectory || storage.list(location).length > 0)
}

/** When the last whole write to a folder was committed; null if there was none. */
export function lastCommit(location: string, settings: Settings): number | null {
  return storageOf(location, settings).status(joinPath(location, '_SUCCESS'))?.modified ?? null
}

/** A LOCATION as the user wrote it. An empty one would mean the working directory. */
export function checkedLocation(path: string, settings: Settings): string {
  if (path.trim() === '') throw new IllegalArgumentException('INVALID_EMPTY_LOCATION', 'A location cannot be empty.')
  return qualifyLocation(path, settings)
}
