import { AnalysisException, PySparkException, SparkException } from '../data/errors/exceptions'
import { messageOf } from './read-errors'

/** Runs `action`, and gives its failure a class and the path that was being written. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action()
  } catch (cause) {
    if (cause instanceof PySparkException) throw cause
    const message = `Cannot write to ${path}: ${messageOf(cause)}.`
    throw new SparkException('TASK_WRITE_FAILED', message, { parameters: { path }, cause })
  }
}

export function pathExists(path: string, advice: string): AnalysisException {
  return new AnalysisException('PATH_ALREADY_EXISTS', `${path} already exists. ${advice}`, {
    parameters: { outputPath: path },
  })
}

/** For cleaning up: what stays behind is invisible, and a later write removes it. */
export function ignoringFailure(action: () => void): void {
  try {
    action()
  } catch {
    // The outcome that matters has been decided.
  }
}
