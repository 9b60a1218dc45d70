import { readSetting } from '../../../conf/setting'
import { CTE_PRECEDENCE } from '../../../conf/settings/legacy-settings'
import type { Sql, With } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import { asEnclosing, type Analyzed } from '../scope'
import { analyzeRecursive } from './recursion'

export function analyzeWith(context: Context, node: With): Analyzed {
  return within(context, node).analyze(node.child)
}

/** Each definition sees those before it. Every use shares its plan, and a join gives the copies their own ids. */
function within(context: Context, node: With): Context {
  const policy = readSetting(context.settings, CTE_PRECEDENCE)
  const enclosing = new Map([...context.tables].filter(([, table]) => 'encloses' in table))
  let tables =
    policy === 'LEGACY' ? new Map([...context.tables].filter(([name]) => !enclosing.has(name))) : context.tables
  for (const definition of node.definitions) {
    const { name, plan } = definition
    if (policy === 'EXCEPTION' && enclosing.has(context.fold(name))) {
      const message = `${name} is defined by this WITH and by one around it. Rename one, or set ${CTE_PRECEDENCE.key}.`
      throw analysisError('AMBIGUOUS_ALIAS_IN_NESTED_CTE', message)
    }
    const inner = context.nested({ tables: asEnclosing(tables) })
    const analyzed = node.recursive ? analyzeRecursive(inner, definition, within) : inner.analyze(plan)
    tables = new Map([...tables, [context.fold(name), () => analyzed]])
  }
  return context.nested({ tables: policy === 'LEGACY' ? new Map([...tables, ...enclosing]) : tables })
}

export function analyzeSql(context: Context, sql: Sql): Analyzed {
  const statement = context.statementOf(sql)
  if (statement.kind !== 'Query')
    throw analysisError('UNSUPPORTED_FEATURE.COMMAND_AS_QUERY', 'Only a query can stand here.')
  return context.nested({ parameters: sql.args, tables: new Map() }).analyze(statement.plan)
}
