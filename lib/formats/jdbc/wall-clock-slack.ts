import type { Long } from '../../data/values/long'
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from '../../semantics/time/calendar'
import { secondsOfMicros, type Zone } from '../../semantics/time/zones'

/** No zone has moved its clocks by more than a day. */
const MARGIN = 2 * SECONDS_PER_DAY

/**
 * The slack for comparing stored wall-clock times with instants. Near a change of the clocks their orders differ: 02:30
 * in a gap is read as 03:30, which is after 03:00.
 */
export function wallClockSlack(instants: readonly Long[], zone: Zone): number {
  const isNearChange = (second: number): boolean => zone.offsetAt(second - MARGIN) !== zone.offsetAt(second + MARGIN)
  return instants.map(secondsOfMicros).some(isNearChange) ? MARGIN * MICROS_PER_SECOND : 0
}
