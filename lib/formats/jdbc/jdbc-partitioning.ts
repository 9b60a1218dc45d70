import { AnalysisException, NumberFormatException } from '../../data/errors/exceptions'
import { isNumeric, isTimestamp, simpleString, type DataType } from '../../data/types/data-types'
import { fitsInt64, toLong, type Long } from '../../data/values/long'
import { formatDate, formatTimestamp, parseDate } from '../../semantics/time/iso-text'
import { parseTimestamp, parseTimestampNtz } from '../../semantics/time/iso-text'
import { sessionZone, toLocal, type Zone } from '../../semantics/time/zones'
import { nameKeyOf } from '../column-names'
import { requirementFailed, type Database } from './database'
import type { DatabaseColumn } from './jdbc-dialect'
import { splitPoints } from './strides'

const RANGE_OPTIONS = ['partitionColumn', 'lowerBound', 'upperBound', 'numPartitions']

export function checkRangeOptions({ options }: Database): void {
  const missing = RANGE_OPTIONS.filter((name) => options.text(name) === undefined)
  if (RANGE_OPTIONS.slice(0, 3).every((name) => missing.includes(name))) return
  if (missing.length > 0) {
    throw requirementFailed(`${RANGE_OPTIONS.join(', ')} go together, but ${missing.join(' and ')} is not given.`)
  }
  if (options.text('query') !== undefined) {
    throw requirementFailed("partitionColumn cannot go with query. Give the query as dbtable: '(SELECT …) AS q'.")
  }
}

/** The condition of each partition's query, or `null` for one partition. The bounds leave no row out. */
export function rangeConditions(
  { options, dialect, zone }: Database,
  columns: readonly DatabaseColumn[],
): (string | null)[] {
  const name = options.text('partitionColumn')
  if (name === undefined) return [null]
  const key = nameKeyOf(options.settings)
  const column = columns.find((other) => [other.name, dialect.quote(other.name)].map(key).includes(key(name)))
  if (!column) {
    const message = `The partitionColumn ${name} is not one of ${columns.map((other) => other.name).join(', ')}.`
    throw new AnalysisException('_LEGACY_ERROR_TEMP_1286', message)
  }
  const { type } = column
  if (!isNumeric(type) && !isTimestamp(type) && type.kind !== 'date') {
    const message = `The partitionColumn must be a number, a date or a timestamp, but ${name} is ${simpleString(type)}.`
    throw new AnalysisException('_LEGACY_ERROR_TEMP_1287', message)
  }
  const [lower, upper] = ['lowerBound', 'upperBound'].map((bound) =>
    boundOf(bound, options.text(bound)!, type, sessionZone(options.settings)),
  )
  const count = options.integer('numPartitions', 1)
  if (count <= 1 || lower === upper) return [null]
  if (lower > upper) throw requirementFailed('The lowerBound is greater than the upperBound.')
  const cuts = splitPoints(lower, upper, count).map(toLong)
  const points = (type.kind === 'timestamp' ? wallClockTimes(cuts, zone) : cuts).map((cut) => literalOf(cut, type))
  if (points.length === 0) return [null]
  const quoted = dialect.quote(column.name)
  return [
    `${quoted} < ${points[0]} or ${quoted} is null`,
    ...points.map((point, i) => `${quoted} >= ${point}${points[i + 1] ? ` AND ${quoted} < ${points[i + 1]}` : ''}`),
  ]
}

function boundOf(option: string, text: string, type: DataType, zone: Zone): bigint {
  if (isNumeric(type)) {
    if (/^[+-]?\d+$/.test(text) && fitsInt64(toLong(BigInt(text)))) return BigInt(text)
    throw new NumberFormatException('INVALID_OPTIONS', `The option ${option} must be a whole number, not '${text}'.`)
  }
  const value =
    type.kind === 'date'
      ? parseDate(text)
      : type.kind === 'timestamp'
        ? parseTimestamp(text, zone)
        : parseTimestampNtz(text, false)
  if (value === null) throw requirementFailed(`The option ${option} must be a ${simpleString(type)}, not '${text}'.`)
  return BigInt(value)
}

/** Where the clocks go back, a later instant may have an earlier time, and its range would repeat rows of another. */
function wallClockTimes(instants: readonly Long[], zone: Zone): Long[] {
  let latest: Long = -Infinity
  return instants.map((instant) => toLocal(instant, zone)).map((time) => (latest = time > latest ? time : latest))
}

/** Made from a number, so nothing that a user typed is in it. */
function literalOf(point: Long, type: DataType): string {
  if (isNumeric(type)) return String(point)
  if (type.kind === 'date') return `'${formatDate(Number(point))}'`
  return `'${formatTimestamp(point)}'`
}
