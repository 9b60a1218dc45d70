/** The time at which the query started. */
import { AnalysisException } from '../../data/errors/exceptions'
import {
  type DataType,
  DATE,
  INT,
  isIntegral,
  isNanoTimestamp,
  STRING,
  TIME,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type TimeType,
} from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { nanosOfMicros } from '../../data/values/nanos'
import { truncateTime } from '../../semantics/casts/temporal-casts'
import { microOfDay } from '../../semantics/time/calendar'
import { checkedTimestampType, queryStartMicros } from '../../semantics/time/session-time'
import { dateInZone, sessionZone, toLocal } from '../../semantics/time/zones'
import { type CallSite, defineScalar, type Evaluate, type ScalarFunction } from '../definition'
import { showingDefaults } from './datetime-support'

function always(value: Value): Evaluate {
  return () => value
}

function localStart({ settings }: CallSite): number {
  return Number(toLocal(queryStartMicros(settings), sessionZone(settings)))
}

type Clock = Pick<
  ScalarFunction<DataType>,
  'params' | 'args' | 'constants' | 'notConstant' | 'bind' | 'returns' | 'nullable' | 'display' | 'prepare'
>

/** A timestamp with the decimals that the call asks for. The clock has microseconds, so any more are zeros. */
function clockOf(base: DataType, read: (call: CallSite) => number): Clock {
  return {
    params: 'precision?: lit',
    args: ['any'],
    constants: [0],
    notConstant: 'NON_FOLDABLE_ARGUMENT',
    bind({ name, args: [given], settings }) {
      if (given?.kind !== 'Literal') return base
      const message = `The precision of ${name} must be an integer from 6 to 9.`
      if (!isIntegral(given.type)) throw new AnalysisException('UNEXPECTED_INPUT_TYPE', message)
      if (given.value === null) throw new AnalysisException('DATATYPE_MISMATCH.UNEXPECTED_NULL', message)
      return checkedTimestampType(base, Number(given.value), settings)
    },
    returns: ({ bound }) => bound,
    nullable: false,
    display: (_, { name, bound }) => `${name === 'now' && isNanoTimestamp(bound) ? 'current_timestamp' : name}()`,
    prepare: (call) => always(isNanoTimestamp(call.type) ? nanosOfMicros(read(call), 0) : read(call)),
  }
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
  doc: 'The instant at which the query started, with 6 to 9 decimals.',
  examples: { 'current_timestamp() = now()': 'true' },
  ...clockOf(TIMESTAMP, ({ settings }) => queryStartMicros(settings)),
})

export const localTimestamp = defineScalar({
  name: 'localtimestamp',
  doc: "The wall-clock time in the session's zone when the query started.",
  examples: { 'to_date(localtimestamp()) = current_date()': 'true' },
  ...clockOf(TIMESTAMP_NTZ, localStart),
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
