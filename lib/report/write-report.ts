import { SparkException } from '../data/errors/exceptions'
import { host } from '../host/index'
import type { SessionRecord } from '../sql/session/report-hook'
import { reportPage } from './page'

const { dirname, resolve } = host.paths

export function writeReport(path: string, session: SessionRecord): string {
  const [file, page] = [resolve(path), reportPage(session)]
  try {
    host.files.makeFolder(dirname(file))
    host.files.write(file, page)
  } catch (cause) {
    const message = `The report could not be written to ${file}: ${(cause as Error).message}`
    throw new SparkException('CANNOT_WRITE_REPORT', message, { cause })
  }
  return file
}
