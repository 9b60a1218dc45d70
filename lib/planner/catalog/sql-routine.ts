import type { Settings } from '../../conf/setting'
import { AnalysisException } from '../../data/errors/exceptions'
import type { StructType } from '../../data/types/data-types'
import type { QualifiedName } from '../../plan/statement'
import type { UnresolvedCall } from '../../plan/unresolved-expression'
import type { TableFunction } from '../../plan/unresolved-plan'
import type { FunctionDefinition } from '../../tables/table-definitions'
import type { AnalyzerEnvironment, Context, Routine } from '../analyzer/analysis-context'
import { Analyzer } from '../analyzer/analyzer'
import type { Resolution } from '../analyzer/expressions/resolution'
import { analyzeSqlTableCall, resolveSqlCall, type SqlFunction } from '../analyzer/expressions/sql-functions'
import type { Resolved } from '../analyzer/resolved'
import type { Analyzed } from '../analyzer/scope'
import { parseExpression, parseStatement } from '../parser/sql-parser'
import { settingsWithin, within } from './origins'

type Source = Pick<FunctionDefinition, 'parameters' | 'isTable' | 'body' | 'origin'> & Partial<FunctionDefinition>

export function cyclicFunction(name: QualifiedName): AnalysisException {
  return new AnalysisException('CYCLIC_FUNCTION_REFERENCE', `The function ${name.join('.')} would call itself.`)
}

function parsedBody({ isTable, body, returns }: Source, settings: Settings): SqlFunction['body'] {
  if (!isTable) return { value: parseExpression(`(${body}\n)`, settings), type: returns }
  const statement = parseStatement(body, settings)
  if (statement.kind === 'Query') return { query: statement.plan, columns: (returns as StructType | undefined)?.fields }
  const condition = 'USER_DEFINED_FUNCTIONS.SQL_TABLE_UDF_BODY_MUST_BE_A_QUERY'
  throw new AnalysisException(condition, 'The body of a table function must be a query.')
}

/** Without `returns`, the function gives whatever its body does. */
export function parsedFunction(name: QualifiedName, source: Source, reader: Settings): SqlFunction {
  const settings = settingsWithin(reader, source.origin.settings)
  let isOpen = false
  return {
    name,
    parameters: source.parameters.fields.map(({ name: own, type, metadata }) => ({
      name: own,
      type,
      initial: typeof metadata?.default === 'string' ? parseExpression(metadata.default, settings) : undefined,
    })),
    body: parsedBody(source, settings),
    inside<T>(env: AnalyzerEnvironment, analyze: (context: Context) => T): T {
      // Two processes may each have made one half of a cycle.
      if (isOpen) throw cyclicFunction(name)
      isOpen = true
      try {
        return analyze(new Analyzer(within(env, source.origin)).context())
      } finally {
        isOpen = false
      }
    },
  }
}

/** A function written in SQL, as the catalog holds it. A temporary one has a name of one part. */
export class SqlRoutine implements Routine {
  #parsed: SqlFunction | undefined

  constructor(
    readonly name: QualifiedName,
    readonly definition: FunctionDefinition,
  ) {}

  resolveCall(resolver: Resolution, call: UnresolvedCall): Resolved {
    return resolveSqlCall(resolver, this.#function(resolver.context), call)
  }

  analyzeCall(context: Context, call: TableFunction): Analyzed {
    return analyzeSqlTableCall(context, this.#function(context), call)
  }

  #function({ settings }: Context): SqlFunction {
    return (this.#parsed ??= parsedFunction(this.name, this.definition, settings))
  }
}
