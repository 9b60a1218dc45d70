import type { Bytes } from '../host/index'

/** Paths are canonical: see `paths.ts`. */
export interface FileStatus {
  readonly path: string
  readonly isDirectory: boolean
  readonly size: number
  /** Milliseconds since 1970. */
  readonly modified: number
  /** What its store knows this state of the file by. A read fails once the path holds another. */
  readonly version?: string
  /** The other fields describe what the link leads to. */
  readonly isLink?: true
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

export interface Search {
  /** How many levels below a path to list. */
  readonly depth: number
  readonly globs?: boolean
  /** The entries that are neither given nor entered. */
  readonly isHidden?: (entry: FileStatus) => boolean
}

/** A path that was asked for or that a glob matched, and the files and folders below it, in the order of their names. */
export interface Found {
  readonly root: FileStatus
  readonly entries: readonly FileStatus[]
}

/** What a finished write does to its folder. Paths are relative to that folder. */
export interface Changes {
  /** Staged, under names that the folder does not hold. */
  readonly files: readonly string[]
  /** The folders that go, with all that they hold now. `''` empties the target itself. */
  readonly replace?: readonly string[]
  /** Folders that exist afterwards, even if they are empty. */
  readonly folders?: readonly string[]
  /** The write happens only if the target holds nothing. */
  readonly exclusive?: boolean
  /** Whether to leave a `_SUCCESS` file. */
  readonly marksSuccess?: boolean
}

export interface StagedWrite {
  /** Where tasks `create` their files, under the paths that they will have in the target. */
  readonly directory: string
  /** False if the write is exclusive, and another came first. It cleans up after itself, whatever happens. */
  commit(changes: Changes): boolean
  abort(): void
}

/** Where files are kept. Every method blocks, holds nothing open, and works on any thread. */
export interface FileSystem {
  /** The canonical form of a path as a user wrote it. */
  qualify(path: string): string
  /** What `input_file_name` and `inputFiles` give. */
  uriOf(path: string): string
  /** What each path holds, with every write there whole or not at all. A path that holds nothing gives no `Found`. */
  find(paths: readonly string[], search: Search): Found[][]
  /** `find` for a path alone. */
  status(path: string): FileStatus | undefined
  /** `find` for one folder's own entries. */
  list(directory: string): FileStatus[]
  /** Fewer bytes than `length` only at the end of the file. The caller owns the buffer. */
  read(file: FileStatus, position: number, length: number): Bytes
  /** Starts a write to the folder `target`. `id` is a UUID, which the names of its files should hold. */
  stage(target: string, id: string): StagedWrite
  /** A file below a `StagedWrite.directory`. */
  create(path: string): WritableFile
  /** Removes a folder with all that it holds, as one write. */
  remove(folder: string): void
  /** Moves a folder, in one step, to a path that holds nothing. Absent where the store cannot. */
  readonly move?: (from: string, to: string) => void
  /** The store's own calls, for small files that stand outside any commit. */
  readonly records: RecordStore
}

/** Each file appears whole or not at all. The folders above it are made as needed. */
export interface RecordStore {
  /** `undefined` if there is no such file. */
  get(path: string): Bytes | undefined
  put(path: string, bytes: Uint8Array): void
  /** False if the file exists: of all the processes that try, one wins. */
  putIfAbsent(path: string, bytes: Uint8Array): boolean
  /** Files, which need not exist. Where there are folders, also those, with all that they hold. */
  delete(paths: readonly string[]): void
  /** In order. None if there is no such folder. */
  names(directory: string): string[]
  /** Both do nothing where folders are only the prefixes of files' names. */
  makeFolder(path: string): void
  removeIfEmpty(folder: string): void
}
