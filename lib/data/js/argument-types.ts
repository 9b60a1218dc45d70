/** The checks of arguments that DataFrames and RDDs share. */
import { PySparkTypeError } from '../errors/exceptions'
import { typeNameOf } from './repr'

export function wrongType(name: string, expected: string, value: unknown): PySparkTypeError {
  const actual = typeof value === 'number' ? String(value) : typeNameOf(value)
  return new PySparkTypeError('NOT_EXPECTED_TYPE', `${name} must be ${expected}, not ${actual}.`, {
    parameters: { arg_name: name, expected_type: expected, arg_type: actual },
  })
}

export function expectString(name: string, value: unknown): string {
  if (typeof value !== 'string') throw wrongType(name, 'a string', value)
  return value
}

export function expectBoolean(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw wrongType(name, 'a boolean', value)
  return value
}
