import { PySparkTypeError, PySparkValueError } from '../../data/errors/exceptions'
import { isPlainObject } from '../../data/js/repr'
import { sqlString } from '../../data/types/data-types'
import { parseParameters, type Parameter } from '../../functions/parameters'
import { reference } from '../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { Column, valueExpr, type ColumnOrLiteral } from '../column/column'
import { literal } from '../column/literals'
import { entriesOf, flatten, isDict, keywords, wrongType, type Dict } from '../facade-arguments'
import { optionText, type OptionValue } from '../io/io-options'
import { DataType } from '../types/data-type'

/** A column or a constant, where a string is the name of a column. */
export type Col = ColumnOrLiteral
/** A column or a constant, where a string is text. */
export type Lit = ColumnOrLiteral
/** Builds the body of a lambda from its parameters. */
export type Lambda = (...parameters: Column[]) => Column
export type Schema = DataType | string | Column
export type Options = Dict<OptionValue> | Column | null

type Argument = Col | Lambda | Schema | Options | undefined

/** A function of `F`. Any of its last arguments may be given by name, in one object. */
export interface Builtin<Parameters extends readonly unknown[], Names extends string = never> {
  (...args: Parameters): Column
  (...args: [Names] extends [never] ? Parameters : [...Argument[], { readonly [Name in Names]?: Argument }]): Column
}

interface Target {
  /** The SQL function, where its name is another. */
  readonly calls?: string
  readonly distinct?: boolean
}

/** The `F` function of this name. `params` is in the syntax of lib/functions/parameters.ts. */
export function builtin(
  name: string,
  params: string,
  { calls = name, distinct }: Target = {},
): (...args: unknown[]) => Column {
  return declare(name, params, (given, parameters) => {
    const args = positionalArguments(name, parameters, given)
    return { kind: 'Call', name: calls, args, ...(distinct && { distinct }) }
  })
}

/** The arguments that were given, or that have a default, by name. A rest parameter has several. */
export type Given = ReadonlyMap<string, readonly UnresolvedExpr[]>

/** An `F` function that builds its own expression. */
export function declare(
  name: string,
  params: string,
  build: (given: Given, parameters: readonly Parameter[]) => UnresolvedExpr,
): (...args: unknown[]) => Column {
  let parameters: Parameter[] | undefined
  const fn = (...args: unknown[]): Column => {
    parameters ??= parseParameters(params)
    const meant = parameters.length === 1 && !parameters[0].rest && isFromArrayMap(args) ? args.slice(0, 1) : args
    return new Column(build(bindArguments(name, parameters, meant), parameters))
  }
  declaredParams.set(fn, params)
  return fn
}

/** `names.map(F.upper)` compiles, and passes each name's index and the array as well. */
function isFromArrayMap(args: readonly unknown[]): boolean {
  const [item, index, array] = args
  return args.length === 3 && typeof index === 'number' && Array.isArray(array) && array[index] === item
}

/** An `F` function takes `...args`, so when it is itself passed as a lambda its `length` says nothing. */
const declaredParams = new WeakMap<object, string>()

export function positionalArguments(name: string, parameters: readonly Parameter[], given: Given): UnresolvedExpr[] {
  const gap = parameters.findIndex((parameter) => !given.has(parameter.name))
  if (gap >= 0 && parameters.slice(gap).some((parameter) => given.get(parameter.name)?.length)) {
    throw missingArgument(name, parameters[gap])
  }
  return parameters.flatMap((parameter) => given.get(parameter.name) ?? [])
}

function bindArguments(name: string, parameters: readonly Parameter[], args: readonly unknown[]): Given {
  const fixed = parameters.filter(({ rest }) => !rest)
  const rest = parameters.find((parameter) => parameter.rest)
  if (!rest && args.length > fixed.length && (args.length > fixed.length + 1 || !isPlainObject(args.at(-1)))) {
    const message = `${name}() takes at most ${fixed.length} arguments, and was given ${args.length}.`
    throw new PySparkTypeError('TOO_MANY_ARGUMENTS', message)
  }
  const byName = namedValues(name, fixed, rest ? args.slice(0, fixed.length) : args)
  const given = new Map<string, readonly UnresolvedExpr[]>()
  for (const parameter of fixed) {
    const value = byName.get(parameter.name)
    if (value !== undefined && (value !== null || !parameter.optional)) {
      given.set(parameter.name, [argumentExpr(parameter, value)])
    } else if (parameter.default !== undefined) {
      given.set(parameter.name, [literal(parameter.default)])
    } else if (!parameter.optional) {
      throw missingArgument(name, parameter)
    }
  }
  if (!rest) return given
  const others = args.length === fixed.length + 1 ? flatten(args.slice(fixed.length)) : args.slice(fixed.length)
  return given.set(
    rest.name,
    others.map((value) => argumentExpr(rest, value)),
  )
}

function namedValues(name: string, parameters: readonly Parameter[], args: readonly unknown[]): Map<string, unknown> {
  const names = parameters.map((parameter) => parameter.name)
  const last = args.at(-1)
  const isOptions = names[args.length - 1] === 'options' && isPlainObject(last) && !isDict(last.options)
  const positional = isPlainObject(last) && !isOptions ? args.slice(0, -1) : args
  const values = new Map(positional.map((value, i) => [names[i], value]))
  if (positional === args) return values
  keywords(name, { options: last }, { extra: names as never[] })
  for (const [key, value] of Object.entries(last as object)) {
    if (values.has(key)) throw new PySparkTypeError('DUPLICATED_ARGUMENT', `${name}() was given ${key} twice.`)
    values.set(key, value)
  }
  return values
}

function argumentExpr({ name, accepts }: Parameter, value: unknown): UnresolvedExpr {
  if (accepts === 'lambda') return lambdaExpr(name, value)
  if (value instanceof DataType) return literal(sqlString(value.toPlain()))
  if (name === 'options' && isDict(value)) {
    const set = entriesOf(name, value as Dict<OptionValue>).filter(
      ([, option]) => option !== null && option !== undefined,
    )
    return literal(new Map(set.map(([key, option]) => [key, optionText(key, option!)])))
  }
  return accepts === 'column' && typeof value === 'string' ? reference(value) : valueExpr(value)
}

let lastLambdaId = 0

function lambdaExpr(name: string, f: unknown): UnresolvedExpr {
  if (typeof f !== 'function') throw wrongType(name, 'a function of Columns', f)
  const params = declaredParams.get(f)
  const arity = params === undefined ? f.length : parseParameters(params).filter(({ optional }) => !optional).length
  if (arity < 1 || arity > 3) {
    const message = `${name} must declare one to three parameters, not ${arity}.`
    throw new PySparkValueError('WRONG_NUM_ARGS_FOR_HIGHER_ORDER_FUNCTION', message)
  }
  const parameters = ['x', 'y', 'z'].slice(0, arity).map((letter) => `${letter}_${++lastLambdaId}`)
  const body: unknown = f(...parameters.map((parameter) => new Column({ kind: 'LambdaParameter', name: parameter })))
  if (body instanceof Column) return { kind: 'Lambda', parameters, body: body.expr }
  const message = `${name} must return a Column: write x.plus(1) for x + 1.`
  throw new PySparkValueError('HIGHER_ORDER_FUNCTION_SHOULD_RETURN_COLUMN', message)
}

function missingArgument(name: string, parameter: Parameter): PySparkTypeError {
  return new PySparkTypeError('ARGUMENT_REQUIRED', `${name}() needs its argument ${parameter.name}.`)
}
