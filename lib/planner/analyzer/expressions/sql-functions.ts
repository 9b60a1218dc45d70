/** A call of a function written in SQL becomes its body, with the arguments in place of the parameters. */
import { notImplemented } from '../../../data/errors/exceptions'
import { sameType, type DataType } from '../../../data/types/data-types'
import { bindCast } from '../../../functions/bind'
import { isDeterministic, isFoldable } from '../../../functions/interpret'
import { placeNamedArguments } from '../../../functions/parameters'
import { named, newAttribute, type Expr } from '../../../plan/expression'
import { someExpr } from '../../../plan/expression-tree'
import { project } from '../../../plan/plan-tree'
import type { SqlFunction } from '../../../plan/statement'
import type { ColumnName, UnresolvedCall, UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { Bindings, Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import { oneRow } from '../plans/build-plans'
import type { Resolved } from '../resolved'
import { analyzedOf, scopeColumn, type Analyzed } from '../scope'
import { withoutLengths } from './char-types'
import type { Resolution } from './resolution'
import { followFields } from './resolve-names'

type Body<Key extends string> = Extract<SqlFunction['body'], Record<Key, unknown>>

function conformed({ settings }: Context, expr: Expr, type: DataType): Expr {
  return sameType(expr.type, type) ? expr : bindCast(expr, withoutLengths(type), settings, 'ansi')
}

/** The arguments that a call gives, and then the defaults. */
function argumentsOf(
  { name, parameters }: SqlFunction,
  { args, namedArgs = [] }: Pick<UnresolvedCall, 'args' | 'namedArgs'>,
): UnresolvedExpr[] {
  const declared = parameters.map(
    ({ name: own, initial }) => ({ name: own, accepts: 'column', optional: !!initial, rest: false }) as const,
  )
  const placed =
    namedArgs.length > 0
      ? placeNamedArguments<UnresolvedExpr | undefined>(name, declared, args, namedArgs, () => undefined)
      : args
  const values = parameters.flatMap(({ initial }, i) => placed[i] ?? initial ?? [])
  if (placed.length <= parameters.length && values.length === parameters.length) return values
  const message = `${name} takes ${parameters.length} arguments, and was given ${placed.length}.`
  throw analysisError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', message)
}

/** Finds `x` and `f.x` among the parameters of `f`, whose values are `args`. */
function parameterFinder(
  context: Context,
  definition: SqlFunction,
  args: readonly Expr[],
): (name: ColumnName) => Resolved | undefined {
  const used = new Set<number>()
  const positionOf = (name = ''): number =>
    definition.parameters.findIndex((other) => context.sameName(other.name, name))
  return ({ parts }) => {
    const isQualified = context.sameName(parts[0], definition.name) && positionOf(parts[1]) >= 0
    const [name, ...fields] = isQualified ? parts.slice(1) : parts
    const position = positionOf(name)
    if (position < 0) return undefined
    if (used.has(position) && !isDeterministic(args[position]))
      throw notImplemented(`A random argument that ${definition.name} reads twice`, 'Select it in a step before.')
    used.add(position)
    const expr = conformed(context, args[position], definition.parameters[position].type)
    return followFields(context, { expr, text: name, name, plain: true }, fields)
  }
}

/** A body sees nothing of the query that calls it. Constant arguments reach any depth of its subqueries. */
function bindingsOf(find: (name: ColumnName) => Resolved | undefined): Bindings {
  const constants = (name: ColumnName): Resolved | undefined => {
    const found = find(name)
    if (!found || isFoldable(found.expr)) return found
    throw notImplemented(`A column as ${found.text}, which a SQL function reads two queries deep,`, 'Join instead.')
  }
  return { tables: new Map(), parameters: new Map(), outer: undefined, constants }
}

export function scalarBody(
  context: Context,
  definition: SqlFunction,
  { value, type }: Body<'value'>,
  args: readonly Expr[],
): Expr {
  const find = parameterFinder(context, definition, args)
  const columns = definition.parameters.map((parameter) => scopeColumn(newAttribute({ ...parameter, nullable: true })))
  const clause = { input: { plan: oneRow(), columns, hidden: [] }, lookup: find }
  const { expr } = context.nested(bindingsOf(find)).resolver(clause).resolve(value)
  const isLocal = (arg: Expr): boolean => someExpr(arg, ({ kind }) => NOT_FOR_SUBQUERIES.includes(kind))
  const hasSubquery = (root: Expr): boolean => someExpr(root, ({ kind }) => kind === 'Subquery')
  if (hasSubquery(expr) && args.some(isLocal))
    throw notImplemented(
      `An aggregate, a window or an outer column as an argument of ${definition.name}`,
      'Select it in a step before.',
    )
  return type ? conformed(context, expr, type) : expr
}

const NOT_FOR_SUBQUERIES: readonly Expr['kind'][] = ['AggregateCall', 'WindowCall', 'OuterReference', 'LambdaVariable']

export function tableBody(
  context: Context,
  definition: SqlFunction,
  { query, columns }: Body<'query'>,
  args: readonly Expr[],
): Analyzed {
  const find = parameterFinder(context, definition, args)
  const aggregate = (): never => {
    throw notImplemented(`An aggregate of nothing but the parameters of ${definition.name}`)
  }
  const { plan } = context.nested({ ...bindingsOf(find), outer: { find, aggregate } }).analyze(query)
  if (!columns) return analyzedOf(plan, [definition.name])
  if (columns.length !== plan.output.length) {
    const message = `${definition.name} declares ${columns.length} columns, and its query gives ${plan.output.length}.`
    throw analysisError('USER_DEFINED_FUNCTIONS.RETURN_COLUMN_COUNT_MISMATCH', message)
  }
  const declared = columns.map(({ name, type }, i) => named(name, conformed(context, plan.output[i], type)))
  return analyzedOf(project(declared, plan), [definition.name])
}

export function resolveSqlCall(resolver: Resolution, definition: SqlFunction, call: UnresolvedCall): Resolved {
  const { name, body } = definition
  if ('query' in body) throw analysisError('NOT_A_SCALAR_FUNCTION', `${name} gives a table, so it belongs in FROM.`)
  const args = argumentsOf(definition, call).map((arg) => resolver.resolve(arg))
  const given = args.slice(0, call.args.length + (call.namedArgs?.length ?? 0))
  return {
    expr: scalarBody(
      resolver.context,
      definition,
      body,
      args.map(({ expr }) => expr),
    ),
    text: `${name}(${given.map(({ text }) => text).join(', ')})`,
  }
}

export function analyzeSqlTableCall(
  context: Context,
  definition: SqlFunction,
  call: Pick<UnresolvedCall, 'args' | 'namedArgs'>,
): Analyzed {
  const { name, body } = definition
  if ('value' in body) throw analysisError('NOT_A_TABLE_FUNCTION', `${name} gives a value, so it cannot stand in FROM.`)
  const resolver = context.resolver({ input: analyzedOf(oneRow()) })
  return tableBody(
    context,
    definition,
    body,
    argumentsOf(definition, call).map((arg) => resolver.resolve(arg).expr),
  )
}
