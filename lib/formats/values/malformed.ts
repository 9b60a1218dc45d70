/** What CSV, JSON and XML do with a record that does not fit the schema. */
import { AnalysisException, SparkException } from '../../data/errors/exceptions'
import type { FormatOptions } from '../../records/format-options'
import { corruptColumnOption } from '../../records/parse-modes'
import type { ReadSpec } from '../format'
import { CorruptData, failedRead } from '../../storage/read-errors'

/** A record is judged by the columns that are read, so with no other column none would be malformed. */
export function checkNotOnlyCorruptColumn({ columns }: ReadSpec, options: FormatOptions): void {
  if (columns.length !== 1 || columns[0].name !== corruptColumnOption(options)) return
  const message = `A query cannot read only ${columns[0].name} from a file. Select other columns too, or cache() the frame first.`
  throw new AnalysisException('UNSUPPORTED_FEATURE.QUERY_ONLY_CORRUPT_RECORD_COLUMN', message)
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

export function cutShort(line: number, problem: string): CorruptData {
  const advice = "With { mode: 'PERMISSIVE' } or 'DROPMALFORMED', that is only a malformed record"
  return new CorruptData(`it is cut short at line ${line}: ${problem}. ${advice}`)
}
