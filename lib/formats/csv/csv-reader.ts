import { excerpt } from '../../data/errors/excerpt'
import { simpleString, type Field } from '../../data/types/data-types'
import type { Batch } from '../../data/vectors/vector'
import { vectorOf } from '../../data/vectors/vector-from-values'
import { takeBatch } from '../../data/vectors/vector-kernels'
import type { FormatOptions } from '../../records/format-options'
import { corruptColumnOption, expectsMalformed, parseModeOption } from '../../records/parse-modes'
import { constantVector } from '../constant-vector'
import type { ReadSpec, SplitReader } from '../format'
import { malformedRecord } from '../values/malformed'
import { Misreadings } from '../values/misreadings'
import { columnBuilder } from './csv-columns'
import { checkHeader, headerOrderProblem } from './csv-header'
import { csvOptionsOf } from './csv-options'
import { SplitRecords, type Header } from './csv-records'
import { Tokenizer } from './csv-tokenizer'
import { isLaidOutOtherwise, warningOf } from './sniff-csv'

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
  const misreadings = new Misreadings('CSV', spec, options)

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
      build(run, slot, (row, text, isNull) => {
        const { name: column, type } = wanted[slot]
        misreadings.note({ column, type, text, isNull })
        if (isNull) problems.set(row, () => `${excerpt(text)} in the column ${column} is not ${simpleString(type)}`)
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
    const warn = (message: string): void => task.warn(message)
    const records = new SplitRecords(split, csv, tokenizer, warn, isExpected)
    let isMisread: boolean | undefined
    const isExplained = (): boolean =>
      records.isGarbled || (isMisread ??= isLaidOutOtherwise(split.file, spec, csv, warn))
    function onHeader(header: Header): void {
      if (!options.flag('enforceSchema', true))
        checkHeader(header, stored, countsFields ? undefined : fields, path, options)
      const problem = headerOrderProblem(header.fields, stored, options)
      if (problem) warn(warningOf(path, problem, misreadings.topics))
    }
    for (const run of records.dataRuns(onHeader)) {
      if (dropsSilently && hasStrayFields(run, stored.length)) {
        task.warn(
          `${path} has records with more than ${stored.length} fields, and the rest of each is dropped. Read it with { mode: 'FAILFAST' } to find them, or give a schema with more columns.`,
        )
      }
      if (dropsSilently && endsEarly(run, stored.length)) {
        const problem = `its last line has ${run.fieldCounts[run.count - 1]} of ${stored.length} fields, and no line ending`
        task.warn(`${path} looks cut short: ${problem}. Read it with { mode: 'FAILFAST' } to make that an error.`)
      }
      const batch = batchOf(run, records, path)
      misreadings.take(path, isExplained).forEach(warn)
      yield batch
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
