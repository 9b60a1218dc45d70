/** What a tuple sketch keeps beside a key. `mode` is a position in sum, min, max, alwaysone. */
export interface Summary {
  readonly value: number
  readonly mode: number
}
export type SummaryFormat = 'Double' | 'Int32'
export type Combine = (kept: Summary, next: Summary) => Summary

const NEUTRAL = { Double: [0, Infinity, -Infinity, 1], Int32: [0, 2 ** 31 - 1, -(2 ** 31), 1] }

export function neutralSummary(format: SummaryFormat, mode: number): Summary {
  return { value: NEUTRAL[format][mode], mode }
}

/** Integers wrap, and a NaN is never the least or the greatest. */
export function combinerOf(format: SummaryFormat, mode: number): Combine {
  const step = [
    (a: number, b: number) => (format === 'Int32' ? (a + b) | 0 : a + b),
    (a: number, b: number) => (b < a ? b : a),
    (a: number, b: number) => (b > a ? b : a),
    () => 1,
  ][mode]
  return (kept, next) => ({ value: step(step(NEUTRAL[format][mode], kept.value), next.value), mode })
}
