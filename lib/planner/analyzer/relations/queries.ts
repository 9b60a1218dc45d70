import { notImplemented } from '../../../data/errors'
import type { Sql, With } from '../../../plan/unresolved-plan'
import { parseStatement } from '../../parser/index'
import type { Context } from '../context'
import { analysisError } from '../errors'
import type { Analyzed } from '../scope'

/** Each definition sees those before it. Every use shares its plan, and a join gives the copies their own ids. */
export function analyzeWith(context: Context, node: With): Analyzed {
  let { tables } = context
  for (const { name, plan } of node.definitions) {
    const key = context.fold(name)
    const refuse = (): never => {
      throw notImplemented('A recursive common table expression')
    }
    const visible = node.recursive ? new Map([...tables, [key, refuse]]) : tables
    const analyzed = context.nested({ tables: visible }).analyze(plan)
    tables = new Map([...tables, [key, () => analyzed]])
  }
  return context.nested({ tables }).analyze(node.child)
}

export function analyzeSql(context: Context, { text, args }: Sql): Analyzed {
  const statement = parseStatement(text, context.settings, args)
  if (statement.kind !== 'Query')
    throw analysisError('UNSUPPORTED_FEATURE.COMMAND_AS_QUERY', 'Only a query can stand here.')
  return context.nested({ parameters: args, tables: new Map() }).analyze(statement.plan)
}
