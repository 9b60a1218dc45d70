/** Small JSON files that several processes may read and write: each appears whole, or not at all. */
import { SparkException } from '../../data/errors/exceptions'
import { Bytes } from '../../host/index'
import type { RecordStore } from '../../storage/file-system'
import { messageOf } from '../../storage/read-errors'

const FORMAT_VERSION = 1

/** The file was read, and cannot be understood. */
export class UnreadableRecord extends SparkException {
  constructor(
    path: string,
    problem: string,
    /** False for a sound file of a newer release, which must be left alone. */
    readonly isDamaged: boolean,
  ) {
    super('CATALOG_IO_ERROR', `Cannot read the catalog file ${path}: ${problem}`)
    this.name = 'SparkException'
  }
}

/** Runs a file operation of the catalog's, and gives its failure a class and the path. */
export function onDisk<T>(action: string, path: string, operation: () => T): T {
  try {
    return operation()
  } catch (cause) {
    throw new SparkException('CATALOG_IO_ERROR', `Cannot ${action} ${path}: ${messageOf(cause)}`, { cause })
  }
}

export class CatalogFiles {
  constructor(private readonly store: RecordStore) {}

  /** `revive` turns the JSON into what it stands for, and may throw. */
  read<T>(path: string, revive: (json: never) => T): T | undefined {
    const bytes = onDisk('read the catalog file', path, () => this.store.get(path))
    if (!bytes) return undefined
    let found: unknown
    try {
      const { version, ...record } = JSON.parse(bytes.toString()) as { version?: unknown }
      if ((found = version) !== FORMAT_VERSION) throw new Error('it has no known format version')
      return revive(record as never)
    } catch (error) {
      const isNewer = typeof found === 'number' && found > FORMAT_VERSION
      const problem = isNewer
        ? `it has format version ${found}, and this flintframe reads version ${FORMAT_VERSION}. A newer release wrote it: upgrade flintframe.`
        : `it is damaged (${messageOf(error)}). Restore it, or DROP what it defines, which keeps the data files.`
      throw new UnreadableRecord(path, problem, !isNewer)
    }
  }

  isDamaged(path: string, revive: (json: never) => unknown): boolean {
    try {
      this.read(path, revive)
      return false
    } catch (error) {
      if (error instanceof UnreadableRecord && error.isDamaged) return true
      throw error
    }
  }

  write(path: string, record: object): void {
    onDisk('write the catalog file', path, () => this.store.put(path, encoded(record)))
  }

  /** False if the file exists: of two processes that create it, one wins. */
  create(path: string, record: object): boolean {
    return onDisk('write the catalog file', path, () => this.store.putIfAbsent(path, encoded(record)))
  }

  remove(path: string): void {
    onDisk('remove', path, () => this.store.delete([path]))
  }

  /** The names of a folder's records, in order. */
  names(folder: string): string[] {
    const entries = onDisk('list', folder, () => this.store.names(folder))
    return entries.flatMap((entry) => /^(\w+)\.json$/.exec(entry)?.[1] ?? []).sort()
  }
}

function encoded(record: object): Uint8Array {
  return Bytes.from(JSON.stringify({ version: FORMAT_VERSION, ...record }, null, 2))
}
