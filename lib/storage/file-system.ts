/** Paths are canonical (see `FileSystem.qualify`): absolute, with `/` between their parts and none at the end. */
export interface FileStatus {
  readonly path: string
  readonly isDirectory: boolean
  readonly size: number
  /** Milliseconds since 1970. */
  readonly modified: number
}

/** The bytes of a file that one task reads. A record belongs to exactly one of a file's splits. */
export interface FileSplit {
  readonly file: FileStatus
  readonly start: number
  readonly length: number
}

export interface WritableFile {
  /** Appends. The caller may reuse `bytes` afterwards. */
  write(bytes: Uint8Array): void
  close(): void
}

/** What a finished write does to its target folder. Paths are relative to that folder. */
export interface Changes {
  readonly files: readonly string[]
  /** The folders whose old contents go; `''` is the target itself. */
  readonly replace: readonly string[]
}

export interface StagedWrite {
  /** Where tasks create their files, under the paths that they will have in the target. */
  readonly directory: string
  commit(changes: Changes): void
  abort(): void
}

/** Where files are kept. Every method blocks, holds nothing open, and works on any thread. */
export interface FileSystem {
  /** The canonical form of a path as a user wrote it. */
  qualify(path: string): string
  /** What `input_file_name` and `inputFiles` give. */
  uriOf(path: string): string
  status(path: string): FileStatus | undefined
  /** A folder's entries, ordered by name. */
  list(directory: string): FileStatus[]
  /** Fewer bytes than `length` only at the end of the file. The caller owns the buffer. */
  read(file: FileStatus, position: number, length: number): Buffer
  /** Creates the folders above the file too. */
  create(path: string): WritableFile
  /** Starts a write to the folder `target`. `replacesAll` says that the commit will replace the whole of it. */
  stage(target: string, id: string, replacesAll: boolean): StagedWrite
  /** Removes a file, or a folder with all that it holds. */
  remove(path: string): void
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1)
}

/** `undefined` for the root of a disk or a bucket. */
export function parentOf(path: string): string | undefined {
  const slash = path.lastIndexOf('/')
  if (slash < 0 || path === '/' || path[slash - 1] === '/') return undefined
  return path.slice(0, slash) || '/'
}

export function joinPath(directory: string, name: string): string {
  if (name === '') return directory
  return directory.endsWith('/') ? directory + name : `${directory}/${name}`
}
