/**
 * Commits on S3, which has no rename. Tasks send each file to its final key as a multipart upload and leave it
 * incomplete, so that nobody sees it; they note the uploads in a local folder. A commit saves a journal in the target,
 * completes the uploads, deletes the old objects and then the journal. Each step can be repeated, so whoever lists the
 * target and finds a journal finishes it first.
 */
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ByteSink } from '../../data/bytes/byte-sink'
import { baseName, joinPath, type Changes, type StagedWrite, type WritableFile } from '../file-system'
import { keysAt, prefixOf, send } from './bucket'
import type { BucketConfig } from './s3-config'
import type { S3Object, Upload } from './s3-requests'

/** The part of a staged file's path that is left out of its key. It is never created. */
const STAGING = /(?:^|\/)\.flintframe-staged-([\da-f-]{36})(?=\/)/
const JOURNAL_PREFIX = '.flintframe-commit-'
const JOURNAL_VERSION = 1
const SUCCESS = '_SUCCESS'
/** An upload has at most 10,000 parts, so their size doubles after each run of this many. */
const PARTS_OF_ONE_SIZE = 1000

interface Journal {
  readonly version: number
  readonly uploads: readonly Upload[]
  readonly removals: readonly string[]
  readonly marksSuccess: boolean
}

interface NotedUpload extends Upload {
  /** When its last part was sent. A task that is tried again sends the same key again. */
  readonly finished?: number
}

function notesFolder(id: string): string {
  return join(tmpdir(), `flintframe-s3-${id}`)
}

export function createObject(bucket: BucketConfig, path: string): WritableFile {
  const writeId = STAGING.exec(path)?.[1]
  const key = path.replace(STAGING, '').replace(/^\//, '')
  // The commit writes this one itself, last.
  if (writeId && baseName(key) === SUCCESS) return { write() {}, close() {} }
  const upload = { key, id: send(bucket, 'startUpload', key), etags: [] as string[] }
  const notePath = writeId && join(notesFolder(writeId), crypto.randomUUID())
  const note = (noted: NotedUpload): void => void (notePath && fs.writeFileSync(notePath, JSON.stringify(noted)))
  const buffer = new ByteSink()
  const sendPart = (): void => {
    upload.etags.push(send(bucket, 'uploadPart', upload, new Uint8Array(buffer.view())))
    buffer.length = 0
  }
  note(upload)
  return {
    write(bytes) {
      buffer.append(bytes)
      if (buffer.length >= bucket.partBytes * 2 ** Math.floor(upload.etags.length / PARTS_OF_ONE_SIZE)) sendPart()
    },
    close() {
      if (buffer.length > 0 || upload.etags.length === 0) sendPart()
      if (writeId) note({ ...upload, finished: Date.now() })
      else send(bucket, 'completeUploads', [upload])
    },
  }
}

/** `target` is the folder's path, and `folder` its key. */
export function stageUploads(bucket: BucketConfig, target: string, folder: string, id: string): StagedWrite {
  finishCommits(bucket, folder, send(bucket, 'list', prefixOf(folder) + JOURNAL_PREFIX, 'all').objects)
  const notes = notesFolder(id)
  fs.mkdirSync(notes, { mode: 0o700 })
  return {
    directory: joinPath(target, `.flintframe-staged-${id}`),
    commit(changes) {
      const noted = readNotes(notes)
      const journal = journalOf(bucket, folder, changes, noted)
      const kept = new Set(journal.uploads)
      send(
        bucket,
        'abortUploads',
        noted.filter((upload) => !kept.has(upload)),
      )
      const journalKey = `${prefixOf(folder)}${JOURNAL_PREFIX}${id}`
      // Without the right to delete, the journal could never be finished. Better to fail while nothing has changed.
      send(bucket, 'remove', [journalKey])
      send(bucket, 'put', journalKey, Buffer.from(JSON.stringify(journal)))
      // From here on the uploads are the journal's, and `abort` must leave them.
      fs.rmSync(notes, { recursive: true })
      if (!runJournal(bucket, folder, journalKey, journal)) throw new Error('an upload was aborted by someone else')
    },
    abort() {
      try {
        send(bucket, 'abortUploads', readNotes(notes))
      } catch {
        // The job's own failure is the one to report, and uploads that are left are invisible.
      }
      fs.rmSync(notes, { recursive: true, force: true })
    },
  }
}

function readNotes(notes: string): NotedUpload[] {
  return fs.readdirSync(notes).map((name) => JSON.parse(fs.readFileSync(join(notes, name), 'utf8')) as NotedUpload)
}

function journalOf(bucket: BucketConfig, folder: string, { files, replace }: Changes, noted: NotedUpload[]): Journal {
  const prefix = prefixOf(folder)
  const finished = noted.filter((upload) => upload.finished).sort((a, b) => a.finished! - b.finished!)
  const latest = new Map(finished.map((upload) => [upload.key, upload]))
  const uploads = files.filter((file) => file !== SUCCESS).map((file) => latest.get(prefix + file)!)
  const removals = replace.flatMap((part) => keysAt(bucket, part === '' ? folder : prefix + part))
  return {
    version: JOURNAL_VERSION,
    uploads,
    removals: removals.filter((key) => key !== prefix + SUCCESS),
    marksSuccess: files.includes(SUCCESS),
  }
}

/** False if an upload had been lost, in which case the write is undone: the old objects go only after all arrive. */
function runJournal(bucket: BucketConfig, folder: string, journalKey: string, journal: Journal): boolean {
  const { uploads, removals, marksSuccess } = journal
  const success = prefixOf(folder) + SUCCESS
  if (marksSuccess) send(bucket, 'remove', [success])
  const complete = send(bucket, 'completeUploads', uploads)
  send(bucket, 'remove', complete ? removals : uploads.map(({ key }) => key))
  if (complete && marksSuccess) send(bucket, 'put', success, new Uint8Array())
  send(bucket, 'remove', [journalKey])
  return complete
}

/** Finishes the journals among `objects`, which are in `folder`. Says whether there were any. */
export function finishCommits(bucket: BucketConfig, folder: string, objects: readonly S3Object[]): boolean {
  const journals = objects.filter(({ key }) => key.startsWith(prefixOf(folder) + JOURNAL_PREFIX))
  for (const object of journals) {
    const journal = readJournal(bucket, folder, object)
    if (journal) runJournal(bucket, folder, object.key, journal)
  }
  return journals.length > 0
}

/** `undefined` if its writer has finished meanwhile. */
function readJournal(bucket: BucketConfig, folder: string, { key, size }: S3Object): Journal | undefined {
  // A journal may have come with the data, so it is trusted with nothing outside its own folder.
  const staysInside = (other: string): boolean => other === folder || other.startsWith(prefixOf(folder))
  try {
    const journal = JSON.parse(Buffer.from(send(bucket, 'get', key, 0, size)).toString()) as Journal
    const keys = [...journal.uploads.map((upload) => upload.key), ...journal.removals]
    if (journal.version === JOURNAL_VERSION && keys.every(staysInside)) return journal
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error
  }
  throw new Error(`an interrupted write left ${key}, which is damaged, was moved, or is from a newer flintframe`)
}
