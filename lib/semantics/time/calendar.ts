/** The proleptic Gregorian calendar. A date is a count of days since 1970-01-01. */
import { ArithmeticException } from '../../data/errors/exceptions'
import { addLongs, fitsInt64, floorDivide, floorModulo, multiplyLongs, type Long } from '../../data/values/long'

export const MICROS_PER_SECOND = 1_000_000
export const MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND
export const MICROS_PER_HOUR = 60 * MICROS_PER_MINUTE
export const MICROS_PER_DAY = 24 * MICROS_PER_HOUR
export const SECONDS_PER_DAY = 86_400
export const NANOS_PER_SECOND = 1_000_000_000
export const NANOS_PER_DAY = SECONDS_PER_DAY * NANOS_PER_SECOND
/** The calendar, weekdays included, repeats every 400 years. */
export const DAYS_PER_CYCLE = 146_097

// prettier-ignore
export const MONTH_NAMES = [
  'January', 'February', 'March', 'April', 'May', 'June',
  'July', 'August', 'September', 'October', 'November', 'December',
]
export const WEEKDAY_NAMES = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday']

/** Years are counted from March here, which puts the leap day last. */
const DAYS_FROM_MARCH_OF_YEAR_0 = 719_468

export interface CivilDate {
  readonly year: number
  readonly month: number
  readonly day: number
}

export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month > 2 ? year : year - 1
  const leapDays = Math.floor(marchYear / 4) - Math.floor(marchYear / 100) + Math.floor(marchYear / 400)
  const daysBeforeMonth = ((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0
  return marchYear * 365 + leapDays + daysBeforeMonth + day - 1 - DAYS_FROM_MARCH_OF_YEAR_0
}

export function civilFromDays(days: number): CivilDate {
  const shifted = days + DAYS_FROM_MARCH_OF_YEAR_0
  const cycle = Math.floor(shifted / DAYS_PER_CYCLE)
  const inCycle = (shifted - cycle * DAYS_PER_CYCLE) | 0
  const years = ((inCycle - ((inCycle / 1460) | 0) + ((inCycle / 36_524) | 0) - ((inCycle / 146_096) | 0)) / 365) | 0
  const inYear = inCycle - (365 * years + (years >> 2) - ((years / 100) | 0))
  const months = ((5 * inYear + 2) / 153) | 0
  return {
    year: cycle * 400 + years + (months < 10 ? 0 : 1),
    month: months < 10 ? months + 3 : months - 9,
    day: inYear - (((153 * months + 2) / 5) | 0) + 1,
  }
}

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
}

export function lengthOfMonth(year: number, month: number): number {
  if (month === 2) return isLeapYear(year) ? 29 : 28
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31
}

export function isValidDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= lengthOfMonth(year, month)
}

/** 0 for Monday to 6 for Sunday. */
export function weekdayOf(days: number): number {
  return (((days + 3) % 7) + 7) % 7
}

export function dayOfYear(days: number): number {
  return days - daysFromCivil(civilFromDays(days).year, 1, 1) + 1
}

/** An ISO week belongs to the year that holds its Thursday. */
export function thursdayOfWeek(days: number): number {
  return days - weekdayOf(days) + 3
}

/** A day that the new month lacks becomes its last. */
export function addMonths(days: number, months: number): number {
  const { year, month, day } = civilFromDays(days)
  const total = year * 12 + month - 1 + months
  const newYear = Math.floor(total / 12)
  const newMonth = total - newYear * 12 + 1
  return daysFromCivil(newYear, newMonth, Math.min(day, lengthOfMonth(newYear, newMonth)))
}

/** The date of a wall-clock time, given as microseconds since 1970-01-01 00:00. */
export function daysOfMicros(local: Long): number {
  if (typeof local === 'bigint') return Number(floorDivide(local, MICROS_PER_DAY))
  // The rounded quotient can be one too high just before midnight.
  const days = Math.floor(local / MICROS_PER_DAY)
  return days * MICROS_PER_DAY > local ? days - 1 : days
}

export function microOfDay(local: Long): number {
  if (typeof local === 'bigint') return floorModulo(local, MICROS_PER_DAY)
  return local - daysOfMicros(local) * MICROS_PER_DAY
}

/** Exact, so it may not fit 64 bits. */
export function microsOfDays(days: number, timeOfDay = 0): Long {
  return addLongs(multiplyLongs(days, MICROS_PER_DAY), timeOfDay)
}

function overflowError(what: string): ArithmeticException {
  return new ArithmeticException('ARITHMETIC_OVERFLOW', `The result is outside the range of ${what}.`)
}

export function checkedMicros(micros: Long): Long {
  if (!fitsInt64(micros)) throw overflowError('a 64-bit count of microseconds')
  return micros
}

export function checkedInt(value: Long): number {
  if (value < -(2 ** 31) || value >= 2 ** 31) throw overflowError('a 32-bit count of days or months')
  return value as number
}
