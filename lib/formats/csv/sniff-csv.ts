/** Looks at the first lines of a file for signs that the options misread it. The result stays Spark's; the user is told. */
import { excerpt } from '../../data/errors/excerpt'
import { warnOnce } from '../../data/errors/warnings'
import { isNumeric, type Field, type StructType } from '../../data/types/data-types'
import { lazy } from '../../host/index'
import { corruptColumnOption } from '../../records/parse-modes'
import type { ReadSpec } from '../format'
import { SAMPLED_FILES, sampleOf } from '../values/text-sample'
import type { FileStatus } from '../../storage/file-system'
import { DECIMAL_COMMAS, PADDING } from '../values/misread-causes'
import { topicsOf, type Topics } from '../values/misreadings'
import { headerOrderProblem, looseName, type FileProblem } from './csv-header'
import type { CsvOptions } from './csv-options'

type Records = readonly (readonly string[])[]

const csvParse = lazy<typeof import('csv-parse/sync')>(() => require('csv-parse/sync'))

const SAMPLE_LINES = 40
const DELIMITERS = new Map([
  [';', 'semicolons'],
  ['\t', 'tabs'],
  ['|', 'bars'],
  [',', 'commas'],
])
const DECIMAL_COMMA = /^[+-]?(\d+|\d{1,3}([.\s]\d{3})+),\d+$/
const GROUPED = /^[+-]?[1-9]\d{0,2}(,\d{3})+$/

export function warningOf(path: string, { cause, text }: FileProblem, topics: Topics): string {
  return topics(cause, `${path} ${text}.`)
}

export function warnOfMisreading(files: readonly FileStatus[], schema: StructType, csv: CsvOptions): void {
  const topics = topicsOf({ firstFile: files.at(0)?.path, schema }, csv.all)
  for (const file of files.slice(0, SAMPLED_FILES)) {
    const sample = sampleOf(file, csv.layout)
    if (sample === undefined) continue
    const [head, records] = firstRecords(sample, csv)
    const problem = layoutProblem(head, records, schema, csv) ?? valueProblem(records, schema, csv)
    if (problem) warnOnce(warningOf(file.path, problem, topics))
  }
}

/** Whether a file's fields are not where the schema has them, which is then the cause to warn of, not its values. */
export function isLaidOutOtherwise(
  file: FileStatus,
  spec: ReadSpec,
  csv: CsvOptions,
  warn: (message: string) => void,
): boolean {
  const sample = sampleOf(file, csv.layout, warn)
  if (sample === undefined) return true
  const problem = layoutProblem(...firstRecords(sample, csv), spec.schema, csv)
  if (problem) warn(warningOf(file.path, problem, topicsOf(spec, csv.all)))
  return problem !== undefined
}

function firstRecords(sample: string, csv: CsvOptions): [head: string, records: Records] {
  const head = sample.split(csv.all.text('lineSep') ?? /\r\n|\n|\r/, SAMPLE_LINES + csv.skipRows).join('\n')
  return [head, parse(head, csv.dialect.delimiter.toString(), csv)]
}

function because(cause: string, text: string | undefined): FileProblem | undefined {
  return text === undefined ? undefined : { cause, text }
}

function layoutProblem(head: string, records: Records, schema: StructType, csv: CsvOptions): FileProblem | undefined {
  if (records.length === 0) return undefined
  const stored = schema.fields.filter(({ name }) => name !== corruptColumnOption(csv.all))
  return (
    because('delimiter', delimiterProblem(head, records, csv)) ??
    because('title', titleProblem(records, schema, csv)) ??
    (csv.header
      ? headerOrderProblem(records[0], stored, csv.all)
      : because('header', unreadHeaderProblem(records, stored, csv)))
  )
}

function valueProblem(records: Records, schema: StructType, csv: CsvOptions): FileProblem | undefined {
  return (
    because(DECIMAL_COMMAS.name, decimalCommaProblem(records, schema, csv)) ??
    because(PADDING.name, paddingProblem(records, schema, csv))
  )
}

/** As the standard reads it, which is how the file's writer most likely meant it. */
function parse(text: string, delimiter: string, { dialect, skipRows }: CsvOptions): Records {
  const quote = String.fromCharCode(dialect.quote)
  const comment = dialect.comment < 0 ? null : String.fromCharCode(dialect.comment)
  const leniency = {
    relax_quotes: true,
    relax_column_count: true,
    skip_empty_lines: true,
    skip_records_with_error: true,
  }
  const records: Records = csvParse().parse(text, {
    delimiter,
    quote,
    escape: quote,
    comment,
    comment_no_infix: true,
    ...leniency,
  })
  return records.filter((fields) => fields.length > 1 || fields[0].trim() !== '').slice(skipRows)
}

/** The number of fields that most records have, or 0 if they do not agree. */
function usualWidth(records: Records): number {
  const widths = records.map(({ length }) => length).sort((a, b) => a - b)
  const median = widths[widths.length >> 1] ?? 0
  return widths.filter((width) => width === median).length >= 0.6 * widths.length ? median : 0
}

function delimiterProblem(head: string, records: Records, csv: CsvOptions): string | undefined {
  const current = csv.dialect.delimiter.toString()
  const declared = /^"?sep=(.)"?\n/.exec(head)?.[1]
  if (declared && csv.skipRows === 0) {
    return `starts with a line that names its delimiter for Excel. Read it with { sep: ${quoted(declared)}, skipRows: 1 }`
  }
  if (records[0].length > 1 && csv.header) return undefined
  for (const [delimiter, name] of DELIMITERS) {
    if (delimiter === current || !head.includes(delimiter)) continue
    const others = parse(head, delimiter, csv)
    const width = usualWidth(others)
    // Decimal commas split the records of a file with semicolons too, but into fewer fields.
    if (width > Math.max(1, usualWidth(records)) && (width > records[0].length || records[0].length === 1)) {
      return `seems to be separated by ${name}, so its columns are not told apart. Read it with { sep: ${quoted(delimiter)} }`
    }
  }
  return undefined
}

function titleProblem(records: Records, schema: StructType, csv: CsvOptions): string | undefined {
  const filled = (fields: readonly string[]): number => fields.filter((text) => text.trim() !== '').length
  const width = usualWidth(records.slice(1))
  const titles = records.findIndex((fields) => fields.length === width && filled(fields) > Math.max(1, width / 2))
  const isShort = records[0].length < width
  if (titles <= 0 || !(isShort || (csv.header && filled(records[0]) <= Math.max(1, width / 3) && width > 2)))
    return undefined
  if ((isShort && filled(records[0]) > 2) || (!csv.header && schema.fields.length >= width)) return undefined
  const lines = titles === 1 ? 'a line' : `${titles} lines`
  return `seems to have ${lines} of title above its table, from which the columns are taken. Read it with { skipRows: ${csv.skipRows + titles} }`
}

function unreadHeaderProblem([first, second]: Records, schema: readonly Field[], csv: CsvOptions): string | undefined {
  if (csv.all.text('header') !== undefined || second === undefined) return undefined
  const names = new Set(first.map(looseName))
  const named = schema.filter(({ name }) => names.has(looseName(name)))
  const typed = schema.flatMap(({ type }, i) => (type.kind === 'string' || type.kind === 'boolean' ? [] : [i]))
  const isLabel = (i: number): boolean => /^\p{L}/u.test(first[i] ?? '') && /^\W?\d/.test(second[i] ?? '')
  const hasLabels = new Set(typed.map((i) => first[i])).size > 1 && typed.every(isLabel)
  if (named.length <= schema.length / 2 && !hasLabels) return undefined
  return 'starts with a header, which is read as a row. Read it with { header: true }'
}

function decimalCommaProblem(records: Records, schema: StructType, csv: CsvOptions): string | undefined {
  if (csv.all.text('locale') !== undefined) return undefined
  const rows = records.slice(Number(csv.header))
  const column = schema.fields.find(({ type }, i) => {
    const texts = rows.map((fields) => fields[i]?.trim() ?? '').filter((text) => text !== '' && text !== csv.nullValue)
    const meantAsNumber = isNumeric(type) || csv.all.flag('inferSchema')
    const numeric = texts.every((text) => DECIMAL_COMMA.test(text) || /^[+-]?[\d.]+$/.test(text))
    return meantAsNumber && numeric && texts.some((text) => DECIMAL_COMMA.test(text) && !GROUPED.test(text))
  })
  const advice = "Give the column a decimal type in a schema, and read it with { locale: 'de-DE' }"
  return column && `has decimal commas in the column ${column.name}, which are not read as such. ${advice}`
}

function paddingProblem(records: Records, schema: StructType, { all, header }: CsvOptions): string | undefined {
  const padded = records.filter((fields) => fields.length > 1 && fields.slice(1).some((text) => /^ \S/.test(text)))
  const isHabit = records.length > 1 && padded.length === records.length
  if (all.text('ignoreLeadingWhiteSpace') === undefined && isHabit) {
    return 'has a space after its delimiters, which is read as part of each name and value. Read it with { ignoreLeadingWhiteSpace: true }'
  }
  const name = header ? records.at(0)?.find((text) => /\S +$/.test(text)) : undefined
  if (
    name === undefined ||
    all.text('ignoreTrailingWhiteSpace') !== undefined ||
    !schema.fields.some((field) => field.name === name)
  )
    return undefined
  return `has spaces after the names in its header, which are kept, as in ${excerpt(name)}. Read it with { ignoreTrailingWhiteSpace: true }`
}

function quoted(delimiter: string): string {
  return `'${delimiter.replace('\t', '\\t')}'`
}
