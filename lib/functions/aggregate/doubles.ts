import type { DataType } from '../../data/types/data-types'
import { decimalOfDouble, decimalToDouble, rescale } from '../../data/values/decimal-math'
import type { Long } from '../../data/values/long'
import { longOfDouble } from '../../semantics/type-rules/integers'

/** For aggregates that work in doubles on any type that is held as a number, dates and intervals included. */
export function toDoubleOf(type: DataType): (value: Long) => number {
  return type.kind === 'decimal' ? (value) => decimalToDouble(value, type.scale) : Number
}

export function fromDoubleOf(type: DataType): (value: number) => Long {
  if (type.kind === 'double') return Number
  if (type.kind === 'float') return Math.fround
  if (type.kind !== 'decimal') return longOfDouble
  return (value) => {
    const { unscaled, scale } = decimalOfDouble(value)!
    return rescale(unscaled, scale, type.scale)
  }
}
