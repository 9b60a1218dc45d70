import { pinsOf } from '../conf/pinned-settings'
import type { Settings } from '../conf/setting'
import { AnalysisException, internalError } from '../data/errors/exceptions'
import { closestNames } from '../data/errors/suggestions'
import { arrayType, type Field, sqlString, structType } from '../data/types/data-types'
import { type Expr, type LambdaVariable, literal, nextId } from '../plan/expression'
import { bindCast, castIfNeeded } from '../semantics/casts/bind-cast'
import { exactTarget, implicitCastTarget } from '../semantics/type-rules/coercion'
import { nonConstantArgument, typeMismatch, unexpectedInputType, wrongArgumentCount } from './call-errors'
import { inOneCollation } from './collation-precedence'
import type { CallModifiers, CallSite, ExprBuilder, FunctionDefinition } from './definition'
import { evaluateConstant, isDeterministic, isFoldable } from './interpret'
import { literalName } from './literal-sql'
import { type Parameter, parseParameters, placeNamedArguments } from './parameters'
import { definitionOf, findFunction, functionNames } from './registry'

export { bindCast, castIfNeeded }

export interface BoundCall {
  readonly expr: Expr
  /** The generated column name, from the arguments' own. */
  display(argNames: readonly string[]): string
}

const MODIFIER_SYNTAX: Readonly<Record<keyof CallModifiers, string>> = {
  distinct: 'DISTINCT',
  ignoreNulls: 'IGNORE NULLS',
  withinGroup: 'WITHIN GROUP',
}

/** The function that a user named. */
export function requireFunction(name: string): FunctionDefinition {
  const definition = findFunction(name)
  if (definition && !definition.internal) return definition
  throw unknownFunction(name)
}

function unknownFunction(name: string): AnalysisException {
  const similar = closestNames(
    name,
    functionNames().filter((known) => /^\w+$/.test(known)),
    3,
  )
  return new AnalysisException(
    'UNRESOLVED_ROUTINE',
    `There is no function \`${name}\`. The closest are ${similar.join(', ')}.`,
    {
      parameters: { routineName: `\`${name}\`` },
    },
  )
}

/** Puts named arguments in their places. `literalOf` makes the argument for a parameter that was skipped. */
export function arrangeArguments<T>(
  name: string,
  positional: readonly T[],
  named: readonly (readonly [string, T])[],
  literalOf: (value: Exclude<Parameter['default'], undefined>) => T,
): readonly T[] {
  if (named.length === 0) return positional
  return placeNamedArguments(name, parseParameters(requireFunction(name).params), positional, named, literalOf)
}

/** All the parameters that the lambda at `position` may declare, given the arguments before it. */
export function lambdaParameters(
  name: string,
  position: number,
  argsBefore: readonly Expr[],
  settings: Settings,
): readonly Omit<Field, 'name'>[] {
  const definition = requireFunction(name)
  if (!definition.lambda) {
    const message = `${name} is not a higher-order function, so it cannot take a lambda.`
    throw new AnalysisException('INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION', message)
  }
  return definition.lambda(position, { name: name.toLowerCase(), args: argsBefore, settings, bound: undefined })
}

/** Resolves a call: checks it, casts its arguments and works out its type. Internal functions may be named. */
export function bindCall(
  name: string,
  args: readonly Expr[],
  settings: Settings,
  modifiers: CallModifiers = {},
): BoundCall {
  const definition = findFunction(name)
  if (!definition) throw unknownFunction(name)
  const written: CallSite<undefined> = { name: name.toLowerCase(), args, settings, bound: undefined }
  checkArity(definition, written)
  checkModifiers(definition, name, modifiers)
  const delegate = definition.kind === 'scalar' && definition.delegate?.(written, exprBuilder(settings))
  if (delegate) return { expr: delegate, display: (argNames) => delegateName(delegate, written, argNames) }
  const settled = inOneCollation(definition.name, args, settings)
  const whole = { ...written, args: [...settled, ...(modifiers.withinGroup ?? []).map((order) => order.expr)] }
  const constants = definition.constants?.filter((position) => position < args.length) ?? []
  // Settled once more, for the arguments that have only just become text.
  const cast = {
    ...whole,
    args: inOneCollation(definition.name, castArguments(definition, whole, modifiers), settings),
  }
  const checked = { ...cast, args: foldConstants(cast, constants, definition.notConstant) }
  const call = { ...checked, bound: definition.bind?.(checked, modifiers) }
  const prefix = modifiers.distinct ? 'DISTINCT ' : ''
  return {
    expr: buildExpr(definition, call, modifiers),
    display: (argNames) => {
      const names = argNames.map((argName, i) => (i === 0 ? prefix + argName : argName))
      return displayName(definition, call, names, modifiers)
    },
  }
}

export function exprBuilder(settings: Settings): ExprBuilder {
  return {
    call: (name, ...args) => bindCall(definitionOf(name).name, args, settings).expr,
    cast: (child, to, mode) => bindCast(child, to, settings, mode),
    share(expr, body) {
      if (isDeterministic(expr)) return body(expr)
      const { type, nullable } = expr
      const variable: LambdaVariable = { kind: 'LambdaVariable', id: nextId(), name: 'shared', type, nullable }
      const result = body(variable)
      const lambda: Expr = {
        kind: 'Lambda',
        parameters: [variable],
        body: result,
        type: result.type,
        nullable: result.nullable,
      }
      return bindCall('with_value', [expr, lambda], settings).expr
    },
  }
}

/** The generated name of an expression that was built from the arguments of `written`. Its casts are implicit. */
function delegateName(expr: Expr, written: CallSite, argNames: readonly string[]): string {
  const { args, settings } = written
  if (args.includes(expr)) return argNames[args.indexOf(expr)]
  if (expr.kind === 'Cast') return delegateName(expr.child, written, argNames)
  if (expr.kind === 'Literal') return literalName(expr.value, expr.type, settings)
  if (expr.kind !== 'Call') throw internalError(`${written.name} delegates to an expression of kind ${expr.kind}.`)
  const names = expr.args.map((arg) => delegateName(arg, written, argNames))
  return displayName(definitionOf(expr.name), { name: expr.name, args: expr.args, bound: expr.bound, settings }, names)
}

function displayName(
  definition: FunctionDefinition,
  call: CallSite,
  argNames: readonly string[],
  modifiers: CallModifiers = {},
): string {
  return definition.display?.(argNames, call, modifiers) ?? `${call.name}(${argNames.join(', ')})`
}

function checkArity(definition: FunctionDefinition, call: CallSite): void {
  const parameters = parseParameters(definition.params)
  const least = parameters.filter(({ optional, rest }) => !optional && !rest).length
  const most = parameters.some(({ rest }) => rest) ? Infinity : parameters.length
  if (call.args.length >= least && call.args.length <= most) return
  throw wrongArgumentCount(
    call,
    most === Infinity ? `at least ${least}` : least === most ? `${least}` : `${least} to ${most}`,
  )
}

function checkModifiers(definition: FunctionDefinition, name: string, modifiers: CallModifiers): void {
  for (const modifier of ['distinct', 'ignoreNulls', 'withinGroup'] as const) {
    const given = modifier === 'withinGroup' ? modifiers.withinGroup?.length : modifiers[modifier]
    if (!given || definition.modifiers?.includes(modifier)) continue
    // The engine removes the duplicates, so every aggregate takes DISTINCT.
    if (modifier === 'distinct' && definition.kind === 'aggregate') continue
    const syntax = MODIFIER_SYNTAX[modifier]
    throw new AnalysisException(
      'INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX',
      `${name} does not take ${syntax}.`,
      {
        parameters: { prettyName: `\`${name}\``, syntax },
      },
    )
  }
}

function castArguments(definition: FunctionDefinition, call: CallSite<undefined>, modifiers: CallModifiers): Expr[] {
  const types = typeof definition.args === 'function' ? definition.args(call, modifiers) : definition.args
  return call.args.map((arg, position) => {
    const expected = types[Math.min(position, types.length - 1)]
    if (expected === undefined) throw internalError(`${definition.name} declares no type for its arguments.`)
    const target = definition.strictArgs
      ? exactTarget(arg.type, expected)
      : implicitCastTarget(arg.type, expected, call.settings)
    if (!target && expected === 'orderable') {
      throw typeMismatch('INVALID_ORDERING_TYPE', call, `values of ${sqlString(arg.type)} have no order.`)
    }
    if (!target) throw unexpectedInputType(call, position, expected)
    if (arg.kind !== 'Lambda') return castIfNeeded(arg, target, call.settings)
    const body = castIfNeeded(arg.body, target, call.settings)
    return { ...arg, body, type: body.type, nullable: body.nullable }
  })
}

function foldConstants(
  call: CallSite<undefined>,
  constants: readonly number[],
  condition: FunctionDefinition['notConstant'],
): Expr[] {
  return call.args.map((arg, position) => {
    if (!constants.includes(position) || arg.kind === 'Literal') return arg
    if (!isFoldable(arg)) throw nonConstantArgument(call, position, condition)
    return literal(evaluateConstant(arg, call.settings), arg.type)
  })
}

function buildExpr(definition: FunctionDefinition, call: CallSite, { distinct = false }: CallModifiers): Expr {
  if (definition.kind === 'rewrite') return definition.rewrite(call, exprBuilder(call.settings))
  const node = { name: definition.name, args: call.args, ...(call.bound !== undefined && { bound: call.bound }) }
  if (definition.kind === 'generator') {
    return { kind: 'Call', ...node, type: arrayType(structType(definition.columns(call))), nullable: false }
  }
  const { returns, nullable = definition.kind !== 'scalar' || call.args.some((arg) => arg.nullable) } = definition
  const typed = {
    ...node,
    type: typeof returns === 'function' ? returns(call) : returns,
    nullable: typeof nullable === 'function' ? nullable(call) : nullable,
  }
  return definition.kind === 'aggregate'
    ? { kind: 'AggregateCall', ...typed, distinct }
    : { kind: 'Call', ...typed, ...pinsOf(call.settings) }
}
