import type { Files } from '../../host/files'
import { parseJournal } from '../commit/journal'
import { namesIn, unlessMissing } from '../disk/disk-calls'
import { joinPath } from '../paths'
import type { Upload } from './s3-requests'

const PREFIX = 'flintframe-s3-'

export interface NotedUpload extends Upload {
  readonly bucket: string
  /** When its last part was sent. A task that is tried again sends the same key again. */
  readonly finished?: number
}

/** Each commit's open uploads, in a local folder: a task that fails tells no one, and its uploads must be aborted. */
export class UploadNotes {
  constructor(
    private readonly files: Files,
    private readonly home: string,
  ) {}

  write(commit: string, id: string, upload: NotedUpload): void {
    this.files.makeFolder(this.#folder(commit), { private: true })
    this.files.write(joinPath(this.#folder(commit), id), JSON.stringify(upload))
  }

  read(commit: string): NotedUpload[] {
    return namesIn(this.files, this.#folder(commit)).flatMap((id) => {
      const bytes = unlessMissing(() => this.files.read(joinPath(this.#folder(commit), id)))
      return (bytes && (parseJournal(bytes) as NotedUpload | undefined)) ?? []
    })
  }

  remove(commit: string): void {
    this.files.remove(this.#folder(commit))
  }

  /** The commits that have notes on this machine. */
  commits(): string[] {
    return namesIn(this.files, this.home).flatMap((name) => (name.startsWith(PREFIX) ? name.slice(PREFIX.length) : []))
  }

  #folder(commit: string): string {
    return joinPath(this.home, PREFIX + commit)
  }
}
