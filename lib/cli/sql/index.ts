import { isatty } from 'node:tty'
import { parseArgs } from 'node:util'
import { lazy } from '../../host/index'
import { SESSION_OPTIONS, openSession } from '../session'
import { STANDARD_INPUT, placeText, readSource } from '../source-text'
import { UsageError, assignmentsOf } from '../usage'
import { readsStandardInput } from './file-tables'
import { OUTPUTS } from './output'
import { runStatement } from './run-statement'
import { statementsOf } from './script'

const prompt = lazy<typeof import('./prompt')>(() => require('./prompt'))

const OPTIONS = {
  ...SESSION_OPTIONS,
  file: { type: 'string', short: 'f' },
  param: { type: 'string', short: 'p', multiple: true },
  output: { type: 'string', short: 'o', default: 'table' },
  'max-rows': { type: 'string', short: 'n' },
  interactive: { type: 'boolean', short: 'i' },
} as const

/** Runs the statements in order, and stops at the first that fails. */
export async function runSql(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options: OPTIONS })
  const { output, file, 'max-rows': maxRows } = values
  if (!Object.hasOwn(OUTPUTS, output))
    throw new UsageError(`--output is one of ${Object.keys(OUTPUTS).join(', ')}, not '${output}'.`)
  if (maxRows !== undefined && !/^\d{1,9}$/.test(maxRows))
    throw new UsageError(`--max-rows takes a whole number, not '${maxRows}'.`)
  if (positionals.length > 1) throw new UsageError('put the SQL in one pair of quotes, and name files with --table.')
  if (positionals.length > 0 && file !== undefined) throw new UsageError('give SQL or --file, not both.')
  const hasSql = positionals.length > 0 || file !== undefined
  const prompts = values.interactive ?? (!hasSql && isatty(0))
  const path = file ?? (hasSql || prompts ? undefined : STANDARD_INPUT)
  const readers = [prompts, path === STANDARD_INPUT, ...(values.table ?? []).map(readsStandardInput)]
  if (readers.filter(Boolean).length > 1)
    throw new UsageError('standard input can give the SQL or one table, not more.')
  const parameters = assignmentsOf('--param', values.param)
  const statements = statementsOf(path === undefined ? (positionals[0] ?? '') : readSource(path))
  if (statements.length === 0 && !prompts) throw new UsageError('there is no statement to run.')

  const options = {
    files: openSession(values),
    parameters,
    output,
    maxRows: maxRows === undefined ? undefined : Number(maxRows),
  }
  for (const [i, { text, line }] of statements.entries()) {
    try {
      await runStatement(text, options)
    } catch (error) {
      const place = path === undefined ? `statement ${i + 1}` : placeText(path, line)
      if (statements.length > 1 && error instanceof Error) error.message = `${place}: ${error.message}`
      throw error
    }
  }
  return prompts ? prompt().promptForSql(options) : 0
}
