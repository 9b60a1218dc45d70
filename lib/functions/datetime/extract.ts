import { AnalysisException } from '../../data/errors/exceptions'
import { BYTE, decimalType, DOUBLE, INT, sqlString, STRING, type DataType } from '../../data/types/data-types'
import type { CalendarIntervalValue } from '../../data/values/engine-values'
import { divideLongs, remainderOfLongs, type Long } from '../../data/values/long'
import { literal } from '../../plan/expression'
import { someExpr } from '../../plan/expression-tree'
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE } from '../../semantics/time/calendar'
import { fieldsOf } from '../../semantics/time/interval-text'
import { defineRewrite, defineScalar } from '../definition'

/** For each function that reads a field, the names of that field. */
const SPELLINGS = {
  year: 'YEAR Y YEARS YR YRS',
  year_of_week: 'YEAROFWEEK',
  quarter: 'QUARTER QTR',
  month: 'MONTH MON MONS MONTHS',
  weekofyear: 'WEEK W WEEKS',
  day: 'DAY D DAYS',
  dayofweek: 'DAYOFWEEK DOW',
  iso_weekday: 'DAYOFWEEK_ISO DOW_ISO',
  dayofyear: 'DOY',
  hour: 'HOUR H HOURS HR HRS',
  minute: 'MINUTE M MIN MINS MINUTES',
  second: 'SECOND S SEC SECONDS SECS',
}

function fieldsOfType(type: DataType): readonly string[] {
  if (type.kind === 'year_month_interval' || type.kind === 'day_time_interval') return fieldsOf(type)
  if (type.kind === 'calendar_interval') return Object.keys(INTERVAL_FIELDS)
  return type.kind === 'time' ? ['hour', 'minute', 'second'] : Object.keys(SPELLINGS)
}

export const extract = defineRewrite({
  name: 'extract',
  aliases: ['date_part', 'datepart'],
  doc: 'A field of a date, time, timestamp or interval: YEAR, YEAROFWEEK, QUARTER, MONTH, WEEK, DAY, DOW, DOW_ISO, DOY, HOUR, MINUTE or SECOND.',
  examples: { "extract(WEEK FROM DATE '2021-01-03')": '53', "date_part('min', INTERVAL '3:25' HOUR TO MINUTE)": '25' },
  params: 'field, source',
  args({ name, args: [field] }) {
    if (!someExpr(field, ({ kind }) => kind === 'Attribute')) return [STRING, 'any']
    throw new AnalysisException('NON_FOLDABLE_ARGUMENT', `The field of ${name} must be a constant.`)
  },
  constants: [0],
  display: ([field, source], { name }) => `${name}(${field}${name === 'date_part' ? ',' : ' FROM'} ${source})`,
  rewrite(call, build) {
    const [written, source] = call.args
    if (written.kind !== 'Literal' || written.value === null) return literal(null, DOUBLE)
    const word = String(written.value).toUpperCase()
    const field = Object.entries(SPELLINGS).find(([, names]) => names.split(' ').includes(word))?.[0]
    if (field === undefined || !fieldsOfType(source.type).includes(field)) {
      throw new AnalysisException('INVALID_EXTRACT_FIELD', `A value of ${sqlString(source.type)} has no field ${word}.`)
    }
    if (source.type.kind.endsWith('interval')) return build.call('interval_field', literal(field, STRING), source)
    if (field !== 'second') return build.call(field, source)
    if (source.type.kind === 'nano_timestamp') return build.call('second_with_nanos', source)
    return build.call(source.type.kind === 'time' ? 'second_of_time' : 'second_with_fraction', source)
  },
})

type IntervalField = readonly [type: DataType, read: (interval: CalendarIntervalValue) => Long]

const INTERVAL_FIELDS: Readonly<Record<string, IntervalField>> = {
  year: [INT, ([months]) => divideLongs(months, 12)],
  month: [BYTE, ([months]) => remainderOfLongs(months, 12)],
  day: [INT, ([, days, micros]) => days + Number(divideLongs(micros, MICROS_PER_DAY))],
  hour: [BYTE, ([, , micros]) => remainderOfLongs(divideLongs(micros, MICROS_PER_HOUR), 24)],
  minute: [BYTE, ([, , micros]) => remainderOfLongs(divideLongs(micros, MICROS_PER_MINUTE), 60)],
  second: [decimalType(8, 6), ([, , micros]) => remainderOfLongs(micros, MICROS_PER_MINUTE)],
}

export const intervalField = defineScalar({
  name: 'interval_field',
  internal: true,
  doc: 'One field of an interval.',
  examples: {},
  params: 'field, interval',
  args: [STRING, 'any'],
  bind: ({ args: [field] }) => (field.kind === 'Literal' ? String(field.value) : ''),
  returns: ({ bound }) => INTERVAL_FIELDS[bound][0],
  prepare({ args: [, { type }], bound }) {
    const [, read] = INTERVAL_FIELDS[bound]
    if (type.kind === 'calendar_interval') return (_: string, interval: CalendarIntervalValue) => read(interval)
    if (type.kind === 'year_month_interval') return (_: string, months: number) => read([months, 0, 0])
    return (_: string, micros: Long) => read([0, 0, micros])
  },
})
