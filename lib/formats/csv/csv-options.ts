import { readSetting } from '../../conf/setting'
import { CSV_COLUMN_PRUNING } from '../../conf/settings/file-settings'
import { csvSyntaxOf, type CsvSyntax } from '../../records/csv/csv-syntax'
import { invalidOption, type FormatOptions } from '../../records/format-options'
import { textLayoutOf, type TextLayout } from '../../storage/lines/text-layout'

export interface CsvOptions extends CsvSyntax {
  readonly layout: TextLayout
  readonly header: boolean
  /** How many records come before the header, or before the data if there is none. */
  readonly skipRows: number
  readonly maxColumns: number
  readonly maxCharsPerColumn: number
  readonly prunesColumns: boolean
}

export function csvOptionsOf(options: FormatOptions, use: 'read' | 'write'): CsvOptions {
  const multiLine = options.flag('multiLine')
  const layout = textLayoutOf(options, multiLine)
  const skipRows = options.integer('skipRows', 0)
  if (skipRows < 0) throw invalidOption('skipRows', 'cannot be negative')
  const maxChars = options.integer('maxCharsPerColumn', -1)
  return {
    ...csvSyntaxOf(options, use),
    layout,
    header: options.flag('header'),
    skipRows,
    maxColumns: options.integer('maxColumns', 20480),
    maxCharsPerColumn: maxChars < 0 ? Infinity : maxChars,
    prunesColumns: options.flag('columnPruning', !multiLine && readSetting(options.settings, CSV_COLUMN_PRUNING)),
  }
}
