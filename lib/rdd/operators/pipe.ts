import { PySparkRuntimeError } from '../../data/errors/exceptions'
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
  const lines: Buffer[] = []
  input.each((element) => lines.push(Buffer.from(`${elementText(element).replace(/\n+$/, '')}\n`)))
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process')
  const [program, ...args] = argv
  const run = spawnSync(program, args, {
    input: Buffer.concat(lines),
    env,
    maxBuffer: Infinity,
    stdio: ['pipe', 'pipe', 'inherit'],
  })
  // A command such as `head` may end without reading all its input.
  if (run.error && (run.error as NodeJS.ErrnoException).code !== 'EPIPE') {
    throw new PySparkRuntimeError('PIPE_FUNCTION_EXITED', `${program} could not be run: ${run.error.message}.`, {
      cause: run.error,
    })
  }
  if (checkCode && run.status !== 0) {
    throw new PySparkRuntimeError('PIPE_FUNCTION_EXITED', `${program} ended with ${run.status ?? run.signal}.`)
  }
  const output = run.stdout.toString()
  return fromIterable(output === '' ? [] : output.replace(/\n$/, '').split('\n'))
}
