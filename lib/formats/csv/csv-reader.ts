import { excerpt } from '../../data/errors/excerpt'
import { simpleString, type Field } from '../../data/types/data-types'
import type { Batch } from '../../data/vectors/vector'
import { vectorOf } from '../../data/vectors/vector-from-values'
import { takeBatch } from '../../data/vectors/vector-kernels'
import type { FormatOptions } from '../../records/format-options'
import { corruptColumnOption, expectsMalformed, parseModeOption } from '../../records/parse-modes'
import { nameKeyOf } from '../column-names'
import { constantVector } from '../constant-vector'
import type { ReadSpec, SplitReader } from '../format'
import { failedRead } from '../../storage/read-errors'
import { malformedRecord } from '../values/malformed'
import { columnBuilder, fieldText } from './csv-columns'
import { csvOptionsOf } from './csv-options'
import { SplitRecords, type Header } from './csv-records'
import { Tokenizer } from './csv-tokenizer'

/** What is wrong with each malformed record of a run, by its number. It is put into words only if it is shown. */
type Problems = Map<number, () => string>

export function openCsvReader(spec: ReadSpec, options: FormatOptions): SplitReader {
  const csv = csvOptionsOf(options, 'read')
  const mode = parseModeOption(options)
  const corruptName = corruptColumnOption(options)
  const isData = ({ name }: Field): boolean => name !== corruptName
  const stored = spec.schema.fields.filter(isData)
  const wanted = spec.columns.filter(isData)
  const corrupt = spec.columns.findIndex((column) => !isData(column))
  const builders = wanted.map(({ type }) => columnBuilder(type, csv))
  // As in Spark, a query that reads only some columns does not notice fields too many or too few.
  const countsFields = !csv.prunesColumns || wanted.length === stored.length
  const positions = new Map(stored.map(({ name }, i) => [name, i]))
  const fields = wanted.map(({ name }) => positions.get(name)!)
  const isExpected = expectsMalformed(options, spec.schema)
  const dropsSilently = countsFields && !isExpected
  const noText = corrupt < 0 ? undefined : constantVector(spec.columns[corrupt].type, null)

  function problemsOf(run: Tokenizer): Problems {
    const problems: Problems = new Map()
    for (let row = 0; countsFields && row < run.count; row++) {
      const count = run.fieldCounts[row]
      if (count !== stored.length)
        problems.set(row, () => `it has ${count} fields where the schema has ${stored.length}`)
    }
    return problems
  }

  function batchOf(run: Tokenizer, records: SplitRecords, path: string): Batch {
    const problems = problemsOf(run)
    const columns = builders.map((build, slot) =>
      build(run, slot, (row) => {
        const { name, type } = wanted[slot]
        problems.set(
          row,
          () => `${excerpt(fieldText(run, row, slot, csv)!)} in the column ${name} is not ${simpleString(type)}`,
        )
      }),
    )
    if (mode === 'FAILFAST' && problems.size > 0) {
      const first = Math.min(...problems.keys())
      throw malformedRecord(path, records.lineOf(first), problems.get(first)!())
    }
    if (noText) {
      const texts =
        problems.size > 0 && rowNumbers(run.count).map((row) => (problems.has(row) ? run.textOf(row) : null))
      columns.splice(corrupt, 0, texts ? vectorOf(spec.columns[corrupt].type, texts) : noText(run.count))
    }
    const batch = { length: run.count, columns }
    if (mode !== 'DROPMALFORMED' || problems.size === 0) return batch
    return takeBatch(batch, Int32Array.from(rowNumbers(run.count).filter((row) => !problems.has(row))))
  }

  return function* (split, task) {
    const { path } = split.file
    const tokenizer = new Tokenizer(csv.dialect)
    tokenizer.select(fields, countsFields)
    const records = new SplitRecords(split, csv, tokenizer, (message) => task.warn(message), isExpected)
    const enforced = options.flag('enforceSchema', true)
    const onHeader = (header: Header): void =>
      checkHeader(header, stored, countsFields ? undefined : fields, path, options)
    for (const run of records.dataRuns(enforced ? undefined : onHeader)) {
      if (dropsSilently && hasStrayFields(run, stored.length)) {
        task.warn(
          `${path} has records with more than ${stored.length} fields, and the rest of each is dropped. Read it with { mode: 'FAILFAST' } to find them, or give a schema with more columns.`,
        )
      }
      if (dropsSilently && endsEarly(run, stored.length)) {
        const problem = `its last line has ${run.fieldCounts[run.count - 1]} of ${stored.length} fields, and no line ending`
        task.warn(`${path} looks cut short: ${problem}. Read it with { mode: 'FAILFAST' } to make that an error.`)
      }
      yield batchOf(run, records, path)
    }
    task.count('bytesRead', split.length)
  }
}

/** Whether a few records are too wide. If most are, or there are misplaced quotes or NULs, the cause has a warning of its own. */
function hasStrayFields(run: Tokenizer, width: number): boolean {
  const { fieldCounts, count, irregular } = run
  let wide = 0
  let last = 0
  for (let row = 0; row < count; row++) {
    if (fieldCounts[row] <= width) continue
    wide++
    last = row
  }
  return wide > 0 && wide <= count / 2 && width > 1 && irregular.size === 0 && !/ "|\0/.test(run.textOf(last))
}

/** Whether the file stops in a short record that follows a full one. It may be truncated, or only ragged. */
function endsEarly(run: Tokenizer, width: number): boolean {
  const { fieldCounts, count, irregular } = run
  const last = count - 1
  const followsFull = last === 0 || fieldCounts[last - 1] === width
  return run.endsFile(last) && fieldCounts[last] < width && followsFull && irregular.size === 0
}

function rowNumbers(length: number): number[] {
  return Array.from({ length }, (_, row) => row)
}

/** Compares the header with the schema: all of it, or only at `positions`. */
function checkHeader(
  { fields }: Header,
  schema: readonly Field[],
  positions: readonly number[] | undefined,
  path: string,
  options: FormatOptions,
): void {
  const key = nameKeyOf(options.settings)
  const wrong = (positions ?? rowNumbers(Math.max(fields.length, schema.length))).find(
    (i) => i >= schema.length || i >= fields.length || key(fields[i] ?? '') !== key(schema[i].name),
  )
  if (wrong === undefined) return
  const [found, expected] = [fields[wrong], schema[wrong]?.name].map((name) => (name ? excerpt(name) : 'nothing'))
  throw failedRead(
    'NO_HINT',
    path,
    `its header has ${found} as column ${wrong + 1}, where the schema has ${expected} (enforceSchema is false).`,
  )
}
