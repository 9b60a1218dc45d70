import fs from 'node:fs'
import { errorCode } from '../error-code'
import type { FileInfo, Files, OpenFile } from '../files'

/** Node refuses to move 2 GiB in one call. */
const MAX_TRANSFER = 2 ** 30
const STICKY_BIT = 0o1000
const OPEN_FLAGS = { read: 'r', write: 'w', private: 'wx+' }

export const files: Files = {
  read: (path) => fs.readFileSync(path),
  write: (path, data, options) =>
    fs.writeFileSync(path, data, { flag: options?.exclusive ? 'wx' : 'w', flush: options?.flush }),
  append: (path, data) => fs.appendFileSync(path, data),
  open: (path, mode) => new NodeFile(fs.openSync(path, OPEN_FLAGS[mode], mode === 'private' ? 0o600 : 0o666)),
  exists: (path) => fs.existsSync(path),
  realPath: (path) => fs.realpathSync.native(path),
  list: (path) => fs.readdirSync(path),
  makeFolder: (path, options) =>
    fs.mkdirSync(path, { recursive: true, mode: options?.private ? 0o700 : 0o777 }) !== undefined,
  makeNewFolder: (path) => fs.mkdirSync(path),
  makeUniqueFolder: (prefix) => fs.mkdtempSync(prefix),
  rename: (from, to) => fs.renameSync(from, to),
  link: (from, to) => fs.linkSync(from, to),
  copy: (from, to) => fs.cpSync(from, to, { recursive: true, dereference: true }),
  remove: (path) => fs.rmSync(path, { recursive: true, force: true }),
  removeEmptyFolder: (path) => fs.rmdirSync(path),

  openSequential(path, flags) {
    const descriptor = fs.openSync(path, flags)
    return {
      readRest: () => fs.readFileSync(descriptor),
      write: (data) => fs.writeFileSync(descriptor, data),
      close: () => fs.closeSync(descriptor),
    }
  },

  canChange(folder) {
    try {
      fs.accessSync(folder, fs.constants.W_OK | fs.constants.X_OK)
      return true
    } catch {
      return false
    }
  },

  info(path, options) {
    try {
      const stats = (options?.followLinks === false ? fs.lstatSync : fs.statSync)(path, { throwIfNoEntry: false })
      return stats && infoOf(stats)
    } catch (error) {
      if (errorCode(error) === 'ENOTDIR') return undefined
      throw error
    }
  },
}

function infoOf(stats: fs.Stats): FileInfo {
  const kind = stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : stats.isSymbolicLink() ? 'link' : 'other'
  const { size, mtimeMs: modifiedMs, ctimeMs: changedMs, ino: inode, uid: ownerId, dev: deviceId } = stats
  return { kind, size, modifiedMs, changedMs, inode, isSticky: (stats.mode & STICKY_BIT) !== 0, ownerId, deviceId }
}

class NodeFile implements OpenFile {
  readonly #descriptor: number

  constructor(descriptor: number) {
    this.#descriptor = descriptor
  }

  read(target: Uint8Array, position: number): number {
    let done = 0
    for (let count = -1; count !== 0 && done < target.length; done += count) {
      count = fs.readSync(this.#descriptor, target, done, Math.min(target.length - done, MAX_TRANSFER), position + done)
    }
    return done
  }

  write(bytes: Uint8Array, position?: number): void {
    for (let done = 0; done < bytes.length;) {
      const at = position === undefined ? null : position + done
      done += fs.writeSync(this.#descriptor, bytes, done, Math.min(bytes.length - done, MAX_TRANSFER), at)
    }
  }

  info(): FileInfo {
    return infoOf(fs.fstatSync(this.#descriptor))
  }

  close(): void {
    fs.closeSync(this.#descriptor)
  }
}
