import { BadJson, type Token } from '../../data/json/json-cursor'
import { structType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { BATCH_ROWS } from '../../data/vectors/vector'
import { batchOf } from '../../data/vectors/vector-from-values'
import type { FormatOptions } from '../../records/format-options'
import { TypedReader } from '../../records/json/typed-json-reader'
import { corruptColumnOption, expectsMalformed, parseModeOption } from '../../records/parse-modes'
import type { ReadSpec, SplitReader } from '../format'
import { malformedRecord } from '../values/malformed'
import { JsonRecords } from './json-records'

export function openJsonReader(
  { schema, columns }: Pick<ReadSpec, 'schema' | 'columns'>,
  options: FormatOptions,
): SplitReader {
  const mode = parseModeOption(options)
  const types = columns.map(({ type }) => type)
  const corrupt = columns.findIndex(({ name }) => name === corruptColumnOption(options))
  const stored = columns.filter((_, i) => i !== corrupt)
  // Spark can keep a value's own spelling only when it parses the file's bytes as they are.
  const reader = new TypedReader(options, options.text('encoding', 'charset') === undefined)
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
    }
    if (corrupt < 0) return
    const text = problem === undefined ? null : records.text()
    for (let row = first; row < rows.length; row++) rows[row].splice(corrupt, 0, text)
  }

  return function* (split, task) {
    const records = new JsonRecords(
      split,
      options,
      reader.cursor,
      (message) => task.warn(message),
      expectsMalformed(options, schema),
    )
    rows = []
    const visit = (): void => readRecord(records, split.file.path)
    for (const ready of records.chunks(visit, () => rows.splice(0))) {
      for (let at = 0; at < ready.length; at += BATCH_ROWS) yield batchOf(types, ready.slice(at, at + BATCH_ROWS))
    }
    task.count('bytesRead', split.length)
  }
}
