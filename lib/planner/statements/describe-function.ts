import { AnalysisException } from '../../data/errors/exceptions'
import { sqlString, type Field } from '../../data/types/data-types'
import { requireFunction } from '../../functions/bind'
import { parseParameters } from '../../functions/parameters'
import { quoteName, quoteText } from '../../plan/names'
import type { DescribeStatement, QualifiedName } from '../../plan/statement'
import type { LocalData } from '../../plan/unresolved-plan'
import type { SessionCatalog } from '../catalog/session-catalog'
import { SqlRoutine } from '../catalog/sql-routine'
import { commentOf } from './declared-columns'
import { result, type Session } from './statement-session'
import { timeText } from './table-details'

interface FunctionFacts {
  readonly name: string
  readonly className: string
  readonly usage: string
  readonly examples?: Readonly<Record<string, string>>
}

/** As in Spark, DESCRIBE takes no notice of SET PATH. */
export function functionFacts(catalog: SessionCatalog, parts: QualifiedName): FunctionFacts | SqlRoutine {
  const found = catalog.findFunction(parts, catalog.usualOrigin)
  if (found instanceof SqlRoutine) return found
  if (typeof found === 'object') return { name: parts.at(-1)!, className: 'user-defined', usage: 'N/A.' }
  if (!found && parts.length > 1)
    throw new AnalysisException('UNRESOLVED_ROUTINE', `There is no function ${quoteName(parts)}.`)
  const name = parts.at(-1)!.toLowerCase()
  const { params, doc, examples } = requireFunction(name)
  const signature = parseParameters(params).map(({ name: parameter, optional, rest }) =>
    rest ? `${parameter}, ...` : optional ? `[${parameter}]` : parameter,
  )
  return { name, className: 'built-in', usage: `${name}(${signature.join(', ')}) - ${doc}`, examples }
}

function padded(texts: readonly string[]): string[] {
  const width = Math.max(...texts.map(({ length }) => length))
  return texts.map((text) => text.padEnd(width))
}

function fieldLines(fields: readonly Field[], extended: boolean): string[] {
  const names = padded(fields.map(({ name }) => name))
  const types = padded(fields.map(({ type }) => sqlString(type)))
  return fields.map((field, i) => {
    const [initial, comment] = [field.metadata?.default as string | undefined, commentOf(field)]
    const extras = [initial === undefined ? [] : `DEFAULT ${initial}`, comment === null ? [] : quoteText(comment)]
    return [names[i], types[i], ...(extended ? extras.flat() : [])].join(' ')
  })
}

function routineLines({ name, definition }: SqlRoutine, extended: boolean): string[] {
  const { parameters, returns, isTable, comment, origin } = definition
  const settings = Object.entries(origin.settings ?? {}).map((entry) => entry.join('='))
  const sections: Record<string, readonly string[]> = {
    Function: [name.join('.')],
    Type: [isTable ? 'TABLE' : 'SCALAR'],
    Input: parameters.fields.length > 0 ? fieldLines(parameters.fields, extended) : ['()'],
    Returns: isTable && returns.kind === 'struct' ? fieldLines(returns.fields, extended) : [sqlString(returns)],
    ...(extended && {
      Comment: comment === undefined ? [] : [comment],
      Deterministic: [String(definition.deterministic)],
      'Data Access': [definition.readsData ? 'READS SQL DATA' : 'CONTAINS SQL'],
      Configs: settings.sort(),
      'Create Time': [timeText(definition.created)],
      Body: [definition.body],
    }),
  }
  const rows = Object.entries(sections).flatMap(([label, lines]) =>
    lines.map((line, i) => [i === 0 ? `${label}:` : '', line]),
  )
  return padded(rows.map(([label]) => label)).map((label, i) => `${label} ${rows[i][1]}`)
}

function factLines({ name, className, usage, examples }: FunctionFacts, extended: boolean): string[] {
  const shown = Object.entries(examples ?? {}).map(([sql, value]) => `      > SELECT ${sql};\n       ${value}\n`)
  const more = extended && examples ? [`Extended Usage:\n    Examples:\n${shown.join('')}`] : []
  return [`Function: ${name}`, `Class: ${className}`, `Usage: ${usage}`, ...more]
}

export function describeFunction(
  { catalog }: Session,
  { name, extended }: Extract<DescribeStatement, { kind: 'DescribeFunction' }>,
): LocalData {
  const facts = functionFacts(catalog, name)
  const lines = facts instanceof SqlRoutine ? routineLines(facts, extended) : factLines(facts, extended)
  return result(
    ['function_desc'],
    lines.map((line) => [line]),
  )
}
