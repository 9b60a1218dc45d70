import { notImplemented } from '../../data/errors/exceptions'
import { repr } from '../../data/js/repr'
import type { Value } from './value'

/** The base of Python's built-in exceptions, and of a ported program's own. */
export class Exception extends Error {
  constructor(...args: unknown[]) {
    super(args.length > 1 ? `(${args.map((arg) => repr(arg)).join(', ')})` : String(args[0] ?? ''))
    if (args.length > 1) Object.assign(this, { args })
    this.name = new.target.name
  }

  /** As in PySpark, a `PySparkValueError` is also a `ValueError`. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (!(value instanceof Error)) return false
    const counterpart = counterpartOf(value)?.prototype
    if ([value, counterpart].some((each) => Object.prototype.isPrototypeOf.call(this.prototype, each as object)))
      return true
    return counterpart ? counterpart === this.prototype : value.name.replace(/^PySpark/, '') === this.name
  }
}

/** What Python raises where Node or JavaScript threw this. */
function counterpartOf(error: Error & { syscall?: string; code?: string }): typeof Exception | undefined {
  if (error.syscall) return error.code === 'ENOENT' ? FileNotFoundError : OSError
  const isMissingMember = /^Cannot read properties of|is not a function$/.test(error.message)
  return error instanceof globalThis.TypeError && isMissingMember ? AttributeError : undefined
}

export class AssertionError extends Exception {}
export class AttributeError extends Exception {}
export class LookupError extends Exception {}
export class IndexError extends LookupError {}
export class KeyError extends LookupError {}
export class RuntimeError extends Exception {}
export class NotImplementedError extends RuntimeError {}
export class StopIteration extends Exception {}
export class TypeError extends Exception {}
export class ValueError extends Exception {}
export class JSONDecodeError extends ValueError {}
export class ArithmeticError extends Exception {}
export class OverflowError extends ArithmeticError {}
export class ImportError extends Exception {}
export class ZeroDivisionError extends ArithmeticError {}
export class OSError extends Exception {}
export class FileNotFoundError extends OSError {}

/** Stands where the porter met Python that it could not port. It always throws. */
export function notPorted(python: string): Value {
  throw notImplemented(`The Python \`${python.split('\n')[0]}\``, 'The porter marked this place: write it by hand.')
}
