import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { SparkException } from '../data/errors/exceptions'
import type { SessionRecord } from '../sql/session/report-hook'
import { reportPage } from './page'

export function writeReport(path: string, session: SessionRecord): string {
  const [file, page] = [resolve(path), reportPage(session)]
  try {
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, page)
  } catch (cause) {
    const message = `The report could not be written to ${file}: ${(cause as Error).message}`
    throw new SparkException('CANNOT_WRITE_REPORT', message, { cause })
  }
  return file
}
