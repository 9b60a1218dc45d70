/** Small JSON files that several processes may read and write: each appears whole, or not at all. */
import * as fs from 'node:fs'
import { dirname } from 'node:path'
import { SparkException } from '../../data/errors/exceptions'

const FORMAT_VERSION = 1

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code
}

function failure(action: string, path: string, cause: unknown): SparkException {
  const reason = cause instanceof Error ? cause.message : String(cause)
  return new SparkException('CATALOG_IO_ERROR', `Cannot ${action} ${path}: ${reason}`, { cause })
}

/** Runs a file operation of the catalog's, and gives its failure a class and the path. */
export function onDisk<T>(action: string, path: string, operation: () => T): T {
  try {
    return operation()
  } catch (error) {
    throw failure(action, path, error)
  }
}

/** `revive` turns the JSON into what it stands for, and may throw. */
export function readRecord<T>(path: string, revive: (json: never) => T): T | undefined {
  try {
    const { version, ...record } = JSON.parse(fs.readFileSync(path, 'utf8')) as { version?: unknown }
    if (version === FORMAT_VERSION) return revive(record as never)
    if (typeof version !== 'number') throw new Error('it has no format version')
    const advice = version > FORMAT_VERSION ? '. A newer release wrote it: upgrade flintframe.' : ''
    throw new Error(`it has format version ${version}, and this flintframe reads version ${FORMAT_VERSION}${advice}`)
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined
    throw failure('read the catalog file', path, error)
  }
}

/** Without `replace`, gives false if the file exists: of two processes that create it, one wins. */
export function writeRecord(path: string, record: object, replace: boolean): boolean {
  const temporary = `${path}.${crypto.randomUUID()}.tmp`
  onDisk('create the folder', dirname(path), () => fs.mkdirSync(dirname(path), { recursive: true }))
  try {
    fs.writeFileSync(temporary, JSON.stringify({ version: FORMAT_VERSION, ...record }, null, 2), { flush: true })
    if (replace) fs.renameSync(temporary, path)
    else fs.linkSync(temporary, path)
    return true
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false
    throw failure('write the catalog file', path, error)
  } finally {
    fs.rmSync(temporary, { force: true })
  }
}

export function removePath(path: string): void {
  onDisk('remove', path, () => fs.rmSync(path, { recursive: true, force: true }))
}

/** The names of a folder's records, in order. */
export function listRecords(folder: string): string[] {
  const entries = fs.existsSync(folder) ? onDisk('list', folder, () => fs.readdirSync(folder)) : []
  return entries.flatMap((entry) => /^(\w+)\.json$/.exec(entry)?.[1] ?? []).sort()
}
