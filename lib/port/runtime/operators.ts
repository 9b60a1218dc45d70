/** Python's operators for values whose types are known only when the program runs. The names are `operator`'s. */
import { Decimal } from '../../data/js/decimal'
import { Timedelta } from '../../data/js/durations'
import { isPlainObject, typeNameOf } from '../../data/js/repr'
import { isRow, rowValues } from '../../data/js/row'
import { Bytes } from '../../host/index'
import { isNumeric, tryCompare } from '../../rdd/python/python-compare'
import { Column } from '../../sql/column/column'
import { lit } from '../../sql/functions/by-hand'
import { CounterMap, entriesOf, dict, list, set } from './containers'
import { shifted, timeBetween } from './dates'
import { TypeError, ZeroDivisionError } from './errors'
import { percent } from './format'
import { asFloat, asInt, divide, floorDivide, isFloat, modulo, roundDecimal } from './numbers'
import type { Value } from './value'

interface Arithmetic {
  readonly symbol: string
  readonly column?: 'plus' | 'minus' | 'multiply' | 'divide' | 'mod' | 'pow' | 'and' | 'or'
  readonly floats?: (a: number, b: number) => number
  /** Absent where two ints give a float. */
  readonly ints?: (a: bigint, b: bigint) => bigint | undefined
  readonly decimals?: (a: Decimal, b: Decimal) => Decimal
  /** For what is not two numbers. `undefined` refuses them. */
  readonly others?: (a: Value, b: Value) => unknown
}

function arithmetic({ symbol, column, floats, ints, decimals, others }: Arithmetic, a: Value, b: Value): Value {
  if (isNumeric(a) && isNumeric(b)) {
    const hasFloat = isFloat(a) || isFloat(b)
    if (a instanceof Decimal || b instanceof Decimal) {
      if (decimals && !hasFloat) return decimals(Decimal(a as Decimal), Decimal(b as Decimal))
    } else {
      const rough = floats?.(Number(a), Number(b))
      const isExact = typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(rough)
      if (ints && !hasFloat && isExact) return (rough as number) + 0
      const exact = hasFloat ? undefined : ints?.(BigInt(a as number), BigInt(b as number))
      if (exact !== undefined) return asInt(exact)
      if (rough !== undefined) return asFloat(rough)
    }
  }
  if (column && (a instanceof Column || b instanceof Column)) return lit(a)[column](b)
  const result = others?.(a, b)
  if (result !== undefined) return result
  throw new TypeError(`unsupported operand type(s) for ${symbol}: '${typeNameOf(a)}' and '${typeNameOf(b)}'`)
}

const both = (type: abstract new (...args: never[]) => unknown, a: unknown, b: unknown): boolean =>
  a instanceof type && b instanceof type

const micros = (span: Timedelta): bigint => BigInt(span.totalMicroseconds)
const isSequence = (value: unknown): boolean => Array.isArray(value) || isRow(value)

const ADD: Arithmetic = {
  symbol: '+',
  column: 'plus',
  floats: (a, b) => a + b,
  ints: (a, b) => a + b,
  decimals: (a, b) => a.plus(b),
  others(a, b) {
    if (typeof a === 'string') return typeof b === 'string' ? a + b : undefined
    if (isSequence(a) && isSequence(b)) return [...list(a), ...list(b)]
    if (both(CounterMap, a, b)) return new CounterMap().count(a).count(b)
    if (both(Uint8Array, a, b)) return Bytes.concat([a, b])
    if (both(Timedelta, a, b)) return new Timedelta(asInt(micros(a) + micros(b)))
    if (a instanceof Date && b instanceof Timedelta) return shifted(a, micros(b))
    if (b instanceof Date && a instanceof Timedelta) return shifted(b, micros(a))
    return typeof a?.glom === 'function' ? a.union(b) : undefined
  },
}

const SUBTRACT: Arithmetic = {
  symbol: '-',
  column: 'minus',
  floats: (a, b) => a - b,
  ints: (a, b) => a - b,
  decimals: (a, b) => a.minus(b),
  others(a, b) {
    if (both(Set, a, b)) return set([...a].filter((item) => !b.has(item)))
    if (both(Timedelta, a, b)) return new Timedelta(asInt(micros(a) - micros(b)))
    if (both(Date, a, b)) return timeBetween(b, a)
    return a instanceof Date && b instanceof Timedelta ? shifted(a, -micros(b)) : undefined
  },
}

const MULTIPLY: Arithmetic = {
  symbol: '*',
  column: 'multiply',
  floats: (a, b) => a * b,
  ints: (a, b) => a * b,
  decimals: (a, b) => a.times(b),
  others(a, b) {
    const [value, times] = isNumeric(a) ? [b, a] : [a, b]
    if (value instanceof Timedelta && isNumeric(times)) return new Timedelta(Math.round(Number(value) * Number(times)))
    if (!Number.isInteger(times)) return undefined
    if (typeof value === 'string') return value.repeat(Math.max(times, 0))
    return Array.isArray(value) ? Array.from({ length: times }, () => value).flat() : undefined
  },
}

const DECIMAL_DIGITS = 28

function divideDecimals(a: Decimal, b: Decimal): Decimal {
  if (b.unscaled === 0n) throw new ZeroDivisionError('division by zero')
  const extra = DECIMAL_DIGITS + b.precision + 2
  let [digits, scale] = [(a.unscaled * 10n ** BigInt(extra)) / b.unscaled, a.scale - b.scale + extra]
  for (; digits % 10n === 0n && scale > a.scale - b.scale; scale--) digits /= 10n
  const quotient = Decimal(`${digits}e${-scale}`)
  return roundDecimal(quotient, scale - Math.max(quotient.precision - DECIMAL_DIGITS, 0))
}

const DIVIDE: Arithmetic = {
  symbol: '/',
  column: 'divide',
  floats: divide,
  decimals: divideDecimals,
  others: (a, b) => (both(Timedelta, a, b) ? asFloat(divide(Number(a), Number(b))) : a?.joinpath?.(b)),
}

const intModulo = (a: bigint, b: bigint): bigint => ((a % b) + b) % b
const FLOOR_DIVIDE: Arithmetic = { symbol: '//', floats: floorDivide, ints: (a, b) => (a - intModulo(a, b)) / b }

const MODULO: Arithmetic = {
  symbol: '%',
  column: 'mod',
  floats: modulo,
  ints: intModulo,
  others: (a, b) => (typeof a === 'string' ? percent(a, b) : undefined),
}

const POWER: Arithmetic = {
  symbol: '**',
  column: 'pow',
  floats: Math.pow,
  ints: (a, b) => (b < 0n ? undefined : a ** b),
}

const AND: Arithmetic = {
  symbol: '&',
  column: 'and',
  ints: (a, b) => a & b,
  others: (a, b) => (both(Set, a, b) ? set([...a].filter((item) => b.has(item))) : undefined),
}

const OR: Arithmetic = {
  symbol: '|',
  column: 'or',
  ints: (a, b) => a | b,
  others: (a, b) => (both(Set, a, b) ? set([...a, ...b]) : both(Map, a, b) ? dict([...a, ...b]) : undefined),
}

const XOR: Arithmetic = {
  symbol: '^',
  ints: (a, b) => a ^ b,
  others: (a, b) => (both(Set, a, b) ? sub(or_(a, b), and_(a, b)) : undefined),
}

function bitwise(operation: Arithmetic, a: unknown, b: unknown): Value {
  const result = arithmetic(operation, a, b)
  return typeof a === 'boolean' && typeof b === 'boolean' ? result === 1 : result
}

export const add = (a: unknown, b: unknown): Value => arithmetic(ADD, a, b)
export const sub = (a: unknown, b: unknown): Value => arithmetic(SUBTRACT, a, b)
export const mul = (a: unknown, b: unknown): Value => arithmetic(MULTIPLY, a, b)
export const truediv = (a: unknown, b: unknown): Value => arithmetic(DIVIDE, a, b)
export const floordiv = (a: unknown, b: unknown): Value => arithmetic(FLOOR_DIVIDE, a, b)
export const mod = (a: unknown, b: unknown): Value => arithmetic(MODULO, a, b)
export const pow = (a: unknown, b: unknown): Value => arithmetic(POWER, a, b)
export const and_ = (a: unknown, b: unknown): Value => bitwise(AND, a, b)
export const or_ = (a: unknown, b: unknown): Value => bitwise(OR, a, b)
export const xor = (a: unknown, b: unknown): Value => bitwise(XOR, a, b)
export const lshift = (a: unknown, b: unknown): Value => arithmetic({ symbol: '<<', ints: (x, y) => x << y }, a, b)
export const rshift = (a: unknown, b: unknown): Value => arithmetic({ symbol: '>>', ints: (x, y) => x >> y }, a, b)
export const divmod = (a: unknown, b: unknown): [Value, Value] => [floordiv(a, b), mod(a, b)]
export const neg = (a: unknown): Value => (a instanceof Column ? a.negate() : mul(a, -1))
export const invert = (a: unknown): Value => (a instanceof Column ? a.not() : sub(-1, a))
export const abs = (a: unknown): Value => (Number(a) < 0 ? neg(a) : mul(a, 1))

/** `a += b`, which changes a list or an accumulator in place. */
export function iadd(a: Value, b: Value): Value {
  if (Array.isArray(a)) for (const item of [...b]) a.push(item)
  else if (typeof a?.aid === 'number') a.add(b)
  else return add(a, b)
  return a
}

/** `==` of two values, neither of them a column. */
export function equals(a: Value, b: Value): boolean {
  if (a === b) return true
  if (a === null || a === undefined || b === null || b === undefined) return (a ?? null) === (b ?? null)
  if (isNumeric(a) && isNumeric(b)) return !Number.isNaN(Number(a) - Number(b)) && tryCompare(a, b) === 0
  if (typeof a.__eq__ === 'function') return a.__eq__(b)
  if (typeof b === 'function') return typeof a.equals === 'function' && a.equals(b)
  if (typeof a !== 'object' || typeof b !== 'object') return false
  if (isSequence(a) && isSequence(b)) {
    const [left, right] = [a, b].map((items): unknown[] => (isRow(items) ? rowValues(items) : items))
    return left.length === right.length && left.every((item, i) => equals(item, right[i]))
  }
  if (both(Set, a, b)) return a.size === b.size && [...a].every((item) => b.has(item))
  if ([a, b].every((value) => value instanceof Map || isPlainObject(value))) {
    const [left, right] = [entriesOf(a), dict(entriesOf(b))]
    return left.length === right.size && left.every(([key, item]) => right.has(key) && equals(item, right.get(key)))
  }
  return typeof a.equals === 'function' ? a.equals(b) : tryCompare(a, b) === 0
}

type Comparison = 'equalTo' | 'notEqual' | 'lt' | 'leq' | 'gt' | 'geq'

/** Python turns the comparison round when only its right side is a column. */
function columnComparison(name: Comparison, mirror: Comparison, a: Value, b: Value): Column | undefined {
  return a instanceof Column ? a[name](b) : b instanceof Column ? b[mirror](a) : undefined
}

function order(a: Value, b: Value): number {
  if (isNumeric(a) && isNumeric(b) && [a, b].some((number) => Number.isNaN(Number(number)))) return NaN
  if (both(Set, a, b)) return or_(a, b).size === Math.max(a.size, b.size) ? a.size - b.size : NaN
  const result = tryCompare(a, b)
  if (result !== undefined) return result
  throw new TypeError(`'${typeNameOf(a)}' and '${typeNameOf(b)}' cannot be compared`)
}

export const eq = (a: unknown, b: unknown): Value => columnComparison('equalTo', 'equalTo', a, b) ?? equals(a, b)
export const ne = (a: unknown, b: unknown): Value => columnComparison('notEqual', 'notEqual', a, b) ?? !equals(a, b)
export const lt = (a: unknown, b: unknown): Value => columnComparison('lt', 'gt', a, b) ?? order(a, b) < 0
export const le = (a: unknown, b: unknown): Value => columnComparison('leq', 'geq', a, b) ?? order(a, b) <= 0
export const gt = (a: unknown, b: unknown): Value => columnComparison('gt', 'lt', a, b) ?? order(a, b) > 0
export const ge = (a: unknown, b: unknown): Value => columnComparison('geq', 'leq', a, b) ?? order(a, b) >= 0
