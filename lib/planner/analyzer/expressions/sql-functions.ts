/** A call of a function written in SQL becomes its body, with the arguments in place of the parameters. */
import { readSetting } from '../../../conf/setting'
import { PARAMETER_SHADOWS_FUNCTION } from '../../../conf/settings/catalog-settings'
import { notImplemented } from '../../../data/errors/exceptions'
import { isNested, sameType, type DataType, type Field } from '../../../data/types/data-types'
import { bindCast } from '../../../functions/bind'
import { isDeterministic, isFoldable } from '../../../functions/interpret'
import { placeNamedArguments } from '../../../functions/parameters'
import { named, newAttribute, type Expr } from '../../../plan/expression'
import { someExpr } from '../../../plan/expression-tree'
import { project } from '../../../plan/plan-tree'
import type { QualifiedName } from '../../../plan/statement'
import type { ColumnName, UnresolvedCall, UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../../plan/unresolved-plan'
import { canCast } from '../../../semantics/type-rules/cast-rules'
import type { AnalyzerEnvironment, Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import { oneRow } from '../plans/build-plans'
import { hasWindow } from '../plans/extract-windows'
import { resolveAlone } from '../relations/leaves'
import type { Resolved } from '../resolved'
import { analyzedOf, scopeColumn, type Analyzed } from '../scope'
import { hasAggregate, isGenerator } from './expression-checks'
import type { Resolution } from './resolution'
import { followFields } from './resolve-names'
import { isBareFunction } from './resolver'
import { outerReferencesOf } from './subquery-checks'

export interface SqlFunction {
  readonly name: QualifiedName
  readonly parameters: readonly { readonly name: string; readonly type: DataType; readonly initial?: UnresolvedExpr }[]
  readonly body:
    | { readonly value: UnresolvedExpr; readonly type?: DataType }
    | { readonly query: UnresolvedPlan; readonly columns?: readonly Field[] }
  /** Analyzes some of its text, which sees nothing of the query that calls it. */
  inside<T>(env: AnalyzerEnvironment, analyze: (context: Context) => T): T
}

type Body<Key extends string> = Extract<SqlFunction['body'], Record<Key, unknown>>
type Find = (name: ColumnName) => Resolved | undefined

function conformed({ settings }: Context, expr: Expr, type: DataType): Expr {
  // A nested value also takes on the declared nullability of its parts.
  const isCast = !sameType(expr.type, type) || (isNested(type) && canCast(expr.type, type, 'ansi'))
  return isCast ? bindCast(expr, type, settings, 'ansi') : expr
}

/** The arguments that a call gives, then the defaults, each of its parameter's type. `shown` are for the column's name. */
function argumentsOf(
  resolver: Resolution,
  definition: SqlFunction,
  { args, namedArgs = [] }: Pick<UnresolvedCall, 'args' | 'namedArgs'>,
): { values: Expr[]; shown: string[] } {
  const { context } = resolver
  const { parameters } = definition
  const name = definition.name.join('.')
  const declared = parameters.map(
    ({ name: own, initial }) => ({ name: own, accepts: 'column', optional: !!initial, rest: false }) as const,
  )
  const positional = resolver.resolveAll(args)
  const byName = namedArgs.map(([key, value]) => [key, resolver.resolve(value)] as const)
  const placed =
    byName.length > 0
      ? placeNamedArguments<Resolved | undefined>(name, declared, positional, byName, () => undefined)
      : positional
  if (placed.length > parameters.length || parameters.some(({ initial }, i) => !placed[i] && !initial)) {
    const message = `${name} takes ${parameters.length} arguments, and was given ${placed.length}.`
    throw analysisError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', message)
  }
  const all = parameters.map(
    ({ initial }, i) => placed[i] ?? definition.inside(context.env, (inner) => resolveAlone(inner, initial!)),
  )
  return {
    values: definition.inside(context.env, (inner) =>
      all.map(({ expr }, i) => conformed(inner, expr, parameters[i].type)),
    ),
    shown: (byName.length > 0 ? all : positional).map(({ text }) => text),
  }
}

/** Finds `x` and `f.x` among the parameters of `f`, whose values are `args`. */
function parameterFinder(context: Context, definition: SqlFunction, args: readonly Expr[]): Find {
  const own = definition.name.at(-1)!
  const used = new Set<number>()
  const positionOf = (name = ''): number =>
    definition.parameters.findIndex((other) => context.sameName(other.name, name))
  return ({ parts }) => {
    const isQualified = context.sameName(parts[0], own) && positionOf(parts[1]) >= 0
    const [name, ...fields] = isQualified ? parts.slice(1) : parts
    const position = positionOf(name)
    if (position < 0) return undefined
    if (used.has(position) && !isDeterministic(args[position]))
      throw notImplemented(`A random argument that the query of ${own} reads twice`, 'Select it in a step before.')
    used.add(position)
    return followFields(context, { expr: args[position], text: name, name, plain: true }, fields)
  }
}

export function hasSubquery(expr: Expr): boolean {
  return someExpr(expr, ({ kind }) => kind === 'Subquery')
}

export function needsQuery(expr: Expr): boolean {
  return hasAggregate(expr) || hasWindow(expr) || someExpr(expr, isGenerator)
}

/** The `x` of `SELECT x`, which needs no subquery. */
function onlyValueOf(value: UnresolvedExpr): UnresolvedExpr | undefined {
  const query = value.kind === 'Subquery' && value.form === 'scalar' ? value.plan : undefined
  const isBare = query?.kind === 'Select' && query.child.kind === 'OneRow' && query.columns.length === 1
  return isBare ? query.columns[0] : undefined
}

export function scalarBody(
  context: Context,
  definition: SqlFunction,
  { value, type }: Body<'value'>,
  args: readonly Expr[],
): Expr {
  const shadows = readSetting(context.settings, PARAMETER_SHADOWS_FUNCTION)
  const columns = definition.parameters.map((parameter) => scopeColumn(newAttribute({ ...parameter, nullable: true })))
  const resolve = (body: UnresolvedExpr, values: readonly Expr[]): Expr => {
    const find = parameterFinder(context, definition, values)
    const lookup: Find = (name) => (!shadows && isBareFunction(name) ? undefined : find(name))
    // A context of its own, or the subqueries would keep the values of an earlier call.
    return context
      .nested({})
      .resolver({ input: { plan: oneRow(), columns, hidden: [] }, lookup })
      .resolve(body).expr
  }
  const placeholders = columns.map(({ attribute }) => attribute)
  const only = onlyValueOf(value)
  const body = only && !needsQuery(resolve(only, placeholders)) ? only : value
  const isRandom = !args.every(isDeterministic)
  const isLocal = args.some((arg) =>
    someExpr(arg, (part) => NOT_FOR_SUBQUERIES.includes(part.kind) || isCorrelated(part)),
  )
  const queries = (isRandom || isLocal) && hasSubquery(resolve(body, placeholders))
  if (queries && isLocal) {
    const feature = `An aggregate, a window, an outer column or a correlated query as an argument of ${definition.name.join('.')}`
    throw notImplemented(`${feature}, whose body is a query,`, 'Select it in a step before.')
  }
  // A random argument is computed once, however often the body reads it.
  const sharing = (values: readonly Expr[]): Expr =>
    values.length === args.length
      ? resolve(body, values)
      : context.build.share(args[values.length], (shared) => sharing([...values, shared]))
  const expr = queries ? resolve(body, args) : sharing([])
  return type ? conformed(context, expr, type) : expr
}

function isCorrelated(expr: Expr): boolean {
  return expr.kind === 'Subquery' && outerReferencesOf(expr.plan).length > 0
}

const NOT_FOR_SUBQUERIES: readonly Expr['kind'][] = ['AggregateCall', 'WindowCall', 'OuterReference', 'LambdaVariable']

export function tableBody(
  context: Context,
  definition: SqlFunction,
  { query, columns }: Body<'query'>,
  args: readonly Expr[],
): Analyzed {
  const name = definition.name.join('.')
  const find = parameterFinder(context, definition, args)
  const aggregate = (): never => {
    throw notImplemented(`An aggregate of nothing but the parameters of ${name}`)
  }
  // Constant arguments reach any depth of its subqueries.
  const constants: Find = (column) => {
    const found = find(column)
    if (!found || isFoldable(found.expr)) return found
    throw notImplemented(`A column as ${found.text}, which a SQL function reads two queries deep,`, 'Join instead.')
  }
  const { plan } = context.nested({ constants, outer: { find, aggregate } }).analyze(query)
  const qualifier = definition.name.slice(-1)
  if (!columns) return analyzedOf(plan, qualifier)
  if (columns.length !== plan.output.length) {
    const message = `${name} declares ${columns.length} columns, and its query gives ${plan.output.length}.`
    throw analysisError('USER_DEFINED_FUNCTIONS.RETURN_COLUMN_COUNT_MISMATCH', message)
  }
  const declared = columns.map((column, i) => named(column.name, conformed(context, plan.output[i], column.type)))
  return analyzedOf(project(declared, plan), qualifier)
}

export function resolveSqlCall(resolver: Resolution, definition: SqlFunction, call: UnresolvedCall): Resolved {
  const { body } = definition
  const name = definition.name.join('.')
  if ('query' in body) throw analysisError('NOT_A_SCALAR_FUNCTION', `${name} gives a table, so it belongs in FROM.`)
  const { values, shown } = argumentsOf(resolver, definition, call)
  return {
    expr: definition.inside(resolver.context.env, (context) => scalarBody(context, definition, body, values)),
    text: `${name}(${shown.join(', ')})`,
  }
}

export function analyzeSqlTableCall(
  context: Context,
  definition: SqlFunction,
  call: Pick<UnresolvedCall, 'args' | 'namedArgs'>,
): Analyzed {
  const { body } = definition
  if ('value' in body)
    throw analysisError(
      'NOT_A_TABLE_FUNCTION',
      `${definition.name.join('.')} gives a value, so it cannot stand in FROM.`,
    )
  const { values } = argumentsOf(context.resolver({ input: analyzedOf(oneRow()) }), definition, call)
  return definition.inside(context.env, (inner) => tableBody(inner, definition, body, values))
}
