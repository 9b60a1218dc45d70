import { execute, translateSource } from '../port/compile'
import { placeText, readSource, reportProblems } from './source-text'
import { UsageError } from './usage'

/** The name of the ported code in stack traces. */
const SCRIPT = 'flintframe-ported.js'

/** A program with anything unported does not start, as it might fail after half its writes. */
export function runProgram([path, ...args]: string[]): number {
  if (path === undefined) throw new UsageError('name the program to run.')
  const program = translateSource(readSource(path), 'javascript')
  reportProblems(path, program.problems)
  if (program.problems.length > 0) return 1
  process.argv = [process.execPath, path, ...args]
  Error.stackTraceLimit = 100
  try {
    execute(program, SCRIPT)
    return 0
  } catch (error) {
    const { name, message, stack = '' } = error instanceof Error ? error : new Error(String(error))
    const frames = Array.from(
      stack.matchAll(new RegExp(`${SCRIPT}:(\\d+)`, 'g')),
      ([, line]) => program.sourceLines[Number(line) - 1],
    )
    console.error(
      [`${name}: ${message}`, ...new Set(frames.map((line) => `    at ${placeText(path, line)}`))].join('\n'),
    )
    return 1
  }
}
