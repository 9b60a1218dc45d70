/** Session variables, and EXECUTE IMMEDIATE. */
import { AnalysisException, ParseException, SparkException } from '../../data/errors/exceptions'
import { INT, NULL, type DataType } from '../../data/types/data-types'
import { rowsOf } from '../../data/vectors/vector'
import { bindCast } from '../../functions/bind'
import { evaluateConstant } from '../../functions/interpret'
import { literal } from '../../plan/expression'
import { quoteName } from '../../plan/names'
import type {
  DeclareVariables,
  DropVariable,
  ExecuteImmediate,
  QualifiedName,
  SetVariables,
} from '../../plan/statement'
import type { UnresolvedExpr, UnresolvedLiteral } from '../../plan/unresolved-expression'
import type { Sql, UnresolvedPlan } from '../../plan/unresolved-plan'
import type { Variable } from '../analyzer/analysis-context'
import { typeName } from '../analyzer/analysis-errors'
import { withoutLengths } from '../analyzer/expressions/char-types'
import { withoutSessionQualifier } from '../analyzer/expressions/resolve-variables'
import { replaceDefaults } from './column-defaults'
import { computed, type Session } from './statement-session'

const NO_VALUE: UnresolvedLiteral = { kind: 'Literal', value: null, type: NULL }

function keyOf(parts: QualifiedName): string {
  const [name, ...rest] = withoutSessionQualifier(parts)
  if (rest.length === 0) return name.toLowerCase()
  throw new AnalysisException(
    'UNRESOLVED_VARIABLE',
    `${quoteName(parts)} cannot name a variable: they belong to system.session.`,
  )
}

/** The one row of a query, or nulls if it has none. */
function rowOf({ context }: Session, query: UnresolvedPlan): UnresolvedLiteral[] {
  const { plan } = context.analyze({ kind: 'Limit', child: query, count: { kind: 'Literal', value: 2, type: INT } })
  const rows = context.env.collect(plan).flatMap(rowsOf)
  if (rows.length > 1)
    throw new SparkException('ROW_SUBQUERY_TOO_MANY_ROWS', 'A query that sets variables must give at most one row.')
  return plan.output.map(({ type }, i) => ({ kind: 'Literal', value: rows.length > 0 ? rows[0][i] : null, type }))
}

function valueOf(session: Session, expr: UnresolvedExpr): UnresolvedLiteral {
  const columns = [{ kind: 'Alias', child: expr, names: ['value'] }] as const
  return rowOf(session, { kind: 'Select', child: { kind: 'OneRow' }, columns })[0]
}

function converted({ context }: Session, { value, type }: UnresolvedLiteral, to: DataType): UnresolvedLiteral {
  const cast = bindCast(literal(value, type), to, context.settings, 'ansi')
  return { kind: 'Literal', value: evaluateConstant(cast, context.settings), type: to }
}

export function runDeclare(session: Session, { names, replace, type, initial = NO_VALUE }: DeclareVariables): void {
  const local = session.catalog.locals.at(-1)
  if (local && (replace || names.some(({ length }) => length > 1))) {
    const condition = `INVALID_VARIABLE_DECLARATION.${replace ? 'REPLACE' : 'QUALIFIED'}_LOCAL_VARIABLE`
    throw new AnalysisException(condition, "A script's variable has a name of one part, and cannot be replaced.")
  }
  const { variables } = local ?? session.catalog
  const keys = names.map(keyOf)
  const repeated = keys.find((key, i) => keys.indexOf(key) < i)
  if (repeated !== undefined)
    throw new AnalysisException('DUPLICATE_VARIABLE_NAME_INSIDE_DECLARE', `DECLARE names ${repeated} twice.`)
  const taken = keys.find((key) => variables.has(key))
  if (taken !== undefined && !replace)
    throw new AnalysisException(
      'VARIABLE_ALREADY_EXISTS',
      `The variable ${taken} already exists. Use DECLARE OR REPLACE.`,
    )
  const value = valueOf(session, initial)
  const current = type ? converted(session, value, withoutLengths(type)) : value
  for (const key of keys) variables.set(key, { current, initial })
}

/** The map that holds a variable, and its key there. */
function slotOf({ catalog }: Session, parts: QualifiedName): [Map<string, Variable>, string] {
  const local = catalog.localScopeOf(parts.at(-1)!, parts.slice(0, -1))
  return local ? [local.variables, parts.at(-1)!.toLowerCase()] : [catalog.variables, keyOf(parts)]
}

export function requireVariable(session: Session, parts: QualifiedName): Variable {
  const [variables, key] = slotOf(session, parts)
  const variable = variables.get(key)
  if (variable) return variable
  throw new AnalysisException('UNRESOLVED_VARIABLE', `There is no variable ${quoteName(parts)}. Make it with DECLARE.`)
}

/** Every value is computed before any variable changes. */
export function runSetVariables(session: Session, { names, source: written }: Omit<SetVariables, 'kind'>): void {
  const targets = names.map((name) => requireVariable(session, name))
  if (new Set(targets).size < targets.length)
    throw new AnalysisException('DUPLICATE_ASSIGNMENTS', 'One statement cannot set a variable twice.')
  const initialAt = (position: number): UnresolvedExpr => targets[position]?.initial ?? NO_VALUE
  const source = 'query' in written ? { query: replaceDefaults(session.context, written.query, initialAt) } : written
  const width = 'query' in source ? session.context.analyze(source.query).plan.output.length : names.length
  if (width !== names.length)
    throw new AnalysisException(
      'ASSIGNMENT_ARITY_MISMATCH',
      `${width} values were given for ${names.length} variables.`,
    )
  const values =
    'query' in source
      ? rowOf(session, source.query)
      : source.values.map((value, i) => valueOf(session, value ?? targets[i].initial))
  const changed = targets.map((target, i) => ({
    ...target,
    current: converted(session, values[i], target.current.type),
  }))
  names.map((name) => slotOf(session, name)).forEach(([variables, key], i) => variables.set(key, changed[i]))
}

export function runDropVariable({ catalog }: Session, { name, ifExists }: DropVariable): void {
  if (catalog.locals.length > 0) {
    const condition = 'UNSUPPORTED_FEATURE.SQL_SCRIPTING_DROP_TEMPORARY_VARIABLE'
    throw new AnalysisException(condition, 'A script drops a session variable only through EXECUTE IMMEDIATE.')
  }
  if (!catalog.variables.delete(keyOf(name)) && !ifExists)
    throw new AnalysisException('VARIABLE_NOT_FOUND', `There is no variable ${quoteName(name)}.`)
}

function checkNoSubquery(expr: UnresolvedExpr): void {
  if ((expr.kind === 'Alias' ? expr.child : expr).kind !== 'Subquery') return
  throw new AnalysisException(
    'UNSUPPORTED_EXPR_FOR_PARAMETER',
    'A subquery cannot stand here. Set a variable to it first.',
  )
}

/** The values of USING. An argument answers to its position, and to its alias or the name of its variable. */
export function argumentsOf(session: Session, using: readonly UnresolvedExpr[]): Sql['args'] {
  const args = new Map<string | number, UnresolvedExpr>()
  using.forEach((arg, position) => {
    checkNoSubquery(arg)
    args.set(position, valueOf(session, arg))
    const name = arg.kind === 'Alias' ? arg.names[0] : arg.kind === 'ColumnName' ? arg.parts.at(-1) : undefined
    if (arg.kind === 'Alias' && args.has(name!))
      throw new ParseException('EXEC_IMMEDIATE_DUPLICATE_ARGUMENT_ALIASES', `USING gives ${name} twice.`)
    if (name !== undefined) args.set(name, args.get(position)!)
  })
  return args
}

export function runExecuteImmediate(session: Session, { text, into, using }: ExecuteImmediate): UnresolvedPlan | void {
  checkNoSubquery(text)
  const { value, type } = valueOf(session, text)
  if (typeof value !== 'string') {
    const isNull = type.kind === 'string'
    const condition = isNull ? 'NULL_QUERY_STRING_EXECUTE_IMMEDIATE' : 'INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE'
    throw new AnalysisException(condition, `EXECUTE IMMEDIATE takes a string, not ${isNull ? 'NULL' : typeName(type)}.`)
  }
  const { catalog, context } = session
  const sql: Sql = { kind: 'Sql', text: value, args: argumentsOf(session, using) }
  const inScript = catalog.locals.length > 0
  // The text sees none of a script's variables, so there it cannot wait to be analyzed.
  const plan = catalog.withLocals([], () => {
    const { kind } = context.statementOf(sql)
    if (kind === 'Script')
      throw new AnalysisException('SQL_SCRIPT_IN_EXECUTE_IMMEDIATE', 'EXECUTE IMMEDIATE cannot run a script.')
    if (into && kind !== 'Query')
      throw new AnalysisException('INVALID_STATEMENT_FOR_EXECUTE_INTO', 'EXECUTE IMMEDIATE … INTO needs a query.')
    return inScript && kind === 'Query' ? computed(session, sql) : session.sql(sql)
  })
  if (!into) return plan
  runSetVariables(session, { names: into, source: { query: plan } })
}
