import { mkdtempSync, rmSync } from 'node:fs'
import { AnalysisException } from '../../data/errors/exceptions'
import { simpleString } from '../../data/types/data-types'
import { host } from '../../host/index'
import type { DataFrame } from '../dataframe/dataframe'

const { join } = host.paths

/** Ends each record, since a record may hold line breaks of its own. It is ASCII's record separator. */
export const RECORD_END = '\x1e'

let folder: string | undefined
let lastId = 0

/**
 * Writes a frame of CSV or JSON records to a scratch file and gives its path, so that they are inferred and parsed by
 * the very code that reads files. One file keeps them in order. Frames are lazy, so it lasts until the process exits.
 */
export function spoolRecords(records: DataFrame): string {
  const { fields } = records.plainSchema
  if (fields.length !== 1) {
    throw new AnalysisException(
      'DATAFRAME_INPUT_NOT_SINGLE_COLUMN',
      `The records must be one column, not ${fields.length}.`,
    )
  }
  if (fields[0].type.kind !== 'string') {
    const message = `The records must be strings, not ${simpleString(fields[0].type)}.`
    throw new AnalysisException('DATAFRAME_INPUT_NOT_STRING_TYPE', message)
  }
  const path = join((folder ??= scratchFolder()), String(++lastId))
  records.coalesce(1).write.text(path, { lineSep: RECORD_END })
  return path
}

function scratchFolder(): string {
  const path = mkdtempSync(join(host.system.temporaryFolder(), 'flintframe-records-'))
  process.once('exit', () => rmSync(path, { recursive: true, force: true }))
  return path
}
