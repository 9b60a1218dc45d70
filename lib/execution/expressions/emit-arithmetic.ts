import { type DataType, isFloating, isIntegral, isNumeric, type TypeKind } from '../../data/types/data-types'
import { evaluatorOf } from '../../functions/interpret'
import type { Call, Cast, Expr } from '../../plan/expression'
import { castFunction } from '../../semantics/casts/cast-function'
import type { LoopBuilder, Slot } from './loop-builder'

/*
 * Each fast path computes in doubles, and keeps the result only when it is certainly exact and in range. Anything else
 * (a bigint, an overflow, a zero divisor) goes to the function's own definition, which knows the mode and the errors.
 */
interface Shortcut {
  /** Must hold before `result` is computed. */
  readonly given?: string
  readonly result: string
  /** For exact types: the largest magnitude that may be kept. */
  readonly limit?: number
}

const MAX_SAFE = Number.MAX_SAFE_INTEGER
const MAX_EXACT_POWER_OF_TEN = 22
const INTEGRAL_LIMITS: Partial<Record<TypeKind, number>> = { byte: 127, short: 32767, int: 2 ** 31 - 1, long: MAX_SAFE }
const OPERATORS = new Set(['+', '-', '*', '/', '%'])

export function emitArithmetic(call: Call, loop: LoopBuilder): Slot | undefined {
  const { name, args, type } = call
  if (!OPERATORS.has(name) || args.length !== 2 || !isNumeric(type)) return undefined
  if (!args.every((arg) => arg.type.kind === type.kind)) return undefined
  const shortcut = isFloating(type) ? floating(call) : isIntegral(type) ? integral(call) : decimal(call)
  const { settings, state } = loop.env
  return shortcut && emitShortcut(args, type, shortcut, () => evaluatorOf(call, settings, state), loop)
}

export function emitNumericCast({ child, type, mode }: Cast, loop: LoopBuilder): Slot | undefined {
  if (!isNumeric(child.type) || !isNumeric(type)) return undefined
  const shortcut = numericCast(child.type, type)
  const plain = (): unknown => castFunction(child.type, type, mode, loop.env.settings)
  return shortcut && emitShortcut([child], type, shortcut, plain, loop)
}

/** In a shortcut's source, the arguments are `a` and `b`. */
function emitShortcut(
  args: readonly Expr[],
  type: DataType,
  { given, result: formula, limit }: Shortcut,
  plain: () => unknown,
  loop: LoopBuilder,
): Slot {
  return loop.strict(args, type, (values, result) => {
    const names = ['a', 'b'].slice(0, args.length)
    loop.line(`const ${names.map((name, i) => `${name} = ${values[i]}`).join(', ')};`)
    const guards = names.filter((_, i) => mayBeBigint(args[i].type)).map((name) => `typeof ${name} === 'number'`)
    if (given) guards.push(`(${given})`)
    if (guards.length === 0 && limit === undefined) return loop.line(`${result.value} = ${formula};`)
    guards.push(limit === undefined ? `(t = ${formula}, true)` : `Math.abs(t = ${formula}) <= ${limit}`)
    loop.line(`let t = 0; if (${guards.join(' && ')}) ${result.value} = t;`)
    loop.line(`else ${loop.assign(result, `${loop.constant(plain())}(${names.join(', ')})`)}`)
  })
}

function mayBeBigint(type: DataType): boolean {
  return limitOf(type) === MAX_SAFE
}

function limitOf(type: DataType): number | undefined {
  return type.kind === 'decimal' ? Math.min(powerOfTen(type.precision) - 1, MAX_SAFE) : INTEGRAL_LIMITS[type.kind]
}

function scaleOf(type: DataType): number {
  return type.kind === 'decimal' ? type.scale : 0
}

/** Parsed, since `**` may be off by a unit in the last place. */
function powerOfTen(exponent: number): number {
  return Number(`1e${exponent}`)
}

function floating({ name, type }: Call): Shortcut {
  const result = type.kind === 'float' ? `Math.fround(a ${name} b)` : `a ${name} b`
  return name === '/' || name === '%' ? { given: 'b !== 0', result } : { result }
}

/** Adding 0 turns -0 into 0. A remainder by zero is NaN, which is within no limit. */
function integral({ name, type }: Call): Shortcut | undefined {
  return name === '/' ? undefined : { result: `(a ${name} b) + 0`, limit: limitOf(type) }
}

/** Only where the result keeps every digit of the exact answer. */
function decimal({ name, type, args }: Call): Shortcut | undefined {
  const [left, right, scale] = [scaleOf(args[0].type), scaleOf(args[1].type), scaleOf(type)]
  const limit = limitOf(type)
  if (name === '*') return scale === left + right ? { result: 'a * b + 0', limit } : undefined
  if ((name !== '+' && name !== '-') || scale !== Math.max(left, right)) return undefined
  if (left === right) return { result: `a ${name} b`, limit }
  const widened = `${left < right ? 'a' : 'b'} * ${powerOfTen(Math.abs(left - right))}`
  const result = left < right ? `${widened} ${name} b` : `a ${name} ${widened}`
  return { given: `Math.abs(${widened}) <= ${MAX_SAFE}`, result, limit }
}

function numericCast(from: DataType, to: DataType): Shortcut | undefined {
  const [fromScale, toScale] = [scaleOf(from), scaleOf(to)]
  if (fromScale < 0 || fromScale > MAX_EXACT_POWER_OF_TEN) return undefined
  // Dividing one exact double by another rounds once, as parsing the decimal's text would.
  if (to.kind === 'double') return { result: fromScale === 0 ? 'a' : `a / ${powerOfTen(fromScale)}` }
  if (to.kind === 'float') return from.kind === 'decimal' ? undefined : { result: 'Math.fround(a)' }
  if (isFloating(from)) return isIntegral(to) ? { result: 'Math.trunc(a) + 0', limit: limitOf(to) } : undefined
  if (toScale < fromScale) return undefined
  return { result: toScale === fromScale ? 'a' : `a * ${powerOfTen(toScale - fromScale)}`, limit: limitOf(to) }
}
