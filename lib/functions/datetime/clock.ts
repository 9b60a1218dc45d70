/** The time at which the query started. */
import { AnalysisException } from '../../data/errors/exceptions'
import { DATE, INT, STRING, TIME, TIMESTAMP, TIMESTAMP_NTZ, type TimeType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { truncateTime } from '../../semantics/casts/temporal-casts'
import { microOfDay } from '../../semantics/time/calendar'
import { queryStartMicros } from '../../semantics/time/session-time'
import { dateInZone, sessionZone, toLocal } from '../../semantics/time/zones'
import { defineScalar, type CallSite, type Evaluate } from '../definition'
import { showingDefaults } from './datetime-support'

function always(value: Value): Evaluate {
  return () => value
}

function localStart({ settings }: CallSite): number {
  return Number(toLocal(queryStartMicros(settings), sessionZone(settings)))
}

export const currentDate = defineScalar({
  name: 'current_date',
  aliases: ['curdate'],
  doc: "The date in the session's zone when the query started.",
  examples: { "current_date() > DATE '2020-01-01'": 'true' },
  params: '',
  args: [],
  returns: DATE,
  display: () => 'current_date()',
  prepare: ({ settings }) => always(dateInZone(queryStartMicros(settings), sessionZone(settings))),
})

export const currentTimestamp = defineScalar({
  name: 'current_timestamp',
  aliases: ['now'],
  doc: 'The instant at which the query started.',
  examples: { 'current_timestamp() = now()': 'true' },
  params: '',
  args: [],
  returns: TIMESTAMP,
  prepare: ({ settings }) => always(queryStartMicros(settings)),
})

export const localTimestamp = defineScalar({
  name: 'localtimestamp',
  doc: "The wall-clock time in the session's zone when the query started.",
  examples: { 'to_date(localtimestamp()) = current_date()': 'true' },
  params: '',
  args: [],
  returns: TIMESTAMP_NTZ,
  prepare: (call) => always(localStart(call)),
})

export const currentTime = defineScalar({
  name: 'current_time',
  aliases: ['localtime'],
  doc: 'The time of day when the query started, with `precision` decimals.',
  examples: { 'current_time(6) = current_time()': 'true' },
  params: 'precision?: lit',
  args: [INT],
  constants: [0],
  bind({ args: [given] }): TimeType {
    if (given?.kind !== 'Literal') return TIME
    const precision = given.value as number | null
    if (precision !== null && precision >= 0 && precision <= 9) return { kind: 'time', precision }
    const subclass = precision === null ? 'UNEXPECTED_NULL' : 'VALUE_OUT_OF_RANGE'
    throw new AnalysisException(`DATATYPE_MISMATCH.${subclass}`, 'The precision of current_time must be from 0 to 9.')
  },
  returns: ({ bound }) => bound,
  display: showingDefaults('current_time', 1, ['6']),
  prepare: (call) => always(truncateTime(microOfDay(localStart(call)) * 1000, call.bound)),
})

export const currentTimezone = defineScalar({
  name: 'current_timezone',
  doc: "The session's time zone.",
  examples: { 'length(current_timezone()) > 0': 'true' },
  params: '',
  args: [],
  returns: STRING,
  prepare: ({ settings }) => always(sessionZone(settings).id),
})
