import type { DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { type Batch, rowsOf } from '../../data/vectors/vector'
import { textFormatter } from '../../records/format-field'
import { FormatOptions } from '../../records/format-options'
import { jsonWriter } from '../../records/json/json-value-writer'
import type { DataFrame } from '../../sql/dataframe/dataframe'
import { showText } from '../../sql/dataframe/show'

/** Gives a result in pieces, so that a slow reader holds the query back. `maxRows` is what `--max-rows` gave. */
type Output = (frame: DataFrame, maxRows?: number) => Iterable<string>

const TABLE_ROWS = 100
/** Spark's own patterns stop at milliseconds. */
const LOSSLESS = {
  ignorenullfields: 'false',
  timestampformat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
  timestampntzformat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
}

export const OUTPUTS: Readonly<Record<string, Output>> = {
  table: (frame, maxRows) => table(frame, maxRows, false),
  vertical: (frame, maxRows) => table(frame, maxRows, true),
  csv: (frame, maxRows) => delimited(frame, maxRows, ','),
  tsv: (frame, maxRows) => delimited(frame, maxRows, '\t'),
  json: jsonArray,
  *jsonl(frame, maxRows) {
    for (const records of jsonRecords(frame, maxRows)) yield `${records.join('\n')}\n`
  },
}

function table(frame: DataFrame, rows = TABLE_ROWS, vertical: boolean): string[] {
  const batches = frame.backend.collect(frame.limited(rows + 1), 'show')
  const text = showText(frame.plainSchema, batches, { rows, truncate: 0, vertical }, frame.sparkSession.settings)
  return [text.endsWith('\n') ? text : `${text}\n`]
}

function* batchesOf(frame: DataFrame, maxRows?: number): Iterable<Batch> {
  for (const batch of frame.backend.iterate(maxRows === undefined ? frame.plan : frame.limited(maxRows)))
    if (batch.length > 0) yield batch
}

function optionsOf(frame: DataFrame): FormatOptions {
  return new FormatOptions(LOSSLESS, frame.sparkSession.settings)
}

/** RFC 4180, which Spark's CSV is not: that trims blanks, escapes with backslashes and drops a row of one null. */
function* delimited(frame: DataFrame, maxRows: number | undefined, separator: string): Iterable<string> {
  const special = new RegExp(`^$|[${separator}"\r\n]`)
  const field = (text: string): string => (special.test(text) ? `"${text.replaceAll('"', '""')}"` : text)
  const formats = frame.plainSchema.fields.map(({ type }) => cellText(type, optionsOf(frame)))
  const line = (row: readonly Value[]): string =>
    `${row.map((value, i) => (value === null ? '' : field(formats[i](value)))).join(separator)}\n`
  // The header waits for the first rows, so that a query that fails prints nothing.
  let header = `${frame.columns.map(field).join(separator)}\n`
  for (const batch of batchesOf(frame, maxRows)) {
    yield header + rowsOf(batch).map(line).join('')
    header = ''
  }
  yield header
}

function cellText(type: DataType, options: FormatOptions): (value: Value) => string {
  if (type.kind === 'binary') return (bytes) => Buffer.from(bytes as Uint8Array).toString('base64')
  const isNested = type.kind === 'array' || type.kind === 'map' || type.kind === 'struct'
  return isNested ? jsonWriter(type, options) : textFormatter(type, options)
}

function* jsonRecords(frame: DataFrame, maxRows?: number): Iterable<string[]> {
  const recordOf = jsonWriter(frame.plainSchema, optionsOf(frame))
  for (const batch of batchesOf(frame, maxRows)) yield rowsOf(batch).map(recordOf)
}

function* jsonArray(frame: DataFrame, maxRows?: number): Iterable<string> {
  let isFirst = true
  for (const records of jsonRecords(frame, maxRows)) {
    yield `${isFirst ? '[' : ','}\n${records.join(',\n')}`
    isFirst = false
  }
  yield isFirst ? '[]\n' : '\n]\n'
}
