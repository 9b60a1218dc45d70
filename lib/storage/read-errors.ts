import { PySparkException, SparkException } from '../data/errors/exceptions'
import { errorCode } from '../host/index'
import { FileChanged } from './store'

/** Thrown by a decoder, which does not know its file. `failedRead` makes the error that users see of it. */
export class CorruptData extends Error {}

export function failedRead(subclass: string, path: string, problem: string, cause?: unknown): SparkException {
  const details = { parameters: { path }, ...(cause !== undefined && { cause }) }
  return new SparkException(`FAILED_READ_FILE.${subclass}`, `Cannot read ${path}: ${problem}`, details)
}

/** Whatever was thrown while `path` was read, as a classed error that names the file. */
export function asReadError(error: unknown, path: string, subclass = 'NO_HINT'): PySparkException {
  if (error instanceof PySparkException) return error
  if (error instanceof FileChanged || errorCode(error) === 'ENOENT') {
    const change = error instanceof FileChanged ? 'replaced or rewritten' : 'removed'
    return failedRead('FILE_NOT_EXIST', path, `it has been ${change} since it was listed. Read the data again.`, error)
  }
  return failedRead(subclass, path, `${messageOf(error)}.`, error)
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
