import { ERROR_CLASSES, type MessageParameters, PySparkException } from '../data/errors/exceptions'
import { host } from '../host/index'

/** A thrown value as data. Structured cloning alone would drop an error's class and fields. */
export type PackedError = { readonly kind: 'value'; readonly value: unknown } | PackedInstance

interface PackedInstance {
  readonly kind: 'error'
  /** The nearest class that every thread knows. */
  readonly className: string
  readonly name: string
  readonly message: string
  readonly stack: string | undefined
  readonly fields: readonly (readonly [string, unknown])[]
  readonly parameters?: MessageParameters
  readonly cause?: PackedError
}

const BUILT_IN: Readonly<Record<string, ErrorConstructor>> = {
  TypeError,
  RangeError,
  SyntaxError,
  ReferenceError,
  EvalError,
  URIError,
  Error,
}
const MAX_CAUSES = 8

export function isError(value: unknown): value is Error {
  return value instanceof Error || host.values.isNativeError(value)
}

/** One line or so, whatever was thrown. */
export function describeThrown(thrown: unknown): string {
  if (isError(thrown)) return `${thrown.name}: ${thrown.message}`
  return typeof thrown === 'string' ? thrown : host.values.inspect(thrown)
}

export function packError(thrown: unknown, depth = 0): PackedError {
  if (!isError(thrown)) return { kind: 'value', value: cloneable(thrown) }
  return {
    kind: 'error',
    className: knownClassOf(thrown),
    name: String(thrown.name),
    message: String(thrown.message),
    stack: typeof thrown.stack === 'string' ? thrown.stack : undefined,
    fields: Object.entries(thrown).flatMap(([key, value]) => (key === 'cause' ? [] : [[key, cloneable(value)]])),
    parameters: thrown instanceof PySparkException ? thrown.getMessageParameters() : undefined,
    cause: 'cause' in thrown && depth < MAX_CAUSES ? packError(thrown.cause, depth + 1) : undefined,
  }
}

export function unpackError(packed: PackedError): unknown {
  if (packed.kind === 'value') return packed.value
  const { className, name, message, stack, fields, parameters, cause } = packed
  const error = parameters ? new ERROR_CLASSES[className]('', '', { parameters }) : new BUILT_IN[className]()
  const define = (key: string, value: unknown, enumerable: boolean): unknown =>
    Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true })
  if (error.name !== name) define('name', name, false)
  define('message', message, false)
  define('stack', stack, false)
  if (cause) define('cause', unpackError(cause), false)
  for (const [key, value] of fields) define(key, value, true)
  return error
}

function knownClassOf(error: Error): string {
  const classes = Object.entries(error instanceof PySparkException ? ERROR_CLASSES : BUILT_IN)
  for (let prototype = Object.getPrototypeOf(error); prototype; prototype = Object.getPrototypeOf(prototype)) {
    const known = classes.find(([, errorClass]) => errorClass.prototype === prototype)
    if (known) return known[0]
  }
  return 'Error'
}

function cloneable(value: unknown): unknown {
  try {
    return structuredClone(value)
  } catch {
    return host.values.inspect(value)
  }
}
