import { existsSync, realpathSync, writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { port } from '../port/index'
import { STANDARD_INPUT, readSource, reportProblems } from './source-text'
import { UsageError } from './usage'

/** Writes the TypeScript even when some of it is not ported, so that the rest can be finished by hand. */
export function runPort(args: string[]): number {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { output: { type: 'string', short: 'o' } },
  })
  const [path = STANDARD_INPUT, ...others] = positionals
  if (others.length > 0) throw new UsageError('it ports one file at a time.')
  if (positionals.length === 0 && process.stdin.isTTY) throw new UsageError('name a file, or pipe a program in.')
  const { code, problems } = port(readSource(path))
  const { output } = values
  if (
    output !== undefined &&
    path !== STANDARD_INPUT &&
    existsSync(output) &&
    realpathSync(output) === realpathSync(path)
  ) {
    throw new UsageError(`the output would overwrite ${path}.`)
  }
  if (output === undefined) process.stdout.write(code)
  else writeFileSync(output, code)
  reportProblems(path, problems)
  return problems.length > 0 ? 1 : 0
}
