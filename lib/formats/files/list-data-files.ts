import { AnalysisException, IllegalArgumentException } from '../../data/errors/exceptions'
import { warnOnce } from '../../data/errors/warnings'
import type { FormatOptions } from '../../records/format-options'
import { zoneOption } from '../../records/temporal-options'
import { parseTimestamp } from '../../semantics/time/iso-text'
import type { FileStatus } from '../../storage/file-system'
import { fileSystemOf, findPaths } from '../../storage/file-systems'
import { isGlob, nameMatcher } from '../../storage/globs'
import { baseName } from '../../storage/paths'

/** A path that the user named or that a glob matched, and every data file at or below it. */
export interface ListedRoot {
  readonly root: FileStatus
  readonly files: readonly FileStatus[]
}

export function listRoots(paths: readonly string[], options: FormatOptions): ListedRoot[] {
  if (paths.includes('')) throw new IllegalArgumentException('INVALID_EMPTY_LOCATION', 'The path to read is empty.')
  const qualified = paths.map((path) => fileSystemOf(path, options).qualify(path))
  return findPaths(qualified, { depth: Infinity, globs: true, isHidden }, options).flatMap((found, index) => {
    const path = qualified[index]
    if (found.length === 0) {
      const message = isGlob(path) ? `Nothing matches ${path}.` : `There is no file or folder at ${path}.`
      throw new AnalysisException('PATH_NOT_FOUND', message, { parameters: { path } })
    }
    return found.map(({ root, entries }) => {
      if (root.isDirectory) return { root, files: entries.filter(({ isDirectory }) => !isDirectory) }
      if (isHidden(root) && root.path === path)
        warnOnce(`${path} is not read, because a name that starts with _ or . marks a hidden file. Rename it.`)
      return { root, files: isHidden(root) ? [] : [root] }
    })
  })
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
