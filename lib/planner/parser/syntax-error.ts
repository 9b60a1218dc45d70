import { ParseException, type MessageParameters } from '../../data/errors/exceptions'

/** How much of a long line is shown on each side of the caret. */
const CONTEXT = 60
/** What names a credential, and then its value: a string as in OPTIONS, or bare as in a URL or after SET. */
const CREDENTIAL =
  /((?:password|secret\.key|session\.token)['"`]?\s*=?\s*)('(?:[^'\\\n]|\\.)*|"(?:[^"\\\n]|\\.)*|(?<==)[^\s&'"]+)/gi

/** Every position stays where it was. */
function withoutCredentials(sql: string): string {
  return sql.replace(CREDENTIAL, (_, name: string, value: string) => name + value.replace(/(?!^['"])./g, '*'))
}

/** An error at `offset`, with its line and column (both from 1) and a caret under the place. */
export function errorAt(
  sql: string,
  offset: number,
  condition: string,
  problem: string,
  parameters: MessageParameters = {},
): ParseException {
  const source = withoutCredentials(sql)
  const linesBefore = source.slice(0, offset).split('\n')
  const before = linesBefore[linesBefore.length - 1]
  const [line, column] = [linesBefore.length, before.length + 1]
  const left = before.length > CONTEXT ? `…${before.slice(-CONTEXT)}` : before
  const [right] = source.slice(offset, offset + CONTEXT).split(/[\r\n]/)
  const excerpt = `${left}${right}\n${left.replace(/[^\t]/g, ' ')}^`
  return new ParseException(condition, `${problem} (line ${line}, column ${column})\n\n${excerpt}`, {
    parameters: { ...parameters, line: String(line), column: String(column) },
  })
}
