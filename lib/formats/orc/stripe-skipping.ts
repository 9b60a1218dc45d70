import type { Message } from '../../data/bytes/protobuf'
import { isIntegral, sameType, type DataType } from '../../data/types/data-types'
import { parseDecimal, rescale } from '../../data/values/decimal-math'
import type { Value } from '../../data/values/engine-values'
import { multiplyLongs, type Long } from '../../data/values/long'
import { Bytes } from '../../host/index'
import { compareBytes, comparatorOf } from '../../semantics/ordering/comparators'
import { UNKNOWN, type Summary } from '../column-bounds'
import { FIRST_GREGORIAN_DAY } from '../parquet/julian-rebase'
import { BOUNDS, STATISTICS, TOTALS } from './orc-metadata'
import type { OrcColumn } from './orc-schema'

/** No zone is as far as a day from Greenwich. */
const MILLIS_PER_DAY = 86_400_000
const WIDTHS = ['byte', 'short', 'int', 'long']

/** What a stripe's statistics tell of a column that is read as `type`. */
export function summaryOf(
  column: OrcColumn | undefined,
  type: DataType,
  stripe: readonly Message[] | undefined,
  isJulian: boolean,
): Summary {
  if (!column) return { mayHaveNulls: true, mayHaveValues: false }
  const statistics = stripe?.at(column.id)
  const stored = column.leafType
  if (!statistics || !stored) return UNKNOWN
  // Any other conversion may make nulls, or change the order.
  const widens = isIntegral(stored) && WIDTHS.indexOf(type.kind) > WIDTHS.indexOf(stored.kind)
  if (!sameType(stored, type) && !widens) return UNKNOWN
  return {
    mayHaveNulls: !statistics.has(STATISTICS.hasNull) || statistics.count(STATISTICS.hasNull) > 0,
    mayHaveValues: !statistics.has(STATISTICS.values) || statistics.count(STATISTICS.values) > 0,
    locate: locator(statistics, column, type, isJulian),
  }
}

function locator(statistics: Message, column: OrcColumn, type: DataType, isJulian: boolean): Summary['locate'] {
  if (type.kind === 'string') {
    const bounds = statistics.messages(STATISTICS.strings).at(-1)
    const least = bounds?.bytes(BOUNDS.least) ?? bounds?.bytes(TOTALS.below)
    const greatest = bounds?.bytes(BOUNDS.greatest) ?? bounds?.bytes(TOTALS.above)
    if (!least || !greatest) return undefined
    return (value) => {
      const bytes = Bytes.from(value as string)
      return [compareBytes(bytes, least), compareBytes(bytes, greatest)]
    }
  }
  const [least, greatest] = boundsOf(statistics, column, type, isJulian)
  if (least === undefined || greatest === undefined || Number.isNaN(least)) return undefined
  const compare = comparatorOf(type)
  return (value) => [compare(value, least), compare(value, greatest)]
}

function pairOf<T>(statistics: Message, group: number, read: (bounds: Message, field: number) => T): (T | undefined)[] {
  const bounds = statistics.messages(group).at(-1)
  const fields =
    group === STATISTICS.timestamps ? [BOUNDS.leastLocal, BOUNDS.greatestLocal] : [BOUNDS.least, BOUNDS.greatest]
  return fields.map((field) => bounds && read(bounds, field))
}

function boundsOf(statistics: Message, { kind }: OrcColumn, type: DataType, isJulian: boolean): (Value | undefined)[] {
  const integers = (group: number): (Long | undefined)[] => pairOf(statistics, group, (one, field) => one.signed(field))
  const firstDay = isJulian ? FIRST_GREGORIAN_DAY : -Infinity
  if (type.kind === 'decimal') {
    return pairOf(statistics, STATISTICS.decimals, (bounds, field) => {
      const text = String(bounds.bytes(field))
      const value = /^[-\d.]{1,80}$/.test(text) ? parseDecimal(text) : undefined
      return value && rescale(value.unscaled, value.scale, type.scale)
    })
  }
  if (kind === 'float' || kind === 'double') {
    const [least] = pairOf(statistics, STATISTICS.doubles, (bounds, field) => bounds.bytes(field))
    // Statistics may leave out NaN, which SQL puts above everything.
    return least?.length === 8 ? [least.readDoubleLE(), NaN] : []
  }
  if (kind === 'date') {
    const days = integers(STATISTICS.dates)
    return Number(days[0]) >= firstDay ? days : []
  }
  if (type.kind !== 'timestamp') return integers(STATISTICS.integers)
  const [least, greatest] = integers(STATISTICS.timestamps).map(Number)
  const millis = [least - MILLIS_PER_DAY, greatest + MILLIS_PER_DAY]
  const usable = millis.every(Number.isSafeInteger) && millis[0] >= firstDay * MILLIS_PER_DAY
  return usable ? millis.map((bound) => multiplyLongs(bound, 1000)) : []
}
