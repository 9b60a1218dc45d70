/** The rules of Spark's type mapping that hold for every database. */
import { readSetting } from '../../conf/setting'
import { TIMESTAMP_TYPE } from '../../conf/settings/dialect-settings'
import * as types from '../../data/types/data-types'
import type { DataType } from '../../data/types/data-types'
import type { FormatOptions } from '../../records/format-options'

/** For a timestamp that is stored without a zone. */
export function wallClockType(options: FormatOptions): DataType {
  const prefersNtz = readSetting(options.settings, TIMESTAMP_TYPE) === 'TIMESTAMP_NTZ'
  return options.flag('preferTimestampNTZ', prefersNtz) ? types.TIMESTAMP_NTZ : types.TIMESTAMP
}

/** Past 38 digits, those after the point give way. */
export function boundedDecimal(precision: number, scale: number): DataType {
  const digits = Math.max(precision, scale)
  const excess = Math.max(0, digits - types.MAX_DECIMAL_PRECISION)
  return types.decimalType(digits - excess, Math.max(0, scale - excess))
}

export function boundedString(kind: 'char' | 'varchar', length: number): DataType {
  return { kind: 'string', bound: { kind, length } }
}
