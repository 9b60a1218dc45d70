/**
 * S3 has no rename. A task sends each file to its final key as a multipart upload and leaves it open, so that nobody sees
 * it. To publish is to complete the upload, and to discard is to abort it; S3 lets only one of the two happen.
 */
import { ByteSink } from '../../data/bytes/byte-sink'
import { COMMIT_NAME, OWN_PREFIX, staysInside } from '../commit/journal'
import type { WritableFile } from '../file-system'
import { joinPath } from '../paths'
import type { Staging } from '../store'
import { ignoringFailure } from '../write-errors'
import { keyBelow, locate, prefixOf, type S3Connection } from './s3-connection'
import type { Upload } from './s3-requests'

/** The part of a staged file's path that is left out of its key. It is never created. */
const STAGING = new RegExp(String.raw`/\.flintframe-(${COMMIT_NAME})(?=/)`)
const MAX_PARTS = 10_000

/** An upload's id, by its file's path in the commit's folder. */
type Receipt = readonly (readonly [path: string, id: string])[]

/** All parts but the last have one size, as Cloudflare R2 requires. */
export function createUpload({ send, notes, actor, partBytesOf }: S3Connection, path: string): WritableFile {
  const commit = STAGING.exec(path)![1]
  const [bucket, key] = locate(path.replace(STAGING, ''))
  const partBytes = partBytesOf(bucket)
  const upload = { bucket, key, id: send(bucket, 'startUpload', key), etags: [] as string[] }
  const noteId = actor.newId()
  const buffer = new ByteSink()
  function sendPart(): void {
    if (upload.etags.length === MAX_PARTS)
      throw new Error(`a file may have ${MAX_PARTS} parts of ${partBytes} bytes. Raise fs.s3a.multipart.size`)
    upload.etags.push(send(bucket, 'uploadPart', upload, new Uint8Array(buffer.view())))
    buffer.length = 0
  }
  notes.write(commit, noteId, upload)
  return {
    write(bytes) {
      for (let at = 0, end: number; at < bytes.length; at = end) {
        end = Math.min(bytes.length, at + partBytes - buffer.length)
        buffer.append(bytes.subarray(at, end))
        if (buffer.length === partBytes) sendPart()
      }
    },
    close() {
      if (buffer.length > 0 || upload.etags.length === 0) sendPart()
      notes.write(commit, noteId, { ...upload, finished: actor.now() })
    },
  }
}

export class S3Staging implements Staging {
  readonly directory: string
  readonly #bucket: string
  readonly #key: string
  readonly #sealed = new Map<string, Upload>()
  readonly #published = new Set<string>()

  constructor(
    private readonly connection: S3Connection,
    folder: string,
    private readonly name: string,
  ) {
    this.directory = joinPath(folder, OWN_PREFIX + name)
    ;[this.#bucket, this.#key] = locate(folder)
  }

  seal(files: readonly string[]): Receipt {
    const finished = this.connection.notes.read(this.name).filter((upload) => upload.finished !== undefined)
    const latest = new Map(finished.sort((a, b) => a.finished! - b.finished!).map((upload) => [upload.key, upload]))
    return files.map((path) => {
      const upload = latest.get(keyBelow(this.#key, path))
      if (!upload) throw new Error(`the note of the upload of ${path} is gone from this machine's temporary folder`)
      this.#sealed.set(path, upload)
      return [path, upload.id]
    })
  }

  publish(files: readonly string[]): void {
    const uploads = files.map((path) => this.#sealed.get(path)!)
    if (!this.connection.send(this.#bucket, 'completeUploads', uploads))
      throw new Error('its uploads were aborted, by a lifecycle rule or by a process that took this one for dead')
    for (const { id } of uploads) this.#published.add(id)
  }

  takeOut(files: readonly string[]): void {
    this.connection.send(
      this.#bucket,
      'remove',
      files.map((path) => keyBelow(this.#key, path)),
    )
  }

  discard(): void {
    const { send, notes } = this.connection
    const all = new Map([...notes.read(this.name), ...this.#sealed.values()].map((upload) => [upload.id, upload]))
    const open = [...all.values()].filter(({ id }) => !this.#published.has(id))
    if (open.length > 0) send(this.#bucket, 'abortUploads', open)
    this.#sealed.clear()
    notes.remove(this.name)
  }
}

export function discardUploads({ send }: S3Connection, folder: string, receipt: unknown): void {
  const [bucket, key] = locate(folder)
  const entries = Array.isArray(receipt) ? (receipt as Receipt) : []
  const uploads = entries.filter(([path]) => staysInside(path)).map(([path, id]) => ({ key: prefixOf(key) + path, id }))
  if (uploads.length > 0) send(bucket, 'abortUploads', uploads)
}

/** Open uploads are billed, so those of this machine's dead processes are aborted by its next write to their bucket. */
export function sweepUploads({ send, notes, actor }: S3Connection, folder: string): void {
  const [bucket] = locate(folder)
  for (const commit of notes.commits().filter((name) => actor.stateOf(name) === 'dead')) {
    ignoringFailure(() => {
      const uploads = notes.read(commit)
      if (uploads.some((upload) => upload.bucket !== bucket)) return
      send(bucket, 'abortUploads', uploads)
      notes.remove(commit)
    })
  }
}
