import { AnalysisException, IllegalArgumentException } from '../../data/errors/exceptions'
import { warnOnce } from '../../data/errors/warnings'
import type { FormatOptions } from '../../records/format-options'
import { zoneOption } from '../../records/temporal-options'
import { parseTimestamp } from '../../semantics/time/iso-text'
import { asReadError } from '../../storage/read-errors'
import { baseName, type FileStatus, type FileSystem } from '../../storage/file-system'
import { fileSystemOf } from '../../storage/file-systems'
import { expandGlob, isGlob, nameMatcher } from '../../storage/globs'

/** A path that the user named or that a glob matched, and every data file at or below it. */
export interface ListedRoot {
  readonly root: FileStatus
  readonly files: readonly FileStatus[]
}

/** A link that leads to a folder above itself would otherwise be followed for ever. */
const MAX_DEPTH = 32

export function listRoots(paths: readonly string[], options: FormatOptions): ListedRoot[] {
  return paths.flatMap((path) => {
    if (path === '') throw new IllegalArgumentException('INVALID_EMPTY_LOCATION', 'The path to read is empty.')
    const fileSystem = fileSystemOf(path, options)
    const qualified = fileSystem.qualify(path)
    try {
      return rootsOf(fileSystem, qualified).map((root) => ({ root, files: filesUnder(fileSystem, root, 0) }))
    } catch (error) {
      throw asReadError(error, qualified)
    }
  })
}

function rootsOf(fileSystem: FileSystem, path: string): FileStatus[] {
  const matches = isGlob(path) ? expandGlob(fileSystem, path) : []
  if (matches.length > 0) return matches
  const status = fileSystem.status(path)
  if (!status) {
    const message = isGlob(path) ? `Nothing matches ${path}.` : `There is no file or folder at ${path}.`
    throw new AnalysisException('PATH_NOT_FOUND', message, { parameters: { path } })
  }
  if (!status.isDirectory && isHidden(status)) {
    warnOnce(`${path} is not read, because a name that starts with _ or . marks a hidden file. Rename it.`)
  }
  return [status]
}

function filesUnder(fileSystem: FileSystem, status: FileStatus, depth: number): FileStatus[] {
  if (!status.isDirectory) return isHidden(status) ? [] : [status]
  if (depth > MAX_DEPTH) throw new Error(`its folders nest more than ${MAX_DEPTH} deep, at ${status.path}`)
  return fileSystem
    .list(status.path)
    .flatMap((entry) => (isHidden(entry) ? [] : filesUnder(fileSystem, entry, depth + 1)))
}

function isHidden({ path }: FileStatus): boolean {
  const name = baseName(path)
  return name.startsWith('.') || (name.startsWith('_') && !name.includes('=')) || name.endsWith('._COPYING_')
}

/** The test that `pathGlobFilter`, `modifiedBefore` and `modifiedAfter` make of a file. */
export function fileFilterOf(options: FormatOptions): (file: FileStatus) => boolean {
  const glob = options.text('pathGlobFilter')
  const matches = glob === undefined ? () => true : nameMatcher(glob)
  const before = timeOption('modifiedBefore', options) ?? Infinity
  const after = timeOption('modifiedAfter', options) ?? -Infinity
  return ({ path, modified }) => modified < before && modified > after && matches(baseName(path))
}

function timeOption(name: string, options: FormatOptions): number | undefined {
  const text = options.text(name)
  if (text === undefined) return undefined
  const micros = parseTimestamp(text, zoneOption(options))
  if (micros !== null) return Number(micros) / 1000
  const message = `The option ${name} must be a timestamp such as 2024-06-01T13:00:00, not '${text}'.`
  throw new AnalysisException('_LEGACY_ERROR_TEMP_1294', message)
}
