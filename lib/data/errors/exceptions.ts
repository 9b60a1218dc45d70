/** Facts about a failure, under the names that Spark gives them (`objectName`, `proposal`). */
export type MessageParameters = Readonly<Record<string, string>>

export interface ErrorDetails {
  readonly parameters?: MessageParameters
  readonly cause?: unknown
}

/** The base of every error that flintframe throws. The classes and conditions are PySpark's. */
export class PySparkException extends Error {
  /** Spark's error condition, such as `UNRESOLVED_COLUMN.WITH_SUGGESTION`. */
  readonly condition: string
  readonly #parameters: MessageParameters

  constructor(condition: string, message: string, details: ErrorDetails = {}) {
    super(`[${condition}] ${message}`, 'cause' in details ? { cause: details.cause } : undefined)
    this.name = classNameOf(new.target)
    this.condition = condition
    this.#parameters = details.parameters ?? {}
  }

  getCondition(): string {
    return this.condition
  }

  /** The older name of `getCondition`. */
  getErrorClass(): string {
    return this.condition
  }

  getMessage(): string {
    return this.message
  }

  getMessageParameters(): MessageParameters {
    return this.#parameters
  }
}

export class AnalysisException extends PySparkException {}
export class ParseException extends AnalysisException {}
export class IllegalArgumentException extends PySparkException {}
export class NumberFormatException extends IllegalArgumentException {}
export class ArithmeticException extends PySparkException {}
export class ArrayIndexOutOfBoundsException extends PySparkException {}
export class DateTimeException extends PySparkException {}
export class UnsupportedOperationException extends PySparkException {}
export class SparkException extends PySparkException {}
export class SparkRuntimeException extends PySparkException {}
export class SparkUpgradeException extends PySparkException {}
export class SparkNoSuchElementException extends PySparkException {}
export class PySparkTypeError extends PySparkException {}
export class PySparkValueError extends PySparkException {}
export class PySparkIndexError extends PySparkException {}
export class PySparkKeyError extends PySparkException {}
export class PySparkAttributeError extends PySparkException {}
export class PySparkRuntimeError extends PySparkException {}
export class PySparkAssertionError extends PySparkException {}
export class PySparkNotImplementedError extends PySparkException {}

/** Every class by name, so that an error keeps its class across threads, the network and a minifier. */
export const ERROR_CLASSES: Readonly<Record<string, typeof PySparkException>> = {
  PySparkException,
  AnalysisException,
  ParseException,
  IllegalArgumentException,
  NumberFormatException,
  ArithmeticException,
  ArrayIndexOutOfBoundsException,
  DateTimeException,
  UnsupportedOperationException,
  SparkException,
  SparkRuntimeException,
  SparkUpgradeException,
  SparkNoSuchElementException,
  PySparkTypeError,
  PySparkValueError,
  PySparkIndexError,
  PySparkKeyError,
  PySparkAttributeError,
  PySparkRuntimeError,
  PySparkAssertionError,
  PySparkNotImplementedError,
}

function classNameOf(errorClass: typeof PySparkException): string {
  return Object.keys(ERROR_CLASSES).find((name) => ERROR_CLASSES[name] === errorClass) ?? errorClass.name
}

/** For something that Spark has and flintframe lacks. `advice` says what to do instead. */
export function notImplemented(feature: string, advice?: string): PySparkNotImplementedError {
  const message = `${feature} is not implemented in flintframe.${advice ? ` ${advice}` : ''}`
  return new PySparkNotImplementedError('NOT_IMPLEMENTED', message, { parameters: { feature } })
}

/** For a broken invariant: a fault of flintframe's, never of the user's input. */
export function internalError(message: string): SparkException {
  return new SparkException('INTERNAL_ERROR', `${message} This is a bug in flintframe.`)
}
