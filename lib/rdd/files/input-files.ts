import type { Settings } from '../../conf/setting'
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { FormatOptions } from '../../records/format-options'
import type { FileStatus, FileSystem } from '../../storage/file-system'
import { fileSystemOf, findPaths } from '../../storage/file-systems'
import { baseName, schemeOf } from '../../storage/paths'

export function storageOf(path: string, settings: Settings): FileSystem {
  if (path === '') throw new AnalysisException('PATH_NOT_FOUND', 'The path is empty.')
  return fileSystemOf(path, new FormatOptions({}, settings))
}

/** The absolute path that a path or a `file:` URI names. `purpose` is for the error if it is somewhere else. */
export function localPath(path: string, purpose: string): string {
  if (schemeOf(path) !== 'file') throw notImplemented(`${purpose} on ${schemeOf(path)}://`, 'Use a local path.')
  return storageOf(path, {}).qualify(path)
}

/** The files that Hadoop would read: `paths` are separated by commas, and each is a file, a folder or a glob. */
export function listFiles(paths: string, subfolders: 'refuse' | 'skip', settings: Settings): FileStatus[] {
  const patterns = splitAtCommas(paths).map((path) => storageOf(path, settings).qualify(path))
  const search = { depth: 1, globs: true, isHidden }
  return findPaths(patterns, search, new FormatOptions({}, settings)).flatMap((found, index) => {
    const path = patterns[index]
    const matches = found.filter(({ root }) => root.path === path || !isHidden(root))
    if (matches.length === 0)
      throw new AnalysisException('PATH_NOT_FOUND', `Nothing is at ${path}.`, { parameters: { path } })
    matches.sort((a, b) => (a.root.path < b.root.path ? -1 : 1))
    return filesAmong(
      matches.flatMap(({ root, entries }) => (root.isDirectory ? entries : root)),
      subfolders,
    )
  })
}

function filesAmong(entries: readonly FileStatus[], subfolders: 'refuse' | 'skip'): FileStatus[] {
  const folder = subfolders === 'refuse' && entries.find(({ isDirectory }) => isDirectory)
  if (!folder) return entries.filter(({ isDirectory }) => !isDirectory)
  throw new AnalysisException('NOT_A_FILE', `${folder.path} is a folder within a folder. Reach its files with a glob.`)
}

export function isHidden({ path }: FileStatus): boolean {
  return /^[._]/.test(baseName(path))
}

/** A comma between braces parts the alternatives of a glob. */
function splitAtCommas(paths: string): string[] {
  const parts = ['']
  let depth = 0
  for (const character of paths) {
    depth += character === '{' ? 1 : character === '}' ? -1 : 0
    if (character === ',' && depth <= 0) parts.push('')
    else parts[parts.length - 1] += character
  }
  return parts
}
