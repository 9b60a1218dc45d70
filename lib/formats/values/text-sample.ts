import { warnOnce } from '../../data/errors/warnings'
import { asReadError } from '../../storage/read-errors'
import type { FileStatus } from '../../storage/file-system'
import { lineChunks } from '../../storage/lines/line-chunks'
import type { TextLayout } from '../../storage/lines/text-layout'

/** How many files are looked at for signs of misreading. The files of one read are mostly alike. */
export const SAMPLED_FILES = 4
const SAMPLE_BYTES = 64 * 1024
const BINARY_FORMATS = [
  ['PK\x03\x04', 'a zip archive or an Excel workbook. Unpack it, or export the sheet as CSV'],
  ['PAR1\x15', 'a Parquet file. Read it with read.parquet'],
  ['\x1f\ufffd\x08', 'compressed with gzip. Give it a name that ends in .gz'],
]

/**
 * The first lines of a file, in which to look for signs that it is being misread. `undefined` if it is not text at
 * all, which has then been warned of, or cannot be read, which the scan will report.
 */
export function sampleOf(file: FileStatus, layout: TextLayout, warn = warnOnce): string | undefined {
  let warning: string | undefined
  let sample: string
  try {
    const [chunk] = lineChunks({ file, start: 0, length: file.size }, layout, (message) => (warning = message))
    sample = chunk?.toString('utf8', 0, SAMPLE_BYTES) ?? ''
  } catch (error) {
    if (asReadError(error, file.path).condition.startsWith('FAILED_READ_FILE')) return undefined
    throw error
  }
  const binary = BINARY_FORMATS.find(([magic]) => sample.startsWith(magic))?.[1]
  const wide = /^([^\0]\0){2}/.test(sample) ? 'utf-16le' : /^(\0[^\0]){2}/.test(sample) ? 'utf-16be' : undefined
  if (binary) warn(`${file.path} is not text: it is ${binary}.`)
  else if (wide) warn(`${file.path} looks like UTF-16 without a byte-order mark. Read it with { encoding: '${wide}' }.`)
  else if (warning) warn(warning)
  return binary || wide ? undefined : sample
}
