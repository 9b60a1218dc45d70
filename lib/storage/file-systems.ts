import { readSetting } from '../conf/setting'
import { COMMIT_TIMEOUT } from '../conf/settings/file-settings'
import { notImplemented } from '../data/errors/exceptions'
import { host, lazy } from '../host/index'
import type { FormatOptions } from '../records/format-options'
import { DiskStore } from './disk/disk-store'
import type { FileSystem, Found, Search } from './file-system'
import { schemeOf } from './paths'
import { thisThread } from './process-owner'
import { asReadError } from './read-errors'
import type { Store } from './store'
import { fileSystemOver } from './store-file-system'

const s3 = lazy<typeof import('./s3/open-s3')>(() => require('./s3/open-s3'))

function openS3(options: FormatOptions): Store {
  return s3().openS3(options)
}

/** Every store, by the scheme of its paths. */
const STORES = new Map<string, (options: FormatOptions) => Store>([
  ['file', () => new DiskStore(host.files, thisThread())],
  ['s3', openS3],
  ['s3a', openS3],
  ['s3n', openS3],
])

export function fileSystemOf(path: string, options: FormatOptions): FileSystem {
  const open = STORES.get(schemeOf(path))
  if (!open) {
    const advice = 'Copy the files to a local disk, or run the query on a cluster through Spark Connect.'
    throw notImplemented(`The file system ${schemeOf(path)}://`, advice)
  }
  const timeoutMs = 1000 * readSetting(options.settings, COMMIT_TIMEOUT)
  return fileSystemOver({ store: open(options), actor: thisThread(), timeoutMs })
}

/** `FileSystem.find` for canonical paths of any stores, with its failures classed. */
export function findPaths(paths: readonly string[], search: Search, options: FormatOptions): Found[][] {
  const results: Found[][] = []
  for (const scheme of new Set(paths.map(schemeOf))) {
    const indexes = paths.flatMap((path, index) => (schemeOf(path) === scheme ? index : []))
    const own = indexes.map((index) => paths[index])
    try {
      fileSystemOf(own[0], options)
        .find(own, search)
        .forEach((found, at) => (results[indexes[at]] = found))
    } catch (error) {
      throw asReadError(error, own.length > 1 ? `${own[0]} and ${own.length - 1} more` : own[0])
    }
  }
  return results
}
