import { lazy } from '../host/index'
import type { FileStatus } from './file-system'
import { baseName, joinPath } from './paths'

const picomatch = lazy<typeof import('picomatch')>(() => require('picomatch'))

export interface Lister {
  status(path: string): FileStatus | undefined
  list(folders: readonly string[]): FileStatus[][]
}

export function isGlob(path: string): boolean {
  return /[{}[\]*?\\]/.test(path)
}

/** Tests one name against a Hadoop glob: `*`, `?`, `[a-c]`, `[^a]`, `{a,b}` and `\`. */
export function nameMatcher(glob: string): (name: string) => boolean {
  // To picomatch these are groups and alternatives; to Hadoop they are text.
  const patterns = expandBraces(glob).map((pattern) => pattern.replace(/\\.|[()|"+]/g, (s) => (s[1] ? s : `\\${s}`)))
  const options = { dot: true, noextglob: true, nonegate: true, nobrace: true, posix: true, literalBrackets: false }
  const matchers = patterns.filter((pattern) => pattern !== '').map((pattern) => picomatch()(pattern, options))
  return (name) => matchers.some((matches) => matches(name))
}

/** Everything that the canonical path `glob` matches. */
export function expandGlob(lister: Lister, glob: string): FileStatus[] {
  return expandBraces(glob).flatMap((pattern) => {
    const parts = pattern.split('/')
    const first = parts.findIndex(isGlob)
    const root = lister.status(first < 0 ? pattern : parts.slice(0, first).join('/') || '/')
    let matches = root ? [root] : []
    for (const part of first < 0 ? [] : parts.slice(first)) {
      const folders = matches.filter(({ isDirectory }) => isDirectory).map(({ path }) => path)
      if (isGlob(part)) {
        const test = nameMatcher(part)
        matches = lister.list(folders).flatMap((entries) => entries.filter(({ path }) => test(baseName(path))))
      } else matches = folders.flatMap((folder) => lister.status(joinPath(folder, part)) ?? [])
    }
    return matches
  })
}

/** Alternatives may hold slashes, so they are written out before the path is cut into names. */
function expandBraces(glob: string): string[] {
  const match = /(?<!\\)\{([^{}]*)\}/.exec(glob)
  if (!match) return [glob]
  const [before, after] = [glob.slice(0, match.index), glob.slice(match.index + match[0].length)]
  return [...new Set(match[1].split(',').flatMap((choice) => expandBraces(before + choice + after)))]
}
