/** The functions of the TIME type. They have no examples, because the type is off until a setting allows it. */
import { DateTimeException } from '../../data/errors/exceptions'
import { decimalType, INT, isFloating, LONG, STRING, TIME, type DataType } from '../../data/types/data-types'
import { rescale } from '../../data/values/decimal-math'
import type { Long } from '../../data/values/long'
import { MICROS_PER_DAY, MICROS_PER_SECOND, NANOS_PER_SECOND } from '../../semantics/time/calendar'
import { requireTimeType } from '../../semantics/time/session-time'
import { invalidParameter } from '../call-errors'
import { defineScalar, type CallSite, type ScalarFunction } from '../definition'
import { checkField } from './datetime-support'

const SHARED = { examples: {}, nullable: true, bind: ({ settings }: CallSite) => void requireTimeType(settings) }

export const makeTime = defineScalar({
  ...SHARED,
  name: 'make_time',
  doc: 'The time of day with this hour, minute and second.',
  params: 'hour, minute, second',
  args: [INT, INT, decimalType(16, 6)],
  returns: TIME,
  evaluate(hour: number, minute: number, micros: Long) {
    checkField('hour', hour, 0, 23)
    checkField('minute', minute, 0, 59)
    checkField('second', Math.floor(Number(micros) / MICROS_PER_SECOND), 0, 59)
    return (hour * 3600 + minute * 60) * NANOS_PER_SECOND + Number(micros) * 1000
  },
})

function precisionOf({ args: [{ type }] }: CallSite): number {
  return type.kind === 'time' ? type.precision : TIME.precision
}

export const secondOfTime = defineScalar({
  ...SHARED,
  name: 'second_of_time',
  internal: true,
  doc: 'The seconds of a time of day, with as many decimals as its type has.',
  params: 'col',
  args: ['anyTime'],
  returns: (call) => decimalType(2 + precisionOf(call), precisionOf(call)),
  prepare(call) {
    const step = 10 ** (9 - precisionOf(call))
    return (nanos: number) => Math.floor((nanos % (60 * NANOS_PER_SECOND)) / step)
  },
})

const UNIT_NANOS = new Map(
  Object.entries({ HOUR: 3600e9, MINUTE: 60e9, SECOND: 1e9, MILLISECOND: 1e6, MICROSECOND: 1e3 }),
)

function nanosPer(unit: string, functionName: string): number {
  const nanos = UNIT_NANOS.get(unit.toUpperCase())
  if (nanos) return nanos
  throw invalidParameter(
    'TIME_UNIT',
    functionName,
    `the unit is one of ${[...UNIT_NANOS.keys()].join(', ')}, not '${unit}'.`,
  )
}

export const timeDiff = defineScalar({
  ...SHARED,
  name: 'time_diff',
  doc: 'The whole units from one time of day to another. A unit is one of HOUR to MICROSECOND.',
  params: 'unit, start, end',
  args: [STRING, 'anyTime'],
  returns: LONG,
  evaluate: (unit: string, start: number, end: number) => Math.trunc((end - start) / nanosPer(unit, 'time_diff')) + 0,
})

export const timeTrunc = defineScalar({
  ...SHARED,
  name: 'time_trunc',
  doc: 'A time of day rounded down to a unit, from HOUR to MICROSECOND.',
  params: 'unit, time',
  args: [STRING, 'anyTime'],
  returns: ({ args }) => args[1].type,
  evaluate: (unit: string, nanos: number) => nanos - (nanos % nanosPer(unit, 'time_trunc')),
})

function sinceMidnight(name: string, unit: string, returns: DataType, nanosPerCount: number): ScalarFunction {
  return defineScalar({
    ...SHARED,
    name,
    doc: `The ${unit} from midnight to a time of day.`,
    params: 'col',
    args: ['anyTime'],
    strictArgs: true,
    returns,
    evaluate: (nanos: number) => Math.floor(nanos / nanosPerCount),
  })
}

export const timeToSeconds = sinceMidnight('time_to_seconds', 'seconds', decimalType(14, 6), 1e3)
export const timeToMillis = sinceMidnight('time_to_millis', 'milliseconds', LONG, 1e6)
export const timeToMicros = sinceMidnight('time_to_micros', 'microseconds', LONG, 1e3)

/** One unit is 10^`digits` microseconds. */
function afterMidnight(name: string, unit: string, digits: number): ScalarFunction {
  return defineScalar({
    ...SHARED,
    name,
    doc: `The time of day that is a number of ${unit} after midnight.`,
    params: 'col',
    args: [unit === 'seconds' ? 'numeric' : 'integral'],
    strictArgs: true,
    returns: TIME,
    prepare({ args: [{ type }] }) {
      const scale = type.kind === 'decimal' ? type.scale : 0
      return (count: Long) => {
        const micros = isFloating(type)
          ? Math.trunc(Number(count) * 10 ** digits)
          : rescale(count, scale, digits, 'down')
        if (micros >= 0 && micros < MICROS_PER_DAY) return Number(micros) * 1000 + 0
        throw new DateTimeException(
          'DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION',
          `${name} was given more ${unit} than a day has, or a negative number.`,
        )
      }
    },
  })
}

export const timeFromSeconds = afterMidnight('time_from_seconds', 'seconds', 6)
export const timeFromMillis = afterMidnight('time_from_millis', 'milliseconds', 3)
export const timeFromMicros = afterMidnight('time_from_micros', 'microseconds', 0)
