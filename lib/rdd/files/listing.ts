import { existsSync, readdirSync, statSync } from 'node:fs'
import { join, parse, resolve, sep } from 'node:path'
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'

export interface InputFile {
  readonly path: string
  readonly size: number
}

/** The absolute path that a path or a `file:` URI names. */
export function localPath(path: string): string {
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(path)?.[1]
  if (scheme && scheme !== 'file')
    throw notImplemented(`An RDD over ${scheme}:// files`, 'Use spark.read and df.write.')
  if (path === '') throw new AnalysisException('PATH_NOT_FOUND', 'The path is empty.')
  return resolve(path.replace(/^file:(\/\/(?=\/))?/, ''))
}

/** The files that Hadoop would read: `paths` are separated by commas, and each is a file, a folder or a glob. */
export function listFiles(paths: string, subfolders: 'refuse' | 'skip'): InputFile[] {
  return paths.split(/,(?![^{]*\})/).flatMap((pattern) => {
    const matches = expand(localPath(pattern))
    if (matches.length === 0) {
      throw new AnalysisException('PATH_NOT_FOUND', `Nothing is at ${localPath(pattern)}.`, {
        parameters: { path: pattern },
      })
    }
    const entries = matches.flatMap((path) =>
      statSync(path).isDirectory() ? visibleIn(path).map((name) => join(path, name)) : path,
    )
    return entries.flatMap((path) => {
      const status = statSync(path)
      if (!status.isDirectory()) return { path, size: status.size }
      if (subfolders === 'skip') return []
      throw new AnalysisException('NOT_A_FILE', `${path} is a folder within a folder. Reach its files with a glob.`)
    })
  })
}

function visibleIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => !/^[._]/.test(name))
    .sort()
}

function expand(pattern: string): string[] {
  if (existsSync(pattern)) return [pattern]
  const { root } = parse(pattern)
  const step = (folders: string[], segment: string): string[] => {
    if (!/[*?[{]/.test(segment)) return folders.map((folder) => join(folder, segment))
    const matches = (require('picomatch') as typeof import('picomatch'))(segment, { noextglob: true, nonegate: true })
    return folders
      .filter((folder) => existsSync(folder) && statSync(folder).isDirectory())
      .flatMap((folder) =>
        visibleIn(folder)
          .filter((name) => matches(name))
          .map((name) => join(folder, name)),
      )
  }
  return pattern
    .slice(root.length)
    .split(sep)
    .reduce(step, [root])
    .filter((path) => existsSync(path))
}
