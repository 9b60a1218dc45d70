/** Calls to a disk on which other processes make and remove folders at any moment. */
import type { Files } from '../../host/files'
import { errorCode, host } from '../../host/index'
import { parentOf } from '../paths'

const MAX_TRIES = 20

export function isMissing(error: unknown): boolean {
  return errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR'
}

export function unlessMissing<T>(call: () => T): T | undefined {
  try {
    return call()
  } catch (error) {
    if (isMissing(error)) return undefined
    throw error
  }
}

export function namesIn(files: Files, directory: string): string[] {
  return unlessMissing(() => files.list(directory)) ?? []
}

export function renameIfPresent(files: Files, from: string, to: string): boolean {
  return unlessMissing(() => (files.rename(from, to), true)) ?? false
}

/** Runs a call that makes `path`, and makes its folder if need be. Another process may remove that while it is empty. */
export function inFolder(files: Files, path: string, call: () => void, isWanted = (): boolean => true): void {
  for (let tries = 1; ; tries++) {
    try {
      if (tries > 1) files.makeFolder(parentOf(path)!)
      return call()
    } catch (error) {
      if (errorCode(error) !== 'ENOENT' || tries === MAX_TRIES || !isWanted()) throw error
    }
  }
}

/**
 * In a folder that all users share, such as /tmp, another user's journal must not move this user's files.
 * `undefined` if there is nothing at `path`.
 */
export function isTrusted(files: Files, path: string, folder = parentOf(path)!): boolean | undefined {
  const info = files.info(path, { followLinks: false })
  if (!info) return undefined
  if (info.kind === 'link') return false
  return info.ownerId === (host.system.userId ?? info.ownerId) || !files.info(folder)?.isSticky
}
