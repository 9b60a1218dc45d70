import { IllegalArgumentException } from '../../data/errors/exceptions'
import { arrayType, isIntegral } from '../../data/types/data-types'
import type { CalendarIntervalValue } from '../../data/values/engine-values'
import { addLongs, divideLongs, type Long, multiplyLongs, subtractLongs } from '../../data/values/long'
import { MICROS_PER_DAY } from '../../semantics/time/calendar'
import { shiftTimestamp } from '../../semantics/time/shift-time'
import { dateInZone, sessionZone, startOfDay, UTC, type Zone } from '../../semantics/time/zones'
import { isDateOrTimestamp } from '../../semantics/type-rules/cast-rules'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { widerType } from '../../semantics/type-rules/common-type'
import { typeMismatch } from '../call-errors'
import { type CallSite, defineScalar } from '../definition'
import { checkedLength } from './collection-support'

/** Spark's guess at a month, for the direction of a step and the most elements that it may give. */
const MICROS_PER_SHORT_MONTH = 28 * MICROS_PER_DAY

function sequenceTypes(call: CallSite): ArgType[] {
  const types = call.args.map(({ type }) => type)
  const step = types.at(2)
  const byInterval = step?.kind.endsWith('interval')
  const common = widerType(byInterval ? types.slice(0, 2) : types, call.settings)
  if (
    common &&
    (step ? (byInterval ? isDateOrTimestamp : isIntegral)(common) : isIntegral(common) || isDateOrTimestamp(common))
  ) {
    return [{ castTo: common }, { castTo: common }, byInterval ? 'any' : { castTo: common }]
  }
  throw typeMismatch('SEQUENCE_WRONG_INPUT_TYPES', call, 'it needs integers, or dates or timestamps and an interval.')
}

function lengthOf(start: Long, stop: Long, step: Long): number {
  if (start === stop) return 1
  if (step === 0 || step > 0 !== start < stop) {
    throw new IllegalArgumentException(
      '_LEGACY_ERROR_TEMP_3243',
      'The step of sequence does not lead from its start to its stop.',
    )
  }
  return checkedLength('sequence', addLongs(divideLongs(subtractLongs(stop, start), step), 1))
}

function integers(start: Long, stop: Long, step: Long = start <= stop ? 1 : -1): Long[] {
  const values = new Array<Long>(lengthOf(start, stop, step))
  for (let i = 0, value = start; i < values.length; i++, value = addLongs(value, step)) values[i] = value
  return values
}

/** Each element is counted from the start, so that the 31st comes back after a short month. */
function instants(start: Long, stop: Long, [months, days, micros]: CalendarIntervalValue, zone: Zone): Long[] {
  if (months === 0 && days === 0) return integers(start, stop, micros)
  const roughStep = addLongs(
    addLongs(multiplyLongs(months, MICROS_PER_SHORT_MONTH), multiplyLongs(days, MICROS_PER_DAY)),
    micros,
  )
  // A change of the clocks can make room for one more.
  const most = lengthOf(start, stop, roughStep) + (start === stop ? 0 : 1)
  const values: Long[] = []
  for (let i = 0; i < most; i++) {
    const value = shiftTimestamp(start, i * months, i * days, multiplyLongs(i, micros), zone)
    if (roughStep > 0 ? value > stop : value < stop) break
    values.push(value)
  }
  return values
}

function stepReader({ args }: CallSite): (step: never) => CalendarIntervalValue {
  const kind = args.at(2)?.type.kind
  if (kind === 'year_month_interval') return (months: number) => [months, 0, 0]
  if (kind !== 'day_time_interval') return (interval: CalendarIntervalValue) => interval
  return (micros: Long) => {
    const days = Number(divideLongs(micros, MICROS_PER_DAY))
    return [0, days, subtractLongs(micros, multiplyLongs(days, MICROS_PER_DAY))]
  }
}

function dates(start: number, stop: number, step: CalendarIntervalValue, zone: Zone): Long[] {
  const [months, days, micros] = step
  if (months === 0 && days === 0) {
    throw new IllegalArgumentException(
      '_LEGACY_ERROR_TEMP_3242',
      'The step of a sequence of dates must be at least a day.',
    )
  }
  if (months === 0 && micros === 0) return integers(start, stop, days)
  return instants(startOfDay(start, zone), startOfDay(stop, zone), step, zone).map((instant) =>
    dateInZone(instant, zone),
  )
}

export const sequence = defineScalar({
  name: 'sequence',
  doc: 'The integers, dates or timestamps from `start` to `stop`, both included. The step is 1 or a day, up or down.',
  examples: {
    'sequence(5, 1, -2)': '[5, 3, 1]',
    "sequence(DATE'2024-01-31', DATE'2024-03-31', INTERVAL 1 MONTH)": '[2024-01-31, 2024-02-29, 2024-03-31]',
  },
  params: 'start, stop, step?',
  args: sequenceTypes,
  returns: ({ args }) => arrayType(args[0].type, false),
  prepare(call) {
    const { type } = call.args[0]
    if (isIntegral(type)) return integers
    const zone = type.kind === 'timestamp_ntz' ? UTC : sessionZone(call.settings)
    const [readStep, generate] = [stepReader(call), type.kind === 'date' ? dates : instants]
    return (start: never, stop: never, step?: never) =>
      generate(start, stop, step === undefined ? [0, start <= stop ? 1 : -1, 0] : readStep(step), zone)
  },
})
