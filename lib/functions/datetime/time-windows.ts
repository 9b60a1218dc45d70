/** A row belongs to any number of time windows, so they are generators. The analyzer lets GROUP BY use them. */
import { AnalysisException, IllegalArgumentException } from '../../data/errors/exceptions'
import {
  CALENDAR_INTERVAL,
  field,
  isTimestamp,
  STRING,
  structType,
  type DataType,
  type Field,
} from '../../data/types/data-types'
import type { CalendarIntervalValue, Value } from '../../data/values/engine-values'
import { addLongs, remainderOfLongs, subtractLongs, type Long } from '../../data/values/long'
import { orNull } from '../../semantics/casts/cast-failures'
import { microsOfDays } from '../../semantics/time/calendar'
import { parseCalendarInterval } from '../../semantics/time/interval-text'
import { shiftTimestamp } from '../../semantics/time/shift-time'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { typeMismatch, unexpectedInputType } from '../call-errors'
import { defineGenerator, defineScalar, type CallSite } from '../definition'
import { zoneFor } from './datetime-support'

/** The type of the ends of a window, if `type` is one. */
function endType(type: DataType): DataType | undefined {
  if (type.kind !== 'struct' || type.fields.map(({ name }) => name).join() !== 'start,end') return undefined
  return isTimestamp(type.fields[1].type) ? type.fields[1].type : undefined
}

/** A window of windows places each by its last instant. */
function timeArgument({ args }: CallSite): ArgType {
  return endType(args[0].type) ? 'struct' : 'anyTimestamp'
}

function instantOf(time: Value): Long {
  return Array.isArray(time) ? subtractLongs(time[1] as Long, 1) : (time as Long)
}

function timeType({ args: [{ type }] }: CallSite): DataType {
  return endType(type) ?? type
}

function windowColumn(call: CallSite, name: string, marker: string, nullable = false): Field[] {
  const type = structType([field('start', timeType(call)), field('end', timeType(call))])
  return [{ name, type, nullable, metadata: { [marker]: true } }]
}

function durationAt(call: CallSite, position: number): Long | undefined {
  const arg = call.args.at(position)
  if (arg?.kind !== 'Literal') return undefined
  const interval = orNull(parseCalendarInterval)(String(arg.value)) as CalendarIntervalValue | null
  if (!interval)
    throw new AnalysisException('CANNOT_PARSE_INTERVAL', `'${arg.value}' is not a duration such as '10 minutes'.`)
  const [months, days, micros] = interval
  if (months === 0) return microsOfDays(days, Number(micros))
  throw new IllegalArgumentException(
    '_LEGACY_ERROR_TEMP_3231',
    `A window cannot be '${arg.value}' long, since months vary. Give it in days.`,
  )
}

export const window = defineGenerator({
  name: 'window',
  doc: 'The spans of time that hold a timestamp, as structs of `start` and `end`. They are `windowDuration` long, begin every `slideDuration`, and are shifted from 1970 by `startTime`.',
  examples: { "window(TIMESTAMP '2024-05-17 08:42:10', '1 hour')": '{2024-05-17 08:00:00, 2024-05-17 09:00:00}' },
  params: 'timeColumn, windowDuration: lit, slideDuration?: lit, startTime?: lit',
  args: (call) => [timeArgument(call), STRING],
  constants: [1, 2, 3],
  bind(call) {
    const length = durationAt(call, 1) ?? 0
    const [slide, offset] = [durationAt(call, 2) ?? length, durationAt(call, 3) ?? 0]
    if (length <= 0 || slide <= 0)
      throw typeMismatch('VALUE_OUT_OF_RANGE', call, 'the length and the slide must be positive.')
    if (slide > length || Math.abs(Number(offset)) >= slide) {
      const message = 'the slide cannot exceed the length, and the start time must be less than the slide.'
      throw typeMismatch('PARAMETER_CONSTRAINT_VIOLATION', call, message)
    }
    return { length, slide, offset }
  },
  columns: (call) => windowColumn(call, 'window', 'spark.timeWindow', call.bound.slide !== call.bound.length),
  prepare: ({ bound: { length, slide, offset } }) =>
    function* (time: Value) {
      if (time === null) return
      const instant = instantOf(time)
      const past = remainderOfLongs(subtractLongs(instant, offset), slide)
      let start = subtractLongs(instant, past < 0 ? addLongs(past, slide) : past)
      for (; addLongs(start, length) > instant; start = subtractLongs(start, slide))
        yield [[start, addLongs(start, length)]]
    },
})

export const sessionWindow = defineGenerator({
  name: 'session_window',
  doc: 'As a grouping key, the session of a timestamp: a run of rows in which each is within `gapDuration` of an earlier one.',
  examples: {},
  params: 'timeColumn, gapDuration: lit',
  args: (call) => [
    timeArgument(call),
    call.args[1].type.kind === 'string' ? { castTo: CALENDAR_INTERVAL } : [CALENDAR_INTERVAL, 'dayTimeInterval'],
  ],
  columns: (call) => windowColumn(call, 'session_window', 'spark.sessionWindow'),
  prepare(call) {
    const zone = zoneFor(timeType(call), call)
    return (time: Value, gap: CalendarIntervalValue | Long | null) => {
      if (time === null || gap === null) return []
      const start = instantOf(time)
      const end = typeof gap === 'object' ? shiftTimestamp(start, ...gap, zone) : addLongs(start, gap)
      return end > start ? [[[start, end]]] : []
    }
  },
})

export const windowTime = defineScalar({
  name: 'window_time',
  doc: 'The last instant of a window: one microsecond before its end.',
  examples: {},
  params: 'windowColumn',
  args(call) {
    if (!endType(call.args[0].type)) throw unexpectedInputType(call, 0, 'struct')
    return ['struct']
  },
  returns: timeType,
  nullable: true,
  evaluate: (window: readonly Value[]) => (window[1] === null ? null : instantOf(window)),
})
