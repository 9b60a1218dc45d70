import { PySparkTypeError, PySparkValueError, notImplemented } from '../data/errors/exceptions'
import { wrongType } from '../data/js/argument-types'
import { isPlainObject, repr } from '../data/js/repr'

export { expectBoolean, expectString, wrongType } from '../data/js/argument-types'

/** Python's optional parameters: each may be given by position, or by name in a last argument that is an object. */
export type Optional<Options, Names extends readonly (keyof Options)[]> = {
  [I in keyof Names]?: Options[Names[I] & keyof Options] | Options | null
}

/** Reads arguments of the form `Optional`. A `null`, Python's `None`, stands for the default. */
export function readOptions<Options>(
  method: string,
  args: readonly unknown[],
  ...names: (keyof Options & string)[]
): Options {
  const last = args.at(-1)
  const positional = isPlainObject(last) ? args.slice(0, -1) : args
  if (positional.slice(names.length).some((value) => value !== undefined)) {
    throw new PySparkTypeError(
      'TOO_MANY_VALUES',
      `${method} was given too many arguments. Its last is ${names.at(-1)}.`,
    )
  }
  const entries = positional.map((value, i): [string, unknown] => [names[i], value])
  for (const [name, value] of Object.entries(isPlainObject(last) ? last : {})) {
    if (!(names as string[]).includes(name)) {
      throw new PySparkTypeError(
        'UNEXPECTED_KEYWORD_ARGUMENT',
        `${method} has no option ${name}. It has ${names.join(', ')}.`,
      )
    }
    entries.push([name, value])
  }
  return Object.fromEntries(entries.filter(([, value]) => value !== null && value !== undefined)) as Options
}

export function badValue(message: string): PySparkValueError {
  return new PySparkValueError('VALUE_NOT_ALLOWED', message)
}

export function needsHadoop(member: string): Error {
  return notImplemented(member, 'It needs Hadoop. Use text files, or DataFrames for Parquet, CSV and JSON.')
}

/** Tasks are synchronous, so nothing would wait for an async function. */
export function expectFunction<F>(name: string, value: F): NonNullable<F> {
  if (typeof value !== 'function') throw wrongType(name, 'a function', value)
  if (!/^Async/.test(String(Reflect.get(value, Symbol.toStringTag)))) return value
  throw new PySparkTypeError('NOT_EXPECTED_TYPE', `${name} cannot be async: a task does not wait for promises.`)
}

export function expectInteger(name: string, value: unknown, min = -Infinity, max = Infinity): number {
  if (typeof value !== 'number') throw wrongType(name, 'a whole number', value)
  if (Number.isSafeInteger(value) && value >= min && value <= max) return value
  const range = max < Infinity ? ` from ${min} to ${max}` : min > -Infinity ? ` of at least ${min}` : ''
  throw badValue(`${name} must be a whole number${range}, not ${repr(value)}.`)
}

export function expectPartitionCount(name: string, value: unknown): number {
  return expectInteger(name, value, 1, 2 ** 24)
}

export function expectNonNegative(name: string, value: unknown): number {
  const number: unknown = (value as object | undefined)?.valueOf()
  if (typeof number !== 'number') throw wrongType(name, 'a number', value)
  if (number >= 0 && number < Infinity) return number
  throw badValue(`${name} must be a finite number that is not negative, not ${repr(value)}.`)
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof (value as Partial<Iterable<unknown>> | undefined)?.[Symbol.iterator] === 'function'
}

export function expectIterable<T>(name: string, value: Iterable<T>): Iterable<T> {
  if (!isIterable(value)) throw wrongType(name, 'an array or another iterable', value)
  return value
}
