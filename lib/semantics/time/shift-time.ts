/** Moving along the calendar. Months and days keep the wall-clock time; microseconds are elapsed time. */
import { addLongs, divideLongs, remainderOfLongs, type Long } from '../../data/values/long'
import { addMonths, checkedMicros, daysOfMicros, microOfDay, MICROS_PER_DAY, microsOfDays } from './calendar'
import { fromLocal, offsetOf, toLocal, type Zone } from './zones'

export function shiftTimestamp(start: Long, months: number, days: number, micros: Long, zone: Zone): Long {
  let instant = start
  if (months !== 0) instant = withDate(instant, addMonths(daysOfMicros(toLocal(instant, zone)), months), zone)
  if (days !== 0) instant = withDate(instant, daysOfMicros(toLocal(instant, zone)) + days, zone)
  return checkedMicros(addLongs(instant, micros))
}

function withDate(instant: Long, days: number, zone: Zone): Long {
  const local = checkedMicros(microsOfDays(days, microOfDay(toLocal(instant, zone))))
  return fromLocal(local, zone, offsetOf(instant, zone))
}

/** The whole days of a day-time interval are calendar days. */
export function addDayTime(start: Long, interval: Long, zone: Zone): Long {
  if (zone.fixedOffset !== undefined) return checkedMicros(addLongs(start, interval))
  const days = Number(divideLongs(interval, MICROS_PER_DAY))
  return shiftTimestamp(start, 0, days, remainderOfLongs(interval, MICROS_PER_DAY), zone)
}
