import { PySparkTypeError } from '../../data/errors/exceptions'
import { Decimal } from '../../data/js/decimal'
import { Double } from '../../data/js/double'
import { LocalDate, LocalDateTime, PreciseDate } from '../../data/js/js-dates'
import { isPlainObject, typeNameOf } from '../../data/js/repr'
import { isRow, rowValues } from '../../data/js/row'
import { Bytes, host } from '../../host/index'
import { constructorOf, describeIfOpaque } from '../../scheduler/closure/instances'

const MAX_DEPTH = 200

/** The number that a value equals, if a `number` can hold it: in Python `1`, `1.0` and `True` are one key. */
function plainNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return value
  if (typeof value === 'boolean' || value instanceof Double) return Number(value)
  if (typeof value === 'bigint')
    return Number.isFinite(Number(value)) && BigInt(Number(value)) === value ? Number(value) : undefined
  if (!(value instanceof Decimal)) return undefined
  const nearest = value.toNumber()
  // Every double of ordinary size has a finite decimal expansion that `toFixed` gives in full.
  return Math.abs(nearest) < 1e21 && value.equals(nearest.toFixed(100)) ? nearest : undefined
}

/** A text that two keys share exactly when they are equal by value. */
export function identityText(key: unknown, depth = 0): string {
  if (typeof key === 'string') return `${key.length}"${key}`
  if (typeof key === 'number')
    return Math.abs(key) > 2 ** 53 && Number.isFinite(key) ? String(BigInt(key)) : String(key)
  if (key === null || key === undefined) return 'null'
  if (depth > MAX_DEPTH) throw unusable(key, 'it holds itself')
  const items = Array.isArray(key) ? (key as unknown[]) : isRow(key) ? rowValues(key) : undefined
  if (items) {
    let text = '['
    for (const item of items) text += `${identityText(item, depth + 1)},`
    return `${text}]`
  }
  const number = plainNumber(key)
  if (number !== undefined) return identityText(number)
  if (typeof key === 'bigint') return String(key)
  if (typeof key !== 'object') throw unusable(key, 'it has no value to compare')
  return objectIdentity(key, depth + 1)
}

function objectIdentity(key: object, depth: number): string {
  const unordered = (items: Iterable<unknown>): string =>
    Array.from(items, (item) => identityText(item, depth))
      .sort()
      .join()
  if (isPlainObject(key)) return `{${unordered(Object.entries(key))}}`
  if (key instanceof Decimal) return decimalIdentity(key)
  if (host.values.isDate(key)) {
    const kind = key instanceof LocalDate ? 'date' : key instanceof LocalDateTime ? 'clock' : 'instant'
    return `${kind}(${key.getTime()},${key instanceof PreciseDate || key instanceof LocalDateTime ? key.micros * 1000 + key.nanos : 0})`
  }
  if (host.values.isUint8Array(key)) return `bytes(${Bytes.from(key).toString('base64')})`
  if (host.values.isTypedArray(key)) return `typed(${key.join()})`
  if (host.values.isMap(key)) return `{${unordered(key)}}`
  if (host.values.isSet(key)) return `set(${unordered(key)})`
  const prototype = Object.getPrototypeOf(key) as object
  if (
    describeIfOpaque(prototype) ||
    host.values.isRegExp(key) ||
    host.values.isBoxedPrimitive(key) ||
    host.values.isAnyArrayBuffer(key)
  ) {
    throw unusable(key, 'its state is hidden, so it cannot be compared by value')
  }
  return `${constructorOf(prototype)?.name}{${unordered(Object.entries(key))}}`
}

function decimalIdentity(key: Decimal): string {
  const digits = key
    .toPlainString()
    .replace(/(\.\d*?)0*$/, '$1')
    .replace(/\.$/, '')
  return digits.includes('.') ? `decimal(${digits})` : digits
}

function unusable(key: unknown, why: string): PySparkTypeError {
  return new PySparkTypeError('UNHASHABLE_KEY', `A value of type ${typeNameOf(key)} cannot be a key: ${why}.`)
}

/** Gives each key a primitive that a native `Map` can find it by. Strings and numbers stand for themselves. */
export function identityOf(key: unknown): string | number {
  if (typeof key === 'number') return key
  // A NUL sets the text of any other key apart from every string, once strings that start with one are escaped too.
  if (typeof key === 'string') return key.charCodeAt(0) === 0 ? `\0${identityText(key)}` : key
  return (Array.isArray(key) ? undefined : plainNumber(key)) ?? `\0${identityText(key)}`
}
