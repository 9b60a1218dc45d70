/** Spark 2 and Hive counted days before 15 October 1582 in the Julian calendar. */
import { readSetting } from '../../conf/setting'
import { PARQUET_DATETIME_REBASE, PARQUET_INT96_REBASE } from '../../conf/settings/file-settings'
import { SparkUpgradeException } from '../../data/errors/exceptions'
import type { FormatOptions } from '../../records/format-options'
import { daysFromCivil } from '../../semantics/time/calendar'
import { SPARK_VERSION_KEY, keyValue, type FileMetaData } from './parquet-metadata'

export const FIRST_GREGORIAN_DAY = -141_427

/** Turns a stored day before `FIRST_GREGORIAN_DAY` into the Gregorian day of the same name. */
export type Rebase = (days: number) => number

const MODES = ['CORRECTED', 'LEGACY', 'EXCEPTION'] as const

export function checkRebaseOptions(options: FormatOptions): void {
  for (const option of ['datetimeRebaseMode', 'int96RebaseMode']) options.choice(option, MODES, 'CORRECTED')
}

/** `undefined` when the file's days are Gregorian throughout. */
export function rebaseOf(metadata: FileMetaData, int96: boolean, options: FormatOptions): Rebase | undefined {
  const option = int96 ? 'int96RebaseMode' : 'datetimeRebaseMode'
  const fallback = readSetting(options.settings, int96 ? PARQUET_INT96_REBASE : PARQUET_DATETIME_REBASE)
  const mode = options.choice(option, MODES, fallback)
  const version = keyValue(metadata, SPARK_VERSION_KEY)
  if (version !== undefined) {
    const marked = keyValue(metadata, `org.apache.spark.legacy${int96 ? 'INT96' : 'DateTime'}`) !== undefined
    return marked || version < (int96 ? '3.1.0' : '3.0.0') ? fromJulian : undefined
  }
  if (mode !== 'EXCEPTION') return mode === 'LEGACY' ? fromJulian : undefined
  return () => {
    const message = `A date before 1582 may be Julian or Gregorian. Set the option ${option} to LEGACY or CORRECTED.`
    throw new SparkUpgradeException('INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME', message)
  }
}

export function fromJulian(days: number): number {
  // Years are counted from 1 March of the year 0, so that the leap day ends each cycle of four.
  const sinceMarch = days + 719_470
  const year = Math.floor((4 * sinceMarch + 3) / 1461)
  return daysFromCivil(year, 3, 1) + sinceMarch - Math.floor((1461 * year) / 4)
}
