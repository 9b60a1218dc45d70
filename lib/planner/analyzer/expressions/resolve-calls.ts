import { readSetting, type Settings } from '../../../conf/setting'
import { PARAMETERLESS_COUNT, QUALIFIED_STAR_IN_COUNT } from '../../../conf/settings/legacy-settings'
import { BOOLEAN, BYTE, DOUBLE, INT, LONG, NULL, STRING, quoteIdentifier } from '../../../data/types/data-types'
import { arrangeArguments, bindCall, lambdaParameters, requireFunction } from '../../../functions/bind'
import type { CallModifiers, FunctionDefinition } from '../../../functions/definition'
import { evaluateConstant, isDeterministic, isFoldable } from '../../../functions/interpret'
import { inOneCollation } from '../../../functions/collation-precedence'
import { literalSql } from '../../../functions/literal-sql'
import { literal, nextId, type AggregateCall, type Expr, type LambdaVariable } from '../../../plan/expression'
import { mapExprChildren, referencesOf, someExpr, transformExpr } from '../../../plan/expression-tree'
import { quoteName } from '../../../plan/names'
import type {
  UnresolvedCall,
  UnresolvedExpr,
  UnresolvedLambda,
  UserFunction,
} from '../../../plan/unresolved-expression'
import { analysisError } from '../analysis-errors'
import { isBoolean } from '../plans/build-plans'
import { hasWindow } from '../plans/extract-windows'
import type { Resolved } from '../resolved'
import { padCharComparison } from './char-types'
import { callInDefaultCollation } from './default-collation'
import {
  checkNoGenerator,
  checkOneFileSource,
  GROUPING_FUNCTIONS,
  hasAggregate,
  isGenerator,
  nestedGenerator,
} from './expression-checks'
import { findOwnFunction } from './function-lookup'
import { namedStruct } from './nested-fields'
import type { Resolution } from './resolution'
import { misplacedOuterColumn } from './subquery-checks'
import { resolveTypeArgument } from './type-argument'

/** An argument `*` expands in any function but these. */
const OPERATOR = /^([^\w]+|and|or|not|unary -|negative|when|div)$/
const DIRECTION = / (ASC|DESC) NULLS (FIRST|LAST)$/

export function resolveUdf(resolver: Resolution, udf: UserFunction, args: readonly UnresolvedExpr[]): Resolved {
  const resolved = resolver.resolveAll(args)
  return {
    expr: { kind: 'Udf', udf, args: exprsOf(resolved), type: udf.returnType, nullable: true },
    text: `${udf.name}(${resolved.map(udfArgumentText).join(', ')})`,
  }
}

function udfArgumentText({ text, udfText }: Resolved): string {
  return udfText ?? text
}

export function exprsOf(resolved: readonly Resolved[]): Expr[] {
  return resolved.map(({ expr }) => expr)
}

export function textsOf(resolved: readonly Resolved[]): string[] {
  return resolved.map(({ text }) => text)
}

/** `windowed` says that an OVER clause follows. */
export function resolveCall(resolver: Resolution, call: UnresolvedCall, windowed = false): Resolved {
  const name = call.name.toLowerCase()
  const udf = findOwnFunction(resolver.context, call)
  if (udf || name === 'struct' || GROUPING_FUNCTIONS.includes(name)) {
    if (udf && 'resolveCall' in udf) {
      checkNoModifiers({ ...call, namedArgs: [] })
      return udf.resolveCall(resolver, call)
    }
    checkNoModifiers(call)
    if (udf) return resolveUdf(resolver, udf, call.args)
    if (name === 'struct') return resolveStruct(resolver, resolver.resolveAll(call.args))
    return groupingCall(name, resolver.at({ inAggregate: true }).resolveAll(call.args))
  }
  if (name === 'range')
    throw analysisError('NOT_A_SCALAR_FUNCTION', 'range gives a table, so it can stand only in FROM.')
  const definition = requireFunction(call.name)
  if (name.startsWith('input_file_')) checkOneFileSource(name, resolver.clause.input.plan)
  if (definition.kind === 'window' && !windowed) {
    const message = `${call.name} is a window function, and needs an OVER clause.`
    throw analysisError('WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE', message, { funcName: `"${call.name}"` })
  }
  const inner = definition.kind === 'aggregate' && !windowed ? resolver.at({ inAggregate: true }) : resolver
  const args = resolveArguments(inner, call, definition)
  const generator = args.find(({ expr }) => isGenerator(expr))
  if (generator && !resolver.clause.selects) checkNoGenerator(generator, 'This clause')
  if (generator) throw nestedGenerator(`${call.name}(${textsOf(args).join(', ')})`)
  const { typeArgument = Infinity } = definition
  if (typeArgument < args.length)
    args[typeArgument] = resolveTypeArgument(args[typeArgument], resolver.context.settings)
  if (name === 'named_struct') foldFieldNames(args, resolver.context.settings)
  const orders = (call.withinGroup ?? []).map((order) => inner.resolveOrder(order))
  const modifiers: CallModifiers = {
    ...(call.distinct && { distinct: true }),
    ...(call.ignoreNulls !== undefined && { ignoreNulls: call.ignoreNulls }),
    ...(call.withinGroup && { withinGroup: orders.map(({ order }) => order) }),
  }
  const bound = bindCall(
    call.name,
    padCharComparison(resolver.context, name, exprsOf(args)),
    resolver.context.settings,
    modifiers,
  )
  const resolved = {
    expr:
      name === 'arrays_zip'
        ? withAliasedFields(bound.expr, args)
        : callInDefaultCollation(bound.expr, resolver.context.settings),
    text: bound.display([
      ...argumentTexts(definition.name, args, resolver.context.settings),
      ...orders.map(({ text }) => text.replace(DIRECTION, '')),
    ]),
  }
  const filtered = call.filter ? addFilter(inner, call, resolved) : resolved
  return filtered.expr.kind === 'AggregateCall' && !windowed
    ? placeAggregate(resolver, filtered.expr, filtered.text)
    : filtered
}

/** A string constant that takes on the collation of other arguments shows it, unless the call only stands for another. */
function argumentTexts(name: string, args: readonly Resolved[], settings: Settings): string[] {
  const settled = name === 'btrim' ? exprsOf(args) : inOneCollation(name, exprsOf(args), settings)
  return args.map(({ expr, text }, i) => {
    if (settled[i] === expr) return text
    // Spark makes a cast to text over again in the new collation, which counts as implicit.
    if (expr.kind === 'Cast') return text.replace(/^CAST\((.*) AS STRING( COLLATE \w+)?\)$/s, '$1')
    return expr.kind === 'Literal' && text === expr.value ? literalSql(expr.value, settled[i].type, settings) : text
  })
}

function unsupportedSyntax(name: string, syntax: string): Error {
  const message = `The function ${name} does not take ${syntax}.`
  return analysisError('INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX', message, { prettyName: name, syntax })
}

function checkNoModifiers({ name, distinct, filter, ignoreNulls, withinGroup, namedArgs }: UnresolvedCall): void {
  if (distinct) throw unsupportedSyntax(name, 'DISTINCT')
  if (filter) throw unsupportedSyntax(name, 'FILTER CLAUSE')
  if (ignoreNulls) throw unsupportedSyntax(name, 'IGNORE NULLS')
  if (withinGroup) throw unsupportedSyntax(name, 'WITHIN GROUP (ORDER BY ...)')
  if (namedArgs?.length) throw analysisError('NAMED_PARAMETERS_NOT_SUPPORTED', `${name} takes no named arguments.`)
}

function defaultArgument(value: string | number | boolean | null): UnresolvedExpr {
  if (typeof value === 'number') return { kind: 'Literal', value, type: Number.isInteger(value) ? INT : DOUBLE }
  return { kind: 'Literal', value, type: value === null ? NULL : typeof value === 'string' ? STRING : BOOLEAN }
}

function resolveArguments(resolver: Resolution, call: UnresolvedCall, definition: FunctionDefinition): Resolved[] {
  const { name, namedArgs } = call
  const args = namedArgs?.length ? arrangeArguments(name, call.args, namedArgs, defaultArgument) : call.args
  const [first] = args
  const { settings } = resolver.context
  if (definition.name === 'count' && !first && readSetting(settings, PARAMETERLESS_COUNT))
    return [{ expr: literal(null, INT), text: '' }]
  if (definition.name === 'count' && args.length === 1 && first.kind === 'Star' && !call.distinct) {
    if (first.origin || (!first.target?.length && !first.except)) return [{ expr: literal(1, INT), text: '1' }]
    if (
      first.target?.length &&
      !readSetting(settings, QUALIFIED_STAR_IN_COUNT) &&
      !resolver.find({ kind: 'ColumnName', parts: first.target })
    ) {
      const tableName = quoteName(first.target)
      const message = `count(${tableName}.*) is not allowed. Write count(*), or list the columns.`
      throw analysisError('INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT', message, { tableName })
    }
  }
  if (OPERATOR.test(name)) return args.map((arg) => resolver.resolve(arg))
  if (!definition.lambda) return resolver.resolveAll(args)
  const resolved: Resolved[] = []
  for (const arg of args) {
    resolved.push(arg.kind === 'Lambda' ? resolveLambda(resolver, name, arg, resolved) : resolver.resolve(arg))
  }
  return resolved
}

function resolveLambda(
  resolver: Resolution,
  name: string,
  lambda: UnresolvedLambda,
  before: readonly Resolved[],
): Resolved {
  const { context, position } = resolver
  const offered = lambdaParameters(name, before.length, exprsOf(before), context.settings)
  const names = lambda.parameters
  if (names.length > offered.length) {
    const message = `This lambda has ${names.length} parameters, and ${name} gives it at most ${offered.length}.`
    throw analysisError('INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH', message)
  }
  if (new Set(names.map((parameter) => context.fold(parameter))).size < names.length) {
    const message = `The parameters of a lambda need different names: ${names.map(quoteIdentifier).join(', ')}.`
    throw analysisError('INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES', message)
  }
  const parameters = names.map((parameter, i): LambdaVariable => {
    return {
      kind: 'LambdaVariable',
      id: nextId(),
      name: parameter,
      type: offered[i].type,
      nullable: offered[i].nullable,
    }
  })
  const { expr: body, text } = resolver.at({ variables: [...position.variables, ...parameters] }).resolve(lambda.body)
  if (someExpr(body, ({ kind }) => kind === 'Subquery')) {
    const message = 'A lambda cannot hold a subquery.'
    throw analysisError('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION', message)
  }
  return {
    expr: { kind: 'Lambda', parameters, body, type: body.type, nullable: body.nullable },
    text: `lambdafunction(${[text, ...names.map(() => 'namedlambdavariable()')].join(', ')})`,
  }
}

function foldFieldNames(args: Resolved[], settings: Settings): void {
  for (let i = 0; i < args.length; i += 2) {
    const { expr } = args[i]
    if (isFoldable(expr)) args[i] = { ...args[i], expr: literal(evaluateConstant(expr, settings), expr.type) }
  }
}

/** An alias is gone from a resolved argument, so the function cannot name a field after it by itself. */
function withAliasedFields(zipped: Expr, args: readonly Resolved[]): Expr {
  if (zipped.kind !== 'Call' || zipped.type.kind !== 'array' || zipped.type.element.kind !== 'struct') return zipped
  const fields = zipped.type.element.fields.map((field, i) => ({ ...field, name: args[i].aliases?.[0] ?? field.name }))
  return {
    ...zipped,
    bound: fields.map(({ name }) => name),
    type: { ...zipped.type, element: { kind: 'struct', fields } },
  }
}

function resolveStruct({ context }: Resolution, args: readonly Resolved[]): Resolved {
  const fields = args.map(({ name, fieldName, expr }, i) => ({ name: name ?? fieldName ?? `col${i + 1}`, value: expr }))
  const struct = namedStruct(context, fields)
  const text = `struct(${textsOf(args).join(', ')})`
  const udfText = `struct(${fields.map(({ name }, i) => `${name}, ${udfArgumentText(args[i])}`).join(', ')})`
  if (struct.type.kind !== 'struct' || !args.some(({ metadata }) => metadata)) return { expr: struct, text, udfText }
  const described = struct.type.fields.map((field, i) =>
    args[i].metadata ? { ...field, metadata: args[i].metadata } : field,
  )
  return { expr: { ...struct, type: { kind: 'struct', fields: described } }, text, udfText }
}

export function groupingCall(name: string, args: readonly Resolved[]): Resolved {
  if (name === 'grouping' && args.length !== 1) {
    throw analysisError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', `grouping takes 1 argument, and was given ${args.length}.`)
  }
  return {
    expr: { kind: 'Call', name, args: exprsOf(args), type: name === 'grouping' ? BYTE : LONG, nullable: false },
    text: `${name}(${textsOf(args).join(', ')})`,
  }
}

/** Applies `f` to each outermost aggregate: a shorthand such as `regr_count` may stand for several. */
export function mapAggregates(expr: Expr, f: (call: AggregateCall) => Expr): Expr {
  return expr.kind === 'AggregateCall' ? f(expr) : mapExprChildren(expr, (child) => mapAggregates(child, f))
}

function addFilter(resolver: Resolution, call: UnresolvedCall, { expr, text }: Resolved): Resolved {
  if (!hasAggregate(expr)) throw unsupportedSyntax(call.name, 'FILTER CLAUSE')
  const condition = resolver.resolve(call.filter!)
  const refuse = (reason: string, message: string): Error =>
    analysisError(`INVALID_AGGREGATE_FILTER.${reason}`, `The FILTER ${condition.text} ${message}.`)
  if (!isDeterministic(condition.expr)) throw refuse('NON_DETERMINISTIC', 'must be deterministic')
  if (!isBoolean(condition.expr)) throw refuse('NOT_BOOLEAN', 'must be a boolean')
  if (hasAggregate(condition.expr)) throw refuse('CONTAINS_AGGREGATE', 'cannot hold an aggregate')
  if (hasWindow(condition.expr)) throw refuse('CONTAINS_WINDOW_FUNCTION', 'cannot hold a window function')
  const { build } = resolver.context
  return {
    expr: mapAggregates(expr, (inner) => ({
      ...inner,
      filter: inner.filter ? build.call('and', condition.expr, inner.filter) : condition.expr,
    })),
    text: `${text} FILTER (WHERE ${condition.text})`,
  }
}

/** An aggregate of nothing but the outer query's columns belongs to that query. */
function placeAggregate({ context, clause }: Resolution, call: AggregateCall, text: string): Resolved {
  if (!context.outer || !someExpr(call, ({ kind }) => kind === 'OuterReference')) return { expr: call, text }
  if (referencesOf([call]).size > 0) {
    const message = `${text} mixes columns of a subquery with columns of the query around it.`
    throw analysisError(
      'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES',
      message,
    )
  }
  if (clause.selects) throw misplacedOuterColumn('An aggregate')
  const local = transformExpr(call, (expr) => (expr.kind === 'OuterReference' ? expr.attribute : expr))
  const attribute = context.outer.aggregate(local as AggregateCall)
  return { expr: { kind: 'OuterReference', attribute, type: call.type, nullable: call.nullable }, text }
}
