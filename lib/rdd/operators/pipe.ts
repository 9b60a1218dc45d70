import { PySparkRuntimeError } from '../../data/errors/exceptions'
import { Bytes, host } from '../../host/index'
import type { ProgramRun } from '../../host/system'
import { type Elements, fromIterable } from '../engine/elements'
import { elementText } from '../python/python-text'
import { badValue } from '../rdd-arguments'

export interface Pipe {
  readonly argv: readonly string[]
  readonly env: Readonly<Record<string, string>>
  readonly checkCode: boolean
}

const WORD = /(?:[^\s'"\\]|\\[^]|'[^']*'|"(?:[^"\\]|\\[^])*")+/g
const QUOTING = /\\([^])|'([^']*)'|"((?:[^"\\]|\\[^])*)"/g

/** Splits a command as a shell would, but expands nothing: no shell ever sees it. */
export function splitCommand(command: string): string[] {
  const words = command.match(WORD)
  if (!words || command.replace(WORD, '').trim())
    throw badValue(`The command is empty or has an open quote: ${command}`)
  const unquote = (_: string, escaped?: string, single?: string, double = ''): string =>
    escaped ?? single ?? double.replace(/\\(["\\])/g, '$1')
  return words.map((word) => word.replace(QUOTING, unquote))
}

/** Runs the command once, with an element on each line of its input, and gives the lines of its output. */
export function pipeElements(input: Elements<unknown>, { argv, env, checkCode }: Pipe): Elements<string> {
  const lines: Bytes[] = []
  input.each((element) => lines.push(Bytes.from(`${elementText(element).replace(/\n+$/, '')}\n`)))
  const run = runProgram(argv, Bytes.concat(lines), env)
  if (checkCode && run.status !== 0) {
    throw new PySparkRuntimeError('PIPE_FUNCTION_EXITED', `${argv[0]} ended with ${run.status}.`)
  }
  const output = run.stdout.toString()
  return fromIterable(output === '' ? [] : output.replace(/\n$/, '').split('\n'))
}

function runProgram(argv: readonly string[], input: Uint8Array, env: Pipe['env']): ProgramRun {
  try {
    return host.system.run(argv, input, env)
  } catch (cause) {
    const message = `${argv[0]} could not be run: ${(cause as Error).message}.`
    throw new PySparkRuntimeError('PIPE_FUNCTION_EXITED', message, { cause })
  }
}
