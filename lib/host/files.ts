import type { Bytes } from './bytes'

export interface FileInfo {
  readonly kind: 'file' | 'folder' | 'link' | 'other'
  readonly size: number
  readonly modifiedMs: number
  /** When its bytes, its name or its permissions last changed. */
  readonly changedMs: number
  /** Tells it from the other files of its device, and stays through a rename. */
  readonly inode: number
  /** Of a folder such as /tmp, where each user may remove only their own entries. */
  readonly isSticky: boolean
  /** Compare with `system.userId`. */
  readonly ownerId: number
  /** A rename cannot cross from one device to another. */
  readonly deviceId: number
}

export interface OpenFile {
  /** Fills `target` unless the file ends first, and gives how many bytes it read. */
  read(target: Uint8Array, position: number): number
  /** Writes all of `bytes`: after the last write, unless there is a `position`. */
  write(bytes: Uint8Array, position?: number): void
  info(): FileInfo
  close(): void
}

/** A file that is used from start to end, and so may be a pipe or a device. */
export interface SequentialFile {
  readRest(): Bytes
  write(data: string | Uint8Array): void
  close(): void
}

/** The local disk. A failure carries its POSIX name, which `errorCode` gives. */
export interface Files {
  read(path: string): Bytes
  /** With `exclusive`, an existing file is the error `EEXIST`. With `flush`, it waits for the disk. */
  write(
    path: string,
    data: string | Uint8Array,
    options?: { readonly exclusive?: boolean; readonly flush?: boolean },
  ): void
  append(path: string, data: string | Uint8Array): void
  /** `write` empties or makes the file. `private` makes a new one, to write and read, that other users cannot open. */
  open(path: string, mode: 'read' | 'write' | 'private'): OpenFile
  /** `flags` are those of C's `fopen`, such as `a+` or `wx`. */
  openSequential(path: string, flags: string): SequentialFile
  exists(path: string): boolean
  /** `undefined` if nothing is there. */
  info(path: string, options?: { readonly followLinks?: boolean }): FileInfo | undefined
  /** With every link in it followed. */
  realPath(path: string): string
  /** Whether this user may add entries to a folder, and remove them. */
  canChange(folder: string): boolean
  /** The names in a folder. */
  list(path: string): string[]
  /** Makes its parents too. Gives `false` if it was there already. */
  makeFolder(path: string, options?: { readonly private?: boolean }): boolean
  /** Fails if it is there already, or if its parent is not. */
  makeNewFolder(path: string): void
  /** Makes a new folder, whose path is `prefix` and some random letters. */
  makeUniqueFolder(prefix: string): string
  rename(from: string, to: string): void
  /** Gives a file a second name. An existing one is the error `EEXIST`. */
  link(from: string, to: string): void
  /** A file, or a folder with all that it holds. */
  copy(from: string, to: string): void
  /** A file, or a folder with all that it holds. It need not exist. */
  remove(path: string): void
  removeEmptyFolder(path: string): void
}
