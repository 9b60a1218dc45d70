/** What dates and times take from the session: its clock, and its choice of types. */
import { readSetting, type Settings } from '../../conf/setting'
import { NANO_TIMESTAMPS_ENABLED, TIME_TYPE_ENABLED, TIMESTAMP_TYPE } from '../../conf/settings/dialect-settings'
import { AnalysisException, SparkException } from '../../data/errors/exceptions'
import { type DataType, TIMESTAMP, TIMESTAMP_NTZ, timestampType } from '../../data/types/data-types'
import type { Long } from '../../data/values/long'
import { microsOfDays } from './calendar'
import { dateInZone, findZone, fromLocal, sessionZone, toLocal } from './zones'

const START_MICROS = 'flintframe.query.startMicros'
let clockOrigin = 0

/** The wall clock, which has milliseconds, refined by the timer, which has more but drifts from it. */
function clockMicros(): number {
  const [wall, elapsed] = [Date.now() * 1000, Math.floor(performance.now() * 1000)]
  clockOrigin ||= Math.floor(performance.timeOrigin * 1000)
  const now = Math.min(Math.max(clockOrigin + elapsed, wall), wall + 999)
  clockOrigin = now - elapsed
  return now
}

/** Settings under which the time stands still, at this moment. */
export function withStoppedClock(settings: Settings): Settings {
  return { ...settings, [START_MICROS]: String(clockMicros()) }
}

/** The planner fixes this for each query, so that every row and thread sees one time. */
export function queryStartMicros(settings: Settings): number {
  return Number(settings[START_MICROS] ?? clockMicros())
}

export function defaultTimestampType(settings: Settings): DataType {
  return readSetting(settings, TIMESTAMP_TYPE) === 'TIMESTAMP_NTZ' ? TIMESTAMP_NTZ : TIMESTAMP
}

export function requireTimeType(settings: Settings): void {
  if (readSetting(settings, TIME_TYPE_ENABLED)) return
  const message = `The TIME type is switched off. Set ${TIME_TYPE_ENABLED.key} to true to use it.`
  throw new AnalysisException('UNSUPPORTED_TIME_TYPE', message)
}

export function requireNanoTimestamps(settings: Settings): void {
  if (readSetting(settings, NANO_TIMESTAMPS_ENABLED)) return
  const message = `Nanosecond timestamps are switched off. Set ${NANO_TIMESTAMPS_ENABLED.key} to true to use them.`
  throw new SparkException('FEATURE_NOT_ENABLED', message)
}

/** The timestamp type of a precision that the user wrote. */
export function checkedTimestampType(base: DataType, precision: number, settings: Settings): DataType {
  if (precision < 6 || precision > 9) {
    throw new SparkException('INVALID_TIMESTAMP_PRECISION', `A timestamp has 6 to 9 decimals, not ${precision}.`)
  }
  if (precision > 6) requireNanoTimestamps(settings)
  return timestampType(base, precision)
}

const SPECIAL_WORD = /^\s*(?:(now)|(epoch|today|yesterday|tomorrow)(?:\s+(\S+))?)\s*$/i
const DAYS_FROM_TODAY: Readonly<Record<string, number>> = { yesterday: -1, today: 0, tomorrow: 1 }

/** The date or timestamp that a word such as `today` stands for. Only constants may use these words. */
export function specialValue(text: string, type: DataType, settings: Settings): Long | undefined {
  const [, now, day, zoneId] = SPECIAL_WORD.exec(text) ?? []
  const word = (now ?? day)?.toLowerCase()
  if (word === undefined || (zoneId !== undefined && !findZone(zoneId))) return undefined
  if (word === 'epoch') return 0
  const [start, zone] = [queryStartMicros(settings), sessionZone(settings)]
  const days = dateInZone(start, zone) + (DAYS_FROM_TODAY[word] ?? 0)
  if (type.kind === 'date') return days
  if (type.kind === 'timestamp_ntz') return now ? toLocal(start, zone) : microsOfDays(days)
  return now ? start : fromLocal(microsOfDays(days), zone)
}
