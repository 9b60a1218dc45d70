import { excerpt } from '../../data/errors/excerpt'
import { BadJson, type Token } from '../../data/json/json-cursor'
import { structType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { BATCH_ROWS } from '../../data/vectors/vector'
import { batchOf } from '../../data/vectors/vector-from-values'
import type { FormatOptions } from '../../records/format-options'
import { TypedReader } from '../../records/json/typed-json-reader'
import { corruptColumnOption, expectsMalformed, parseModeOption } from '../../records/parse-modes'
import type { FileSplit, ReadSpec, SplitReader } from '../format'
import { malformedRecord } from '../values/malformed'
import { Misreadings } from '../values/misreadings'
import { JsonRecords } from './json-records'
import { isLaidOutOtherwise } from './sniff-json'

export function openJsonReader(spec: Omit<ReadSpec, 'filters'>, options: FormatOptions): SplitReader {
  const { schema, columns } = spec
  const { isCaseSensitive } = options
  const mode = parseModeOption(options)
  const types = columns.map(({ type }) => type)
  const corrupt = columns.findIndex(({ name }) => name === corruptColumnOption(options))
  const stored = columns.filter((_, i) => i !== corrupt)
  const isExpected = expectsMalformed(options, schema)
  const misreadings = new Misreadings('JSON', spec, options)
  /** The chunk's first key in another case than the schema's, and its first record that gave only nulls. */
  let otherCase: string | undefined
  let unread: string | undefined
  // Spark can keep a value's own spelling only when it parses the file's bytes as they are.
  const reader = new TypedReader(options, options.text('encoding', 'charset') === undefined, {
    onOddValue: misreadings.note,
    onOtherCase(column, key) {
      if (otherCase || isCaseSensitive) return
      otherCase = `${excerpt(key)} is not read into the column ${column}, which is null there`
    },
  })
  const readRow = reader.recordReader(structType(stored))
  const spreadsArrays = options.text('singleVariantColumn') === undefined
  let rows: Value[][] = []

  /** Adds a row, or one for each element of an array, and says whether all of them were objects. */
  function readRows(token: Token): boolean {
    if (token === 'end') return true
    if (token !== 'array' || !spreadsArrays) return addRow(token)
    while (reader.cursor.nextElement()) if (!addRow(reader.cursor.next())) return false
    return true
  }

  function addRow(token: Token): boolean {
    const row = readRow(token) as Value[] | undefined
    if (row) rows.push(row)
    return row !== undefined
  }

  function readRecord(records: JsonRecords, path: string): void {
    const first = rows.length
    reader.problem = undefined
    const outcome = records.read(readRows)
    const bad = outcome instanceof BadJson ? outcome : undefined
    const problem = bad?.problem ?? reader.problem
    if (problem !== undefined) {
      if (mode === 'FAILFAST')
        throw malformedRecord(path, records.lineAt(bad?.position ?? reader.problemPosition), problem)
      if (mode === 'DROPMALFORMED' || outcome !== true) rows.length = first
      if (mode === 'PERMISSIVE' && outcome !== true) rows.push(stored.map(() => null))
      if (outcome !== true && !isExpected && !records.isWhole) unread ??= `in ${excerpt(records.text())}, ${problem}`
    }
    if (corrupt < 0) return
    const text = problem === undefined ? null : records.text()
    for (let row = first; row < rows.length; row++) rows[row].splice(corrupt, 0, text)
  }

  function warningsOf(file: FileSplit['file'], isExplained: () => boolean): string[] {
    const warnings = misreadings.take(file.path, isExplained)
    if (otherCase) {
      const advice =
        'Set spark.sql.caseSensitive to true for a column of each spelling, or spell the schema as the file does.'
      warnings.push(
        misreadings.topics('case', `${file.path} has keys in another case than the schema: ${otherCase}. ${advice}`),
      )
    }
    if (unread && !isExplained()) {
      const advice = `Add the string column ${corruptColumnOption(options)} to the schema to see them, or read it with { mode: 'DROPMALFORMED' }.`
      warnings.push(
        misreadings.topics(
          'malformed',
          `${file.path} has malformed lines, which are read as rows of nulls: ${unread}. ${advice}`,
        ),
      )
    }
    otherCase = unread = undefined
    return warnings
  }

  return function* (split, task) {
    const warn = (message: string): void => task.warn(message)
    const records = new JsonRecords(split, options, reader.cursor, warn, isExpected)
    let isMisread: boolean | undefined
    const isExplained = (): boolean => (isMisread ??= isLaidOutOtherwise(split.file, options, misreadings.topics, warn))
    rows = []
    const visit = (): void => readRecord(records, split.file.path)
    for (const ready of records.chunks(visit, () => rows.splice(0))) {
      warningsOf(split.file, isExplained).forEach(warn)
      for (let at = 0; at < ready.length; at += BATCH_ROWS) yield batchOf(types, ready.slice(at, at + BATCH_ROWS))
    }
    task.count('bytesRead', split.length)
  }
}
