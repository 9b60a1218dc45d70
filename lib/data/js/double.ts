import { PySparkTypeError } from '../errors/exceptions'
import type { DataType } from '../types/data-types'
import { INSPECT, REPR } from './printable'

/** A number that is a double even when it is whole. Made by `double`. */
export class Double {
  constructor(readonly value: number) {}

  valueOf(): number {
    return this.value
  }

  toJSON(): number {
    return this.value
  }

  toString(): string {
    return floatRepr(this.value)
  }

  /** @internal */
  [REPR](): string {
    return this.toString()
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }
}

/** Says that a number is a double: `double(1)` is Python's `1.0`, where a bare `1` is an integer. */
export function double(value: number | bigint | Double): Double {
  if (typeof value !== 'number' && typeof value !== 'bigint' && !(value instanceof Double)) {
    throw new PySparkTypeError('NOT_EXPECTED_TYPE', `double() takes a number, not ${typeof value}.`)
  }
  return new Double(Number(value))
}

/** Whether a bare number counts as an integer. Past 2^53 it may already have been rounded, and -0 is no integer. */
export function isWhole(value: number): boolean {
  return Number.isSafeInteger(value) && !Object.is(value, -0)
}

/** Python's text for a float: `1.0`, `1e-07`, `1e+16`, `nan`. */
export function floatRepr(value: number): string {
  if (Number.isNaN(value)) return 'nan'
  if (!Number.isFinite(value)) return value < 0 ? '-inf' : 'inf'
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0'
  const size = Math.abs(value)
  if (size >= 1e16 || size < 1e-4) return value.toExponential().replace(/(?<=e[+-])\d$/, (digit) => `0${digit}`)
  return Number.isInteger(value) ? `${value}.0` : String(value)
}

/**
 * A value of this type, with its whole floats as `double`s. Rows remember their own.
 * @internal
 */
export function markFloats(value: unknown, type: DataType | undefined): unknown {
  if (!type || value === null || !holdsFloats(type)) return value
  if (type.kind === 'array') return (value as unknown[]).map((item) => markFloats(item, type.element))
  if (type.kind !== 'map') return Number.isSafeInteger(value) ? new Double(value as number) : value
  const entries = value instanceof Map ? [...value] : Object.entries(value as object)
  return new Map(entries.map(([key, item]) => [key, markFloats(item, type.value)]))
}

function holdsFloats(type: DataType): boolean {
  if (type.kind === 'array') return holdsFloats(type.element)
  return type.kind === 'map' ? holdsFloats(type.value) : type.kind === 'double' || type.kind === 'float'
}
