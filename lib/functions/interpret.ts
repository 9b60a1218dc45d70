import { settingsFor } from '../conf/pinned-settings'
import type { Settings } from '../conf/setting'
import { internalError } from '../data/errors/exceptions'
import type { Value } from '../data/values/engine-values'
import type { EvaluationState } from '../plan/evaluation-state'
import type { Call, Expr, Lambda } from '../plan/expression'
import { someExpr } from '../plan/expression-tree'
import { castFunction } from '../semantics/casts/cast-function'
import type { Evaluate, ScalarFunction } from './definition'
import { definitionOf, findFunction } from './registry'

type Thunk = () => Value

/** What an expression may read: the settings, and the lambda variables in scope, by id. */
interface Environment {
  readonly settings: Settings
  readonly variables: ReadonlyMap<number, { value: Value }>
}

function scalarOf(call: Call): ScalarFunction {
  const definition = definitionOf(call.name)
  if (definition.kind !== 'scalar') throw internalError(`${call.name} is evaluated as a scalar, which it is not.`)
  return definition
}

/** A scalar call's logic for one value. The caller handles nulls as the definition's `nulls` says. */
export function evaluatorOf(call: Call, session: Settings, state: EvaluationState): Evaluate {
  const settings = settingsFor(call, session)
  const { evaluate, prepare } = scalarOf(call)
  const result =
    prepare?.({ name: call.name, args: call.args, bound: call.bound, type: call.type, settings }, state) ?? evaluate
  if (!result) throw internalError(`${call.name} has neither evaluate nor prepare.`)
  return result
}

export function isDeterministic(expr: Expr): boolean {
  return !someExpr(expr, (node) => {
    if (node.kind === 'Udf') return !node.udf.deterministic
    if (node.kind !== 'Call') return false
    const definition = findFunction(node.name)
    return definition?.kind === 'scalar' && definition.nondeterministic === true
  })
}

/** Whether `evaluateConstant` can give its value: it reads no column, and gives the same every time. */
export function isFoldable(expr: Expr): boolean {
  return expr.kind !== 'Lambda' && isClosed(expr, [])
}

function isClosed(expr: Expr, variables: readonly number[]): boolean {
  switch (expr.kind) {
    case 'Literal':
      return true
    case 'Cast':
      return isClosed(expr.child, variables)
    case 'Lambda':
      return isClosed(expr.body, [...variables, ...expr.parameters.map(({ id }) => id)])
    case 'LambdaVariable':
      return variables.includes(expr.id)
    case 'Call': {
      const definition = findFunction(expr.name)
      if (definition?.kind !== 'scalar' || definition.nondeterministic || definition.foldable === false) return false
      return expr.args.every((arg) => isClosed(arg, variables))
    }
    default:
      return false
  }
}

/** The value of an expression that reads no column. */
export function evaluateConstant(expr: Expr, settings: Settings): Value {
  return expr.kind === 'Literal' ? expr.value : thunkOf(expr, { settings, variables: new Map() })()
}

function thunkOf(expr: Expr, environment: Environment): Thunk {
  if (expr.kind === 'Literal') return () => expr.value
  if (expr.kind === 'Call') return callThunk(expr, environment)
  if (expr.kind === 'Cast') {
    const child = thunkOf(expr.child, environment)
    const cast = castFunction(expr.child.type, expr.type, expr.mode, settingsFor(expr, environment.settings))
    return () => cast(child())
  }
  const slot = expr.kind === 'LambdaVariable' && environment.variables.get(expr.id)
  if (!slot) throw internalError(`An expression of kind ${expr.kind} is evaluated as a constant.`)
  return () => slot.value
}

function lambdaOf({ parameters, body }: Lambda, environment: Environment): (...values: Value[]) => Value {
  const slots = parameters.map(({ id }): [number, { value: Value }] => [id, { value: null }])
  const result = thunkOf(body, { ...environment, variables: new Map([...environment.variables, ...slots]) })
  return (...values) => {
    slots.forEach(([, slot], i) => (slot.value = values[i]))
    return result()
  }
}

function callThunk(call: Call, environment: Environment): Thunk {
  const { nulls = 'propagate' } = scalarOf(call)
  const evaluate = evaluatorOf(call, environment.settings, { partition: 0 }) as (...args: unknown[]) => Value
  const args = call.args.map((arg): (() => unknown) => {
    const operand = arg.kind === 'Lambda' ? lambdaOf(arg, environment) : thunkOf(arg, environment)
    return arg.kind === 'Lambda' || nulls === 'lazy' ? () => operand : operand
  })
  return () => {
    const values = []
    for (const arg of args) {
      const value = arg()
      if (value === null && nulls === 'propagate') return null
      values.push(value)
    }
    return evaluate(...values)
  }
}
