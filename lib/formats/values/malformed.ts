/** What CSV and JSON do with a record that does not fit the schema. */
import { readSetting } from '../../conf/setting'
import { CORRUPT_RECORD_COLUMN } from '../../conf/settings/files'
import { AnalysisException, SparkException } from '../../data/errors'
import { simpleString, type StructType } from '../../data/types'
import { warnOnce } from '../../data/warnings'
import type { ReadSpec } from '../format'
import type { FormatOptions } from '../options'
import { failedRead } from '../read-errors'

const MODES = ['PERMISSIVE', 'DROPMALFORMED', 'FAILFAST'] as const
export type ParseMode = (typeof MODES)[number]

export const MALFORMED_OPTION_NAMES = ['mode', 'columnNameOfCorruptRecord']

export function parseModeOption(options: FormatOptions): ParseMode {
  const text = options.text('mode') ?? 'PERMISSIVE'
  const mode = MODES.find((known) => known === text.toUpperCase())
  if (!mode)
    warnOnce(`The option mode must be one of ${MODES.join(', ')}. As in Spark, '${text}' is taken for PERMISSIVE.`)
  return mode ?? 'PERMISSIVE'
}

export function corruptColumnOption(options: FormatOptions): string {
  return options.text('columnNameOfCorruptRecord') ?? readSetting(options.settings, CORRUPT_RECORD_COLUMN)
}

export function checkCorruptColumn({ fields }: StructType, options: FormatOptions): void {
  const column = fields.find(({ name }) => name === corruptColumnOption(options))
  if (!column || column.type.kind === 'string') return
  const message = `The column ${column.name} receives malformed records, so it must be a string, not ${simpleString(column.type)}.`
  throw new AnalysisException('INVALID_CORRUPT_RECORD_TYPE', message)
}

/** A record is judged by the columns that are read, so with no other column none would be malformed. */
export function checkNotOnlyCorruptColumn({ columns }: ReadSpec, options: FormatOptions): void {
  if (columns.length !== 1 || columns[0].name !== corruptColumnOption(options)) return
  const message = `A query cannot read only ${columns[0].name} from a file. Select other columns too, or cache() the frame first.`
  throw new AnalysisException('UNSUPPORTED_FEATURE.QUERY_ONLY_CORRUPT_RECORD_COLUMN', message)
}

export function excerpt(text: string): string {
  return JSON.stringify(text.length > 120 ? `${text.slice(0, 120)}…` : text)
}

/** The failure of FAILFAST. `problem` says what is wrong with the record. */
export function malformedRecord(path: string, line: number, problem: string): SparkException {
  const message = `line ${line} is malformed: ${problem}. With { mode: 'PERMISSIVE' } what does not fit is read as null.`
  return failedRead(
    'NO_HINT',
    path,
    message,
    new SparkException('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', message),
  )
}
