import { IllegalArgumentException } from '../../data/errors/exceptions'
import { asBuffer } from '../../data/vectors/vector'
import { Bytes } from '../../host/index'
import { JOURNAL_FOLDER, OWN_PREFIX } from '../commit/journal'
import type { FileStatus, WritableFile } from '../file-system'
import { baseName, escapedForUri, joinPath } from '../paths'
import { FileChanged, type FirstFormatCommit, type Staging, type Store } from '../store'
import { firstFormatOnS3 } from './first-format-uploads'
import { locate, prefixOf, type S3Connection } from './s3-connection'
import type { Listing, S3Object } from './s3-requests'
import { createUpload, discardUploads, S3Staging, sweepUploads } from './s3-staging'

/** Begins the keys of both formats of journal. */
const JOURNALS = `${OWN_PREFIX}commit`

/** Folders are the prefixes of keys. A path keeps the scheme that it was given: `s3`, `s3a` or `s3n`. */
export class S3Store implements Store {
  readonly hasFolders = false

  constructor(private readonly connection: S3Connection) {}

  qualify(path: string): string {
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

  uriOf(path: string): string {
    return escapedForUri(path)
  }

  realPath(path: string): string {
    return path
  }

  status(path: string): FileStatus | undefined {
    const [bucket, key] = locate(path)
    const object = key === '' ? undefined : this.connection.send(bucket, 'head', key)
    if (object) return fileStatus(path, object)
    const [{ objects }] = this.connection.send(bucket, 'list', [prefixOf(key)], 'first')
    return key === '' || objects.length > 0 ? folderStatus(path) : undefined
  }

  list(directories: readonly string[]): FileStatus[][] {
    return this.#listEach(directories, '', 'level', ({ objects, folders }, pathOf) => {
      // Consoles and EMR mark a folder with an empty object.
      const files = objects.filter(({ key }) => !key.endsWith('/') && !key.endsWith('_$folder$'))
      return [
        ...files.map((object) => fileStatus(pathOf(object.key), object)),
        ...folders.filter((key) => !`/${key}`.endsWith('//')).map((key) => folderStatus(pathOf(key.slice(0, -1)))),
      ].sort((a, b) => (a.path < b.path ? -1 : 1))
    })
  }

  names(directory: string): string[] {
    return this.list([directory])[0].map(({ path }) => baseName(path))
  }

  journalEntries(folders: readonly string[]): FileStatus[][] {
    return this.#listEach(folders, JOURNALS, 'permitted', ({ objects }, pathOf) =>
      objects.map((object) => fileStatus(pathOf(object.key), object)),
    )
  }

  /** One call for each bucket, whose requests go side by side. */
  #listEach(
    folders: readonly string[],
    start: string,
    depth: 'level' | 'permitted',
    entriesOf: (listing: Listing, pathOf: (key: string) => string) => FileStatus[],
  ): FileStatus[][] {
    const places = folders.map(locate)
    const results: FileStatus[][] = []
    for (const bucket of new Set(places.map(([name]) => name))) {
      const indexes = places.flatMap(([name], index) => (name === bucket ? index : []))
      const prefixes = indexes.map((index) => prefixOf(places[index][1]))
      const listings = this.connection.send(
        bucket,
        'list',
        prefixes.map((prefix) => prefix + start),
        depth,
      )
      indexes.forEach((index, at) => {
        results[index] = entriesOf(listings[at], (key) => joinPath(folders[index], key.slice(prefixes[at].length)))
      })
    }
    return results
  }

  read({ path, version }: FileStatus, position: number, length: number): Bytes {
    if (length === 0) return Bytes.alloc(0)
    const [bucket, key] = locate(path)
    const bytes = this.connection.send(bucket, 'get', key, position, length, version)
    if (!bytes) throw new FileChanged()
    return asBuffer(bytes)
  }

  get(path: string): Bytes | undefined {
    const [bucket, key] = locate(path)
    const bytes = this.connection.send(bucket, 'getAll', key)
    return bytes && asBuffer(bytes)
  }

  put(path: string, bytes: Uint8Array): void {
    const [bucket, key] = locate(path)
    this.connection.send(bucket, 'put', key, new Uint8Array(bytes))
  }

  putIfAbsent(path: string, bytes: Uint8Array): boolean {
    const [bucket, key] = locate(path)
    return this.connection.send(bucket, 'putIfAbsent', key, new Uint8Array(bytes))
  }

  delete(paths: readonly string[]): void {
    const places = paths.map(locate)
    for (const bucket of new Set(places.map(([name]) => name)))
      this.connection.send(
        bucket,
        'remove',
        places.flatMap(([name, key]) => (name === bucket ? key : [])),
      )
  }

  makeFolder(): void {}

  removeIfEmpty(): void {}

  create(path: string): WritableFile {
    return createUpload(this.connection, path)
  }

  stage(folder: string, name: string): Staging {
    return new S3Staging(this.connection, folder, name)
  }

  discard(folder: string, _name: string, receipt: unknown): void {
    discardUploads(this.connection, folder, receipt)
  }

  sweep(folder: string): void {
    sweepUploads(this.connection, folder)
  }

  /** A write shows by itself whether it is allowed. Deleting a key that does not exist shows the rest. */
  checkChangeable(folder: string): void {
    this.delete([joinPath(folder, `${JOURNAL_FOLDER}/probe`)])
  }

  firstFormatCommit(folder: string, { path }: FileStatus): FirstFormatCommit | undefined {
    const isJournal = path.startsWith(joinPath(folder, `${JOURNALS}-`))
    return isJournal ? firstFormatOnS3(this.connection.send, folder, path) : undefined
  }
}

function fileStatus(path: string, { size, modified, etag }: S3Object): FileStatus {
  return { path, isDirectory: false, size, modified, version: etag }
}

function folderStatus(path: string): FileStatus {
  return { path, isDirectory: true, size: 0, modified: 0 }
}
