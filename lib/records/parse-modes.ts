/** What becomes of a CSV, JSON or XML record that does not fit its schema. */
import { readSetting } from '../conf/setting'
import { CORRUPT_RECORD_COLUMN } from '../conf/settings/file-settings'
import { AnalysisException } from '../data/errors/exceptions'
import { warnOnce } from '../data/errors/warnings'
import { simpleString, type StructType } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import type { FormatOptions } from './format-options'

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

/** Whether the user has said what becomes of malformed records, by a mode or by a column for them. */
export function expectsMalformed(options: FormatOptions, schema?: StructType): boolean {
  const corruptName = corruptColumnOption(options)
  const isAsked = MALFORMED_OPTION_NAMES.some((name) => options.text(name) !== undefined)
  return isAsked || (schema?.fields.some(({ name }) => name === corruptName) ?? false)
}

export function checkCorruptColumn({ fields }: StructType, options: FormatOptions): void {
  const column = fields.find(({ name }) => name === corruptColumnOption(options))
  if (!column || column.type.kind === 'string') return
  const message = `The column ${column.name} receives malformed records, so it must be a string, not ${simpleString(column.type)}.`
  throw new AnalysisException('INVALID_CORRUPT_RECORD_TYPE', message)
}

/** What is read of one text: `undefined` where nothing could be. `problem` says why it is malformed, if it is. */
export interface ParsedRecord {
  readonly value: Value | undefined
  readonly problem?: string
}
