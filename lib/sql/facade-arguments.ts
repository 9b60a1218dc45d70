import { IllegalArgumentException, PySparkTypeError, PySparkValueError } from '../data/errors/exceptions'
import { closestNames } from '../data/errors/suggestions'
import { expectString, wrongType } from '../data/js/argument-types'
import { isPlainObject } from '../data/js/repr'

export { expectBoolean, expectString, wrongType } from '../data/js/argument-types'

/** Python's `*args`: several arguments, or one array of them. */
export type Varargs<T> = readonly (T | readonly T[])[]

/** Python's dict, where keys are text or any value. */
export type Dict<V, K = string> = Readonly<Record<string, V>> | ReadonlyMap<K, V>

interface KeywordRules<K> {
  /** The parameters that may themselves be a plain object. */
  readonly dicts?: readonly (keyof K)[]
  /** Keywords that have no position, or `any` for Python's `**options`. */
  readonly extra?: readonly (keyof K)[] | 'any'
}

/**
 * Reads a call as Python would. `parameters` holds the method's arguments in order; the last one given may be an
 * object of keywords. A null counts as left out.
 */
export function keywords<K extends object>(
  method: string,
  parameters: { readonly [Name in keyof K]?: unknown } & { readonly options?: unknown },
  { dicts = [], extra = [] }: KeywordRules<K> = {},
): Partial<K> {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined)
  const names = [...Object.keys(parameters).filter((name) => name !== 'options'), ...(extra === 'any' ? [] : extra)]
  const [lastName, last] = given.at(-1) ?? []
  if (isPlainObject(last) && (!dicts.includes(lastName as keyof K) || namesParameters(last, names))) {
    given.pop()
    for (const [name, value] of Object.entries(last)) {
      if (extra !== 'any' && !names.includes(name)) throw unknownKeyword(method, name, names as string[])
      if (given.some(([other, earlier]) => other === name && earlier !== null)) {
        throw new PySparkTypeError('DUPLICATED_ARGUMENT', `${method}() was given ${name} by position and by name.`)
      }
      given.push([name, value])
    }
  } else if (lastName === 'options' && last !== null) {
    throw wrongType('options', 'an object', last)
  }
  return Object.fromEntries(given.filter(([, value]) => value !== null && value !== undefined)) as Partial<K>
}

function namesParameters(object: object, names: readonly PropertyKey[]): boolean {
  const keys = Object.keys(object)
  return keys.length > 0 && keys.every((key) => names.includes(key))
}

/** Splits `(...values, { keywords })`. */
export function splitKeywords<T, K extends object>(
  method: string,
  args: readonly unknown[],
  extra: readonly (keyof K)[] | 'any',
): [values: T[], keywords: Partial<K>] {
  const last = args.at(-1)
  if (!isPlainObject(last)) return [flatten(args as Varargs<T>), {}]
  return [flatten(args.slice(0, -1) as Varargs<T>), keywords<K>(method, { options: last } as never, { extra })]
}

export function flatten<T>(args: Varargs<T>): T[] {
  return args.flatMap((arg) => (arg instanceof Set ? [...(arg as Set<T>)] : (arg as T | T[])))
}

export function isDict(value: unknown): value is Dict<unknown, unknown> {
  return value instanceof Map || isPlainObject(value)
}

export function entriesOf<V, K>(name: string, dict: Dict<V, K> | undefined): [K | string, V][] {
  if (!isDict(dict)) throw wrongType(name, 'an object or a Map', dict)
  return dict instanceof Map ? [...(dict as Map<K, V>)] : Object.entries(dict as Record<string, V>)
}

/** Takes `double(1)` too. */
export function expectNumber(name: string, value: unknown): number {
  const number: unknown = typeof value === 'object' && !(value instanceof Date) ? value?.valueOf() : value
  if (typeof number !== 'number' || Number.isNaN(number)) throw wrongType(name, 'a number', value)
  return number
}

export function expectInteger(name: string, value: unknown): number {
  if (!Number.isInteger(value) && typeof value !== 'bigint') throw wrongType(name, 'an integer', value)
  return Number(value)
}

export function expectLong(name: string, value: unknown): bigint {
  expectInteger(name, value)
  const long = BigInt(value as number | bigint)
  if (long === BigInt.asIntN(64, long)) return long
  throw new PySparkValueError('VALUE_OUT_OF_BOUNDS', `${name} must fit in 64 bits, and ${long} does not.`)
}

/** One name, or an array of them. */
export function expectStrings(name: string, value: unknown): string[] {
  return flatten([value]).map((item) => expectString(name, item))
}

export function seedOrRandom(seed: unknown): bigint {
  return seed === undefined ? BigInt(Math.floor(Math.random() * 2 ** 53)) : expectLong('seed', seed)
}

export function cannotBeEmpty(item: string): PySparkValueError {
  return new PySparkValueError('CANNOT_BE_EMPTY', `At least one ${item} is needed.`, { parameters: { item } })
}

export function notAllowed(name: string, value: unknown, allowed: readonly unknown[]): PySparkValueError {
  return new PySparkValueError(
    'VALUE_NOT_ALLOWED',
    `${name} must be one of ${allowed.join(', ')}, not ${String(value)}.`,
  )
}

/** For the checks that Spark makes with a bare `require`, which give no condition there. */
export function illegalArgument(message: string): IllegalArgumentException {
  return new IllegalArgumentException('ILLEGAL_ARGUMENT', message)
}

function unknownKeyword(method: string, name: string, known: readonly string[]): PySparkTypeError {
  const advice = known.length > 0 ? ` It takes ${closestNames(name, known, 8).join(', ')}.` : ''
  return new PySparkTypeError('UNEXPECTED_KEYWORD_ARGUMENT', `${method}() has no argument named ${name}.${advice}`)
}
