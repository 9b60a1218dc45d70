import { notImplemented } from '../../data/errors'
import type { Value } from './value'

/** The base of Python's built-in exceptions, and of a ported program's own. */
export class Exception extends Error {
  constructor(message: unknown = '') {
    super(String(message))
    this.name = new.target.name
  }

  /** As in PySpark, a `PySparkValueError` is also a `ValueError`. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (!(value instanceof Error)) return false
    return (
      Object.prototype.isPrototypeOf.call(this.prototype, value) || value.name.replace(/^PySpark/, '') === this.name
    )
  }
}

export class AssertionError extends Exception {}
export class AttributeError extends Exception {}
export class IndexError extends Exception {}
export class KeyError extends Exception {}
export class RuntimeError extends Exception {}
export class NotImplementedError extends RuntimeError {}
export class StopIteration extends Exception {}
export class TypeError extends Exception {}
export class ValueError extends Exception {}
export class ZeroDivisionError extends Exception {}
export class OSError extends Exception {}
export class FileNotFoundError extends OSError {}

/** Stands where the porter met Python that it could not port. It always throws. */
export function notPorted(python: string): Value {
  throw notImplemented(`The Python \`${python.split('\n')[0]}\``, 'The porter marked this place: write it by hand.')
}
