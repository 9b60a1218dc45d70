import { IllegalArgumentException } from '../../data/errors/exceptions'
import { asBuffer } from '../../data/vectors/vector'
import type { FormatOptions } from '../../records/format-options'
// eslint-disable-next-line no-restricted-imports
import { checkPeerInstalled } from '../../formats/optional-peer'
import { joinPath, type FileStatus, type FileSystem } from '../file-system'
import { keysAt, prefixOf, send } from './bucket'
import { createObject, finishCommits, stageUploads } from './commit'
import { bucketConfig, type BucketConfig } from './s3-config'

/** Folders are the prefixes of keys. A path keeps the scheme that it was given: `s3`, `s3a` or `s3n`. */
export function s3FileSystem(options: FormatOptions): FileSystem {
  checkPeerInstalled('@aws-sdk/client-s3', 'Reading or writing S3')
  function locate(path: string): [bucket: BucketConfig, key: string] {
    const [, , name, ...parts] = path.split('/')
    return [bucketConfig(name, options), parts.join('/')]
  }
  return {
    qualify,
    uriOf: (path) => path.replace(/[\0- "#%<>?[-^`{-}\x7f]/g, encodeURIComponent),
    status: (path) => statusOf(path, ...locate(path)),
    list: (directory) => entriesOf(directory, ...locate(directory)),
    read({ path }, position, length) {
      const [bucket, key] = locate(path)
      return length === 0 ? Buffer.alloc(0) : asBuffer(send(bucket, 'get', key, position, length))
    },
    create: (path) => createObject(...locate(path)),
    stage(target, id) {
      const [bucket, key] = locate(target)
      return stageUploads(bucket, target, key, id)
    },
    remove(path) {
      const [bucket, key] = locate(path)
      send(bucket, 'remove', keysAt(bucket, key))
    },
  }
}

function qualify(path: string): string {
  const match = /^(\w+):\/\/([\w.-]+)(\/.*)?$/s.exec(path)
  if (!match) {
    // The path is not repeated, since it may hold a secret key before its bucket.
    const message = 'An S3 path is s3a://bucket/key. Credentials go in fs.s3a.access.key and fs.s3a.secret.key.'
    throw new IllegalArgumentException('INVALID_LOCATION', message)
  }
  const [, scheme, bucket, key = ''] = match
  const parts: string[] = []
  for (const part of key.split('/')) {
    if (part === '..') parts.pop()
    else if (part !== '' && part !== '.') parts.push(part)
  }
  return [`${scheme.toLowerCase()}://${bucket}`, ...parts].join('/')
}

function folderStatus(path: string): FileStatus {
  return { path, isDirectory: true, size: 0, modified: 0 }
}

function statusOf(path: string, bucket: BucketConfig, key: string): FileStatus | undefined {
  const object = key === '' ? undefined : send(bucket, 'head', key)
  if (object) return { path, isDirectory: false, size: object.size, modified: object.modified }
  const { objects } = send(bucket, 'list', prefixOf(key), 'first')
  return key === '' || objects.length > 0 ? folderStatus(path) : undefined
}

function entriesOf(directory: string, bucket: BucketConfig, key: string): FileStatus[] {
  const prefix = prefixOf(key)
  let listing = send(bucket, 'list', prefix, 'level')
  if (finishCommits(bucket, key, listing.objects)) listing = send(bucket, 'list', prefix, 'level')
  const pathOf = (entry: string): string => joinPath(directory, entry.slice(prefix.length))
  // Consoles and EMR mark a folder with an empty object.
  const files = listing.objects
    .filter((object) => object.key !== prefix && !object.key.endsWith('_$folder$'))
    .map(({ key: entry, size, modified }) => ({ path: pathOf(entry), isDirectory: false, size, modified }))
  const folders = listing.folders
    .filter((entry) => entry !== `${prefix}/`)
    .map((entry) => folderStatus(pathOf(entry.slice(0, -1))))
  return [...files, ...folders].sort((a, b) => (a.path < b.path ? -1 : 1))
}
