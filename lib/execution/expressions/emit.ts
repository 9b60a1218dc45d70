import { settingsFor } from '../../conf/pinned-settings'
import { internalError } from '../../data/errors/exceptions'
import type { Value } from '../../data/values/engine-values'
import { nonNullReaderOf, storageOf } from '../../data/vectors/vector'
import type { ScalarFunction } from '../../functions/definition'
import { evaluatorOf } from '../../functions/interpret'
import { definitionOf } from '../../functions/registry'
import type { Attribute, Call, Cast, Expr, Lambda, Literal, Udf } from '../../plan/expression'
import { castFunction } from '../../semantics/casts/cast-function'
import { udfEvaluator } from '../user-code/udf-operator'
import { emitArithmetic, emitNumericCast } from './emit-arithmetic'
import { emitComparison } from './emit-comparison'
import { emitLogic } from './emit-logic'
import type { LoopBuilder, Slot } from './loop-builder'
import { emitPerEntry, isTextColumn } from './per-entry'
import { emitTextPredicate } from './text-predicates'

type PlainFunction = (...args: Value[]) => Value

/** Computes any expression: inline where a fast path takes it, else by calling its definition. */
export function emitExpression(expr: Expr, loop: LoopBuilder): Slot {
  switch (expr.kind) {
    case 'Attribute':
      return emitColumn(expr, loop)
    case 'Literal':
      return { value: loop.constant(expr.value), isNull: String(expr.value === null) }
    case 'Cast':
      return emitNumericCast(expr, loop) ?? emitCast(expr, loop)
    case 'Call':
      return (
        emitLogic(expr, loop) ??
        emitTextPredicate(expr, loop) ??
        emitComparison(expr, loop) ??
        emitArithmetic(expr, loop) ??
        emitCall(expr, loop)
      )
    case 'Lambda':
      return emitLambda(expr, loop)
    case 'Udf':
      return emitUdf(expr, loop)
    default:
      throw internalError(`An expression of kind ${expr.kind} reached execution.`)
  }
}

function emitColumn(attribute: Attribute, loop: LoopBuilder): Slot {
  const [value, isNull] = [loop.name('v'), loop.name('n')]
  loop.line(`const ${isNull} = ${loop.isNullAt(attribute)}, ${value} = ${readAt(attribute, isNull, loop)};`)
  return { value, isNull }
}

function readAt(attribute: Attribute, isNull: string, loop: LoopBuilder): string {
  const column = loop.column(attribute)
  const storage = storageOf(attribute.type)
  if (storage === 'bytes' || storage === 'list' || storage === 'struct') {
    return `${isNull} ? null : ${loop.hoist(`nonNullReaderOf(${column})`)}(i)`
  }
  const values = loop.hoist(`${column}.values`)
  if (storage === 'int64') {
    return `${values}[2 * i + 1] === ${values}[2 * i] >> 31 ? ${values}[2 * i] : readInt64(${values}, i)`
  }
  if (storage === 'int128') return `readInt128(${values}, i)`
  return storage === 'bool' ? `${values}[i] !== 0` : `${values}[i]`
}

function emitCast(cast: Cast, loop: LoopBuilder): Slot {
  const { child, type, mode } = cast
  return emitPropagating(
    [child],
    type,
    castFunction(child.type, type, mode, settingsFor(cast, loop.env.settings)),
    loop,
  )
}

function emitCall(call: Call, loop: LoopBuilder): Slot {
  const { nulls = 'propagate', nondeterministic } = definitionOf(call.name) as ScalarFunction
  const { settings, state } = loop.env
  const prepare = (): PlainFunction => evaluatorOf(call, settings, state) as PlainFunction
  if (nulls === 'propagate' && !nondeterministic) return emitPropagating(call.args, call.type, prepare(), loop)
  const evaluate = nondeterministic ? loop.constantPerPartition(prepare) : loop.constant(prepare())
  if (nulls === 'propagate') return emitStrictCall(call.args, call.type, evaluate, loop)
  const args = call.args.map((arg) =>
    nulls === 'lazy' && arg.kind !== 'Lambda' ? emitFunction([], arg, loop) : nullable(loop.emit(arg)),
  )
  return emitResultOf(`${evaluate}(${args.join(', ')})`, call.type, loop)
}

/** A deterministic function of one text column and constants is evaluated once for each entry of a dictionary. */
function emitPropagating(args: readonly Expr[], type: Expr['type'], evaluate: PlainFunction, loop: LoopBuilder): Slot {
  const [first, ...rest] = args
  if (!first || !isTextColumn(first) || !rest.every((arg) => arg.kind === 'Literal' && arg.value !== null)) {
    return emitStrictCall(args, type, loop.constant(evaluate), loop)
  }
  const constants = rest.map((arg) => (arg as Literal).value)
  return emitPerEntry(first, type, loop, (entries) => {
    const read = nonNullReaderOf(entries)
    return (entry) => evaluate(read(entry), ...constants)
  })
}

function emitStrictCall(args: readonly Expr[], type: Expr['type'], evaluate: string, loop: LoopBuilder): Slot {
  return loop.strict(args, type, (values, result) =>
    loop.line(loop.assign(result, `${evaluate}(${values.join(', ')})`)),
  )
}

function emitUdf(udf: Udf, loop: LoopBuilder): Slot {
  const args = udf.args.map((arg) => nullable(loop.emit(arg)))
  return emitResultOf(`${loop.constant(udfEvaluator(udf, loop.env.settings))}([${args.join(', ')}])`, udf.type, loop)
}

function emitResultOf(call: string, type: Expr['type'], loop: LoopBuilder): Slot {
  const result = loop.declare(type)
  loop.line(loop.assign(result, call))
  return result
}

function emitLambda({ parameters, body }: Lambda, loop: LoopBuilder): Slot {
  return { value: emitFunction(parameters, body, loop), isNull: 'false' }
}

/** Declares a function of `Value`s that evaluates `body` for the current row, and gives its name. */
function emitFunction(parameters: Lambda['parameters'], body: Expr, loop: LoopBuilder): string {
  const name = loop.name('f')
  const names = parameters.map(() => loop.name('p'))
  const write = (): void => {
    parameters.forEach((parameter, i) =>
      loop.remember(parameter, { value: names[i], isNull: `(${names[i]} === null)` }),
    )
    loop.line(`return ${nullable(loop.emit(body))};`)
  }
  loop.scoped(`const ${name} = (${names.join(', ')}) => {`, write, '};')
  return name
}

/** The slot as one `Value`. */
export function nullable({ value, isNull }: Slot): string {
  return isNull === 'false' ? value : `(${isNull} ? null : ${value})`
}
