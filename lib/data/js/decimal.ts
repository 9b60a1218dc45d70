import { PySparkValueError } from '../errors/exceptions'
import { Double } from './double'
import { INSPECT, REPR } from './printable'

export type DecimalLike = Decimal | string | number | bigint | Double

/** An exact decimal number: `unscaled` × 10^-`scale`. It keeps its trailing zeros, as Python's does. */
export interface Decimal {
  readonly unscaled: bigint
  readonly scale: number
  /** How many digits `unscaled` has. */
  readonly precision: number
  plus(other: DecimalLike): Decimal
  minus(other: DecimalLike): Decimal
  times(other: DecimalLike): Decimal
  negate(): Decimal
  /** With `scale` digits after the point, rounding halves away from zero. */
  setScale(scale: number): Decimal
  /** Negative, zero or positive. */
  compareTo(other: DecimalLike): number
  /** By value: 1.50 equals 1.5. */
  equals(other: DecimalLike): boolean
  /** The nearest double. */
  toNumber(): number
  valueOf(): number
  /** All the digits, with no exponent. */
  toPlainString(): string
  /** Python's text, which has an exponent for very small numbers: `1.50`, `0E-18`. */
  toString(): string
  toJSON(): string
}

export interface DecimalConstructor {
  (value: DecimalLike): Decimal
  new (value: DecimalLike): Decimal
  readonly prototype: Decimal
}

const DECIMAL_TEXT = /^\s*([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?\s*$/i

class DecimalValue implements Decimal {
  constructor(
    readonly unscaled: bigint,
    readonly scale: number,
  ) {}

  get precision(): number {
    return this.#digits().length
  }

  plus(other: DecimalLike): Decimal {
    const that = parse(other)
    const scale = Math.max(this.scale, that.scale)
    return new DecimalValue(this.setScale(scale).unscaled + that.setScale(scale).unscaled, scale)
  }

  minus(other: DecimalLike): Decimal {
    return this.plus(parse(other).negate())
  }

  times(other: DecimalLike): Decimal {
    const that = parse(other)
    return new DecimalValue(this.unscaled * that.unscaled, this.scale + that.scale)
  }

  negate(): Decimal {
    return new DecimalValue(-this.unscaled, this.scale)
  }

  setScale(scale: number): Decimal {
    if (scale === this.scale) return this
    const factor = 10n ** BigInt(Math.abs(scale - this.scale))
    if (scale > this.scale) return new DecimalValue(this.unscaled * factor, scale)
    const half = this.unscaled < 0n ? -factor / 2n : factor / 2n
    return new DecimalValue((this.unscaled + half) / factor, scale)
  }

  compareTo(other: DecimalLike): number {
    return Math.sign(Number(this.minus(other).unscaled))
  }

  equals(other: DecimalLike): boolean {
    return this.compareTo(other) === 0
  }

  toNumber(): number {
    return Number(`${this.unscaled}e${-this.scale}`)
  }

  valueOf(): number {
    return this.toNumber()
  }

  toPlainString(): string {
    if (this.scale <= 0) return String(this.setScale(0).unscaled)
    const digits = this.#digits().padStart(this.scale + 1, '0')
    return `${this.#sign()}${digits.slice(0, -this.scale)}.${digits.slice(-this.scale)}`
  }

  toString(): string {
    const digits = this.#digits()
    const exponent = digits.length - 1 - this.scale
    if (this.scale >= 0 && exponent >= -6) return this.toPlainString()
    const fraction = digits.length > 1 ? `.${digits.slice(1)}` : ''
    return `${this.#sign()}${digits[0]}${fraction}E${exponent < 0 ? '' : '+'}${exponent}`
  }

  toJSON(): string {
    return this.toPlainString()
  }

  [REPR](): string {
    return `Decimal('${this.toString()}')`
  }

  [INSPECT](): string {
    return this[REPR]()
  }

  #digits(): string {
    return String(this.unscaled < 0n ? -this.unscaled : this.unscaled)
  }

  #sign(): string {
    return this.unscaled < 0n ? '-' : ''
  }
}

function parse(value: DecimalLike): Decimal {
  if (value instanceof DecimalValue) return value
  const match = DECIMAL_TEXT.exec(String(value instanceof Double ? value.value : value))
  if (!match) throw new PySparkValueError('INVALID_DECIMAL', `'${String(value)}' is not a finite decimal number.`)
  const [, sign, whole, fraction = '', exponent = '0'] = match
  return new DecimalValue(BigInt(`${sign}${whole}${fraction}`), fraction.length - Number(exponent))
}

/** `Decimal('1.50')`, with or without `new`. A number is read by its shortest text, so `Decimal(0.1)` is 0.1. */
export const Decimal = function Decimal(value: DecimalLike): Decimal {
  return parse(value)
} as DecimalConstructor
Object.defineProperty(Decimal, 'prototype', { value: DecimalValue.prototype })

export function decimalOf(unscaled: number | bigint, scale: number): Decimal {
  return new DecimalValue(BigInt(unscaled), scale)
}
