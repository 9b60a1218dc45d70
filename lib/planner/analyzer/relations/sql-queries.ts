import type { Sql, With } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import type { Analyzed } from '../scope'
import { analyzeRecursive } from './recursion'

/** Each definition sees those before it. Every use shares its plan, and a join gives the copies their own ids. */
export function analyzeWith(context: Context, node: With): Analyzed {
  let { tables } = context
  for (const definition of node.definitions) {
    const { name, plan } = definition
    const inner = context.nested({ tables })
    const analyzed = node.recursive ? analyzeRecursive(inner, definition) : inner.analyze(plan)
    tables = new Map([...tables, [context.fold(name), () => analyzed]])
  }
  return context.nested({ tables }).analyze(node.child)
}

export function analyzeSql(context: Context, sql: Sql): Analyzed {
  const statement = context.statementOf(sql)
  if (statement.kind !== 'Query')
    throw analysisError('UNSUPPORTED_FEATURE.COMMAND_AS_QUERY', 'Only a query can stand here.')
  return context.nested({ parameters: sql.args, tables: new Map() }).analyze(statement.plan)
}
