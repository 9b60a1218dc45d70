/** Reading may move a value. A pushed bound is then widened by as much. */
import type { DataType, DecimalType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from '../../semantics/time/calendar'
import { secondsOfMicros, type Zone } from '../../semantics/time/zones'
import type { Comparison } from './jdbc-dialect'

/** No zone has moved its clocks by more than a day. */
const MARGIN = 2 * SECONDS_PER_DAY
export const WALL_CLOCK_SLACK = MARGIN * MICROS_PER_SECOND

/**
 * The slack for comparing stored wall-clock times with instants. Near a change of the clocks their orders differ: 02:30
 * in a gap is read as 03:30, which is after 03:00.
 */
export function wallClockSlack(instants: readonly Long[], zone: Zone): number {
  const isNearChange = (second: number): boolean => zone.offsetAt(second - MARGIN) !== zone.offsetAt(second + MARGIN)
  return instants.map(secondsOfMicros).some(isNearChange) ? WALL_CLOCK_SLACK : 0
}

/** For a number that is stored with more decimals than `type` has. No bound lies beyond the type's greatest value. */
export function roundedComparison(subject: string, type: DataType, values: readonly Value[]): Comparison | undefined {
  const greatest = 10n ** BigInt((type as DecimalType).precision) - 1n
  return (values as readonly Long[]).every((value) => value < greatest && value > -greatest)
    ? { subject, slack: 1 }
    : undefined
}
