import type { Settings } from '../../conf/setting'
import { TIMESTAMP, TIMESTAMP_NTZ, type DataType } from '../../data/types'
import { sessionZone, zoneOf, type Zone } from '../../functions/datetime/zones'
import type { FormatOptions } from '../options'

export function zoneOption(options: FormatOptions): Zone {
  const id = options.text('timeZone')
  return id === undefined ? sessionZone(options.settings) : zoneOf(id)
}

/** What inference makes of a timestamp that names no zone. */
export function defaultTimestampType(settings: Settings): DataType {
  return settings['spark.sql.timestampType']?.toUpperCase() === 'TIMESTAMP_NTZ' ? TIMESTAMP_NTZ : TIMESTAMP
}
