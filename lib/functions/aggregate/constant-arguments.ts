import { arrayType, type DataType, DOUBLE } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import type { Expr } from '../../plan/expression'
import type { ArgType } from '../../semantics/type-rules/coercion'
import { typeMismatch } from '../call-errors'
import { constantAt } from '../call-shapes'
import type { CallSite } from '../definition'

/** A constant argument that must lie from `min` to `max`. `what` names it in the error. */
export function constantInRange(call: CallSite, position: number, what: string, min: number, max: number): number {
  return inRange(call, constantAt<Long>(call, position) ?? null, what, min, max)
}

function inRange(call: CallSite, value: Long | null, what: string, min: number, max: number): number {
  if (value === null) throw typeMismatch('UNEXPECTED_NULL', call, `${what} must not be NULL.`)
  if (value >= min && value <= max) return Number(value)
  throw typeMismatch('VALUE_OUT_OF_RANGE', call, `${what} must be from ${min} to ${max}, but it is ${value}.`)
}

/** One percentage, or an array of them that gives an array of results. */
export type Percentages = number | readonly number[]

export function percentageType({ type }: Expr): ArgType {
  return type.kind === 'array' ? arrayType(DOUBLE, type.containsNull) : DOUBLE
}

export function bindPercentages(call: CallSite, position: number): Percentages {
  const value = constantAt<number | (number | null)[]>(call, position) ?? null
  const check = (percentage: number | null): number => inRange(call, percentage, 'a percentage', 0, 1)
  return Array.isArray(value) ? value.map(check) : check(value)
}

export function perPercentageType(percentages: Percentages, type: DataType): DataType {
  return typeof percentages === 'number' ? type : arrayType(type, false)
}

export function perPercentage(percentages: Percentages, result: (percentage: number) => Value): Value {
  if (typeof percentages === 'number') return result(percentages)
  return percentages.length === 0 ? null : percentages.map(result)
}
