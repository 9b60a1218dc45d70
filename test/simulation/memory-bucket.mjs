// A bucket in memory, behind the functions of `s3-requests.ts`. Each request, and each key of a batch, is one step.
import { failure } from './scheduler.mjs'

const CHANGES = { changes: true }

export class MemoryBucket {
  objects = new Map()
  uploads = new Map()
  #count = 0

  constructor(world) {
    this.world = world
  }

  #store(key, bytes) {
    this.objects.set(key, { key, bytes, size: bytes.length, modified: this.world.time, etag: `"${bytes}"` })
  }

  #list(prefix, depth) {
    const inside = [...this.objects.values()].filter(({ key }) => key.startsWith(prefix))
    const folderOf = ({ key }) => (depth === 'level' ? key.slice(0, key.indexOf('/', prefix.length) + 1) : '')
    return {
      objects: inside.filter((object) => folderOf(object) === ''),
      folders: [...new Set(inside.map(folderOf))].filter(Boolean),
    }
  }

  #complete({ key, id }) {
    if (!this.uploads.has(id)) return false
    this.#store(key, Buffer.concat(this.uploads.get(id)))
    return this.uploads.delete(id)
  }

  allFiles(path) {
    const prefix = `${path.replace('s3a://lake/', '')}/`
    return this.#list(prefix).objects.map(({ key, bytes }) => [`s3a://lake/${key}`, bytes.toString()])
  }

  sendFor(process) {
    const call = (name, key, action, options) =>
      process.call(this.world.trace ? `${name} ${key}` : name, action, options)
    const requests = {
      head: (key) => call('head', key, () => this.objects.get(key)),
      list: (prefixes, depth) => prefixes.map((prefix) => call('list', prefix, () => this.#list(prefix, depth))),
      getAll: (key) => call('get', key, () => this.objects.get(key)?.bytes),
      get: (key, position, length, etag) =>
        call('get', key, () => {
          const object = this.objects.get(key)
          if (!object) throw failure('ENOENT', key)
          return object.etag === etag ? object.bytes.subarray(position, position + length) : undefined
        }),
      put: (key, bytes) => call('put', key, () => this.#store(key, Buffer.from(bytes)), CHANGES),
      remove: (keys) => keys.forEach((key) => call('delete', key, () => this.objects.delete(key), CHANGES)),
      startUpload: (key) =>
        call('start', key, () => (this.uploads.set(`${++this.#count}`, []), `${this.#count}`), CHANGES),
      uploadPart: ({ key, id }, bytes) =>
        call(
          'part',
          key,
          () => {
            if (!this.uploads.has(id)) throw failure('NoSuchUpload', key)
            return `${this.uploads.get(id).push(bytes)}`
          },
          CHANGES,
        ),
      completeUploads: (uploads) =>
        uploads
          .map(
            (upload) =>
              call('complete', upload.key, () => this.#complete(upload), CHANGES) || requests.head(upload.key),
          )
          .every(Boolean),
      abortUploads: (uploads) =>
        uploads.forEach(({ key, id }) => call('abort', key, () => this.uploads.delete(id), CHANGES)),
    }
    return (_bucket, name, ...args) => requests[name](...args)
  }
}
