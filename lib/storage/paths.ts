/** Canonical paths (see `FileSystem.qualify`): absolute, with `/` between their parts and none at the end. */

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1)
}

/** `undefined` for the root of a disk or a bucket, and for a relative path of one part. */
export function parentOf(path: string): string | undefined {
  const slash = path.lastIndexOf('/')
  if (slash < 0 || slash === path.length - 1 || path[slash - 1] === '/') return undefined
  // `C:` alone would mean that drive's working folder.
  return slash === 0 || /^[a-z]:$/i.test(path.slice(0, slash)) ? path.slice(0, slash + 1) : path.slice(0, slash)
}

/** The nearest comes first. */
export function ancestorsOf(path: string): string[] {
  const ancestors: string[] = []
  for (let parent = parentOf(path); parent !== undefined; parent = parentOf(parent)) ancestors.push(parent)
  return ancestors
}

export function joinPath(directory: string, name: string): string {
  if (name === '') return directory
  return directory.endsWith('/') ? directory + name : `${directory}/${name}`
}

/** Whether `path` is `folder`, or below it. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith('/') ? folder : `${folder}/`)
}

/** `path` must be within `folder`. */
export function relativePath(path: string, folder: string): string {
  return path.slice(folder.endsWith('/') ? folder.length : folder.length + 1)
}

/** In lower case. A scheme has at least two letters, so that `C:/data` is a local path. */
export function schemeOf(path: string): string {
  return /^([a-z][a-z\d+.-]+):\//i.exec(path)?.[1].toLowerCase() ?? 'file'
}

/** As Hadoop prints a path: `file:/data/t`. */
export function withScheme(path: string): string {
  return schemeOf(path) === 'file' ? `file:${path}` : path
}

/** With the characters escaped that a URI cannot hold. */
export function escapedForUri(path: string): string {
  return path.replace(/[\0- "#%<>?[-^`{-}\x7f]/g, encodeURIComponent)
}
