/** The few calls that a place to keep files must offer. Commits, snapshots and globs are built on them, once for all. */
import type { Bytes } from '../host/index'
import type { FileStatus, RecordStore, WritableFile } from './file-system'

/** A listing that began after a change has ended must show it. Nothing else is assumed of its order. */
export interface Store extends RecordStore {
  /** False where a folder is only the prefix of its files' names. */
  readonly hasFolders: boolean
  qualify(path: string): string
  uriOf(path: string): string
  /** The path with its links followed, as far as it exists. */
  realPath(path: string): string
  status(path: string): FileStatus | undefined
  /** Each folder's entries, ordered by name; none if it is gone. The store may answer from `known` for a name in it. */
  list(directories: readonly string[], known?: ReadonlyMap<string, FileStatus>): FileStatus[][]
  /** What the folders' journals are made of, for each folder. */
  journalEntries(folders: readonly string[]): FileStatus[][]
  /** Throws `FileChanged` if the path holds another version. */
  read(file: FileStatus, position: number, length: number): Bytes
  /** Gives the files versions under which they can be read even if a log's writer goes on appending to them. */
  allowGrowth?(files: readonly FileStatus[]): FileStatus[]
  create(path: string): WritableFile
  /** `name` is the commit's. */
  stage(folder: string, name: string): Staging
  /** From the moment that this returns, none of a commit's staged files can be published. It can be repeated. */
  discard(folder: string, name: string, receipt: unknown): void
  /** Discards what dead processes staged at `folder`. */
  sweep(folder: string): void
  /** Throws unless this process may both add and remove entries in a folder. */
  checkChangeable(folder: string): void
  move?(from: string, to: string): void
  /** The commit that an entry of `journalEntries` stands for, if it is in the journal's first format. */
  firstFormatCommit(folder: string, entry: FileStatus): FirstFormatCommit | undefined
}

export interface WholeFolder {
  readonly marksSuccess: boolean
  /** A file of the folder's name gives way to it. */
  readonly replacesFile: boolean
}

/** One commit's files before they are in its folder. Paths are relative to that folder. */
export interface Staging {
  readonly directory: string
  /** Makes the folder, with all its files, in one step. False if it exists. Absent where that cannot be done. */
  readonly publishAsFolder?: (options: WholeFolder) => boolean
  /** Ends the staging. Gives plain data with which another process can `discard` it. */
  seal(files: readonly string[]): unknown
  /** Each file is published or discarded, once and never both: that is what stops a writer that was taken for dead. */
  publish(files: readonly string[]): void
  /** Deletes files of the folder. Where the store can see to it, this too fails once the staging is discarded. */
  takeOut(files: readonly string[]): void
  discard(): void
}

export interface FirstFormatCommit {
  /** The process, if the journal names it. */
  readonly owner?: string
  /** Whether it changes anything at, above or below `path`. */
  touches(path: string): boolean
  /** Finishes it, or undoes it if it cannot be finished. */
  settle(): void
}

/** The path holds another file than the one that was listed. */
export class FileChanged extends Error {}
