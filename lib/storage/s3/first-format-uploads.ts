/** The first format of a journal on S3: the object `<folder>/.flintframe-commit-<id>` lists uploads and removals. */
import { asBuffer } from '../../data/vectors/vector'
import { errorCode } from '../../host/index'
import { DamagedJournal, parseJournal, SUCCESS } from '../commit/journal'
import type { FirstFormatCommit } from '../store'
import { locate, prefixOf, type Send } from './s3-connection'
import type { Upload } from './s3-requests'

interface Journal {
  readonly version?: number
  readonly uploads?: readonly Upload[]
  readonly removals?: readonly string[]
  readonly marksSuccess?: boolean
}

export function firstFormatOnS3(send: Send, folderPath: string, path: string): FirstFormatCommit {
  const [[bucket, folder], [, key]] = [locate(folderPath), locate(path)]
  const staysInside = (other: unknown): boolean =>
    typeof other === 'string' && (other === folder || other.startsWith(prefixOf(folder)))

  /** A store may refuse an upload for good, as R2 does one with uneven parts. */
  function complete(uploads: readonly Upload[]): boolean {
    try {
      return send(bucket, 'completeUploads', uploads)
    } catch (error) {
      if (errorCode(error) === 'EINVAL') return false
      throw error
    }
  }

  return {
    touches: () => true,
    settle() {
      const bytes = send(bucket, 'getAll', key)
      if (!bytes) return
      const { version, uploads, removals, marksSuccess } = (parseJournal(asBuffer(bytes)) ?? {}) as Journal
      if (version !== 1 || !Array.isArray(uploads) || !Array.isArray(removals)) throw new DamagedJournal(path)
      const keys = uploads.map((upload: Upload | null) => upload?.key as string)
      if (![...keys, ...removals].every(staysInside)) throw new DamagedJournal(path)
      // The old objects go only after all the new have arrived, so until then the write can be undone.
      const isComplete = complete(uploads)
      if (!isComplete) send(bucket, 'abortUploads', uploads)
      send(bucket, 'remove', isComplete ? removals : keys)
      if (isComplete && marksSuccess) send(bucket, 'put', prefixOf(folder) + SUCCESS, new Uint8Array())
      send(bucket, 'remove', [key])
    },
  }
}
