/** The parts of dates, times and timestamps. */
import { type DataType, DATE, decimalType, INT, isNanoTimestamp, STRING } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { microsOfNanos, nanoOfMicro } from '../../data/values/nanos'
import {
  civilFromDays,
  dayOfYear,
  microOfDay,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  MONTH_NAMES,
  thursdayOfWeek,
  WEEKDAY_NAMES,
  weekdayOf,
} from '../../semantics/time/calendar'
import { requireTimeType } from '../../semantics/time/session-time'
import { toLocal } from '../../semantics/time/zones'
import { defineScalar, type ScalarFunction } from '../definition'
import { droppingNanos, zoneFor } from './datetime-support'

interface Part {
  readonly name: string
  readonly aliases?: readonly string[]
  readonly doc: string
  /** The result for 2024-02-29 13:45:30, a Thursday. An internal function has none. */
  readonly example?: string
  readonly returns?: DataType
  /** From days for a part of a date, and from microseconds since midnight for a part of a time. */
  readonly read: (value: number) => Value
}

function declared({ example, read: _, ...part }: Part, sample: string): Omit<ScalarFunction, 'kind' | 'args'> {
  const shown = example
    ? { examples: { [`${part.name}('${sample}')`]: example } }
    : { examples: {}, internal: true as const }
  return { params: 'col', returns: INT, ...part, ...shown }
}

function datePart(part: Part): ScalarFunction {
  return defineScalar<unknown>({
    ...declared(part, '2024-02-29'),
    args: ({ args }) => [isNanoTimestamp(args[0].type) ? { castTo: DATE } : DATE],
    evaluate: part.read,
  })
}

function timePart(part: Part): ScalarFunction {
  return defineScalar<unknown>({
    ...declared(part, '2024-02-29 13:45:30'),
    args: droppingNanos(['anyTimestamp', 'anyTime']),
    bind: ({ args, settings }) => void (args[0].type.kind === 'time' && requireTimeType(settings)),
    nullable: ({ args: [arg] }) => arg.nullable || arg.type.kind === 'time',
    prepare(call) {
      const [{ read }, { type }] = [part, call.args[0]]
      if (type.kind === 'time') return (nanos: number) => read(Math.floor(nanos / 1000))
      const zone = zoneFor(type, call)
      return (micros: Long) => read(microOfDay(toLocal(micros, zone)))
    },
  })
}

export const year = datePart({
  name: 'year',
  doc: 'The year of a date.',
  example: '2024',
  read: (days) => civilFromDays(days).year,
})

export const quarter = datePart({
  name: 'quarter',
  doc: 'The quarter of the year, from 1 to 4.',
  example: '1',
  read: (days) => Math.ceil(civilFromDays(days).month / 3),
})

export const month = datePart({
  name: 'month',
  doc: 'The month, from 1 to 12.',
  example: '2',
  read: (days) => civilFromDays(days).month,
})

export const dayofmonth = datePart({
  name: 'dayofmonth',
  aliases: ['day'],
  doc: 'The day of the month, from 1 to 31.',
  example: '29',
  read: (days) => civilFromDays(days).day,
})

export const dayofyear = datePart({
  name: 'dayofyear',
  doc: 'The day of the year, from 1 to 366.',
  example: '60',
  read: dayOfYear,
})

export const dayofweek = datePart({
  name: 'dayofweek',
  doc: 'The day of the week, from 1 for Sunday to 7 for Saturday.',
  example: '5',
  read: (days) => weekdayOf(days + 1) + 1,
})

export const weekday = datePart({
  name: 'weekday',
  doc: 'The day of the week, from 0 for Monday to 6 for Sunday.',
  example: '3',
  read: weekdayOf,
})

export const isoWeekday = datePart({
  name: 'iso_weekday',
  doc: 'From 1 for Monday to 7.',
  read: (days) => weekdayOf(days) + 1,
})

export const weekofyear = datePart({
  name: 'weekofyear',
  doc: "The ISO week: weeks start on Monday, and the first holds the year's first Thursday.",
  example: '9',
  read: (days) => Math.ceil(dayOfYear(thursdayOfWeek(days)) / 7),
})

export const yearOfWeek = datePart({
  name: 'year_of_week',
  doc: 'The year that the ISO week belongs to.',
  read: (days) => civilFromDays(thursdayOfWeek(days)).year,
})

export const dayname = datePart({
  name: 'dayname',
  doc: 'The day of the week in three English letters.',
  example: 'Thu',
  returns: STRING,
  read: (days) => WEEKDAY_NAMES[weekdayOf(days)].slice(0, 3),
})

export const monthname = datePart({
  name: 'monthname',
  doc: 'The month in three English letters.',
  example: 'Feb',
  returns: STRING,
  read: (days) => MONTH_NAMES[civilFromDays(days).month - 1].slice(0, 3),
})

export const hour = timePart({
  name: 'hour',
  doc: 'The hour of a timestamp or time, from 0 to 23.',
  example: '13',
  read: (micros) => Math.floor(micros / MICROS_PER_HOUR),
})

export const minute = timePart({
  name: 'minute',
  doc: 'The minute of a timestamp or time.',
  example: '45',
  read: (micros) => Math.floor(micros / MICROS_PER_MINUTE) % 60,
})

export const second = timePart({
  name: 'second',
  doc: 'The whole seconds of a timestamp or time.',
  example: '30',
  read: (micros) => Math.floor(micros / MICROS_PER_SECOND) % 60,
})

export const secondWithFraction = timePart({
  name: 'second_with_fraction',
  doc: 'The seconds of a timestamp, with their fraction.',
  returns: decimalType(8, 6),
  read: (micros) => micros % MICROS_PER_MINUTE,
})

export const secondWithNanos = defineScalar({
  name: 'second_with_nanos',
  internal: true,
  doc: 'The seconds of a nanosecond timestamp, with their fraction.',
  examples: {},
  params: 'col',
  args: ['any'],
  returns: decimalType(11, 9),
  prepare(call) {
    const zone = zoneFor(call.args[0].type, call)
    return (nanos: Long) =>
      (microOfDay(toLocal(microsOfNanos(nanos), zone)) % MICROS_PER_MINUTE) * 1000 + nanoOfMicro(nanos)
  },
})
