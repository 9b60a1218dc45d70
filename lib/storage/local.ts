import * as fs from 'node:fs'
import { dirname, resolve, sep } from 'node:path'
import { joinPath, type FileStatus, type FileSystem, type WritableFile } from './file-system'
import { finishCommitsAround, finishCommitsIn, isCommitEntry, stageLocalWrite } from './local-commit'

export const localFileSystem: FileSystem = {
  qualify: (path) => resolve(path.replace(/^file:(\/\/(localhost)?(?=\/))?/i, '')).replaceAll(sep, '/'),

  uriOf: (path) =>
    `file://${path.startsWith('/') ? '' : '/'}${path.replace(/[\0- "#%<>?[-^`{-}\x7f]/g, percentEncode)}`,

  status(path) {
    finishCommitsAround(path)
    return statusOf(path)
  },

  list(directory) {
    let names = fs.readdirSync(directory)
    if (finishCommitsIn(directory, names)) names = fs.readdirSync(directory)
    return names
      .filter((name) => !isCommitEntry(name))
      .sort()
      .flatMap((name) => statusOf(joinPath(directory, name)) ?? [])
  },

  read({ path }, position, length) {
    const bytes = Buffer.allocUnsafeSlow(length)
    const descriptor = fs.openSync(path, 'r')
    try {
      let filled = 0
      for (let count = -1; count !== 0 && filled < length; filled += count) {
        count = fs.readSync(descriptor, bytes, filled, length - filled, position + filled)
      }
      return bytes.subarray(0, filled)
    } finally {
      fs.closeSync(descriptor)
    }
  },

  // Writes are large, so the file is opened for each: a task with thousands of files holds no descriptor.
  create(path): WritableFile {
    fs.mkdirSync(dirname(path), { recursive: true })
    fs.writeFileSync(path, '')
    return { write: (bytes) => fs.appendFileSync(path, bytes), close() {} }
  },

  stage: stageLocalWrite,

  remove: (path) => fs.rmSync(path, { recursive: true, force: true }),
}

function percentEncode(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`
}

function statusOf(path: string): FileStatus | undefined {
  try {
    const stats = fs.statSync(path)
    if (!stats.isDirectory() && !stats.isFile()) return undefined
    return { path, isDirectory: stats.isDirectory(), size: stats.size, modified: stats.mtimeMs }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined
    throw error
  }
}
