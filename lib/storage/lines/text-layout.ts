import { readSetting } from '../../conf/setting'
import { MAX_RECORD_BYTES } from '../../conf/settings/file-settings'
import { Bytes, lazy } from '../../host/index'
import { invalidOption, type FormatOptions } from '../../records/format-options'
import type { FileStatus } from '../file-system'
import { codecOfFile } from './text-compression'

/** How a text file's bytes make lines. */
export interface TextLayout {
  readonly options: FormatOptions
  /** In lower case. A byte-order mark overrules it. */
  readonly encoding: string
  /** Without one, `\n`, `\r\n` and `\r` all end a line. */
  readonly lineSep: Bytes | undefined
  /** Records may span lines, so the file's own line ending is turned into `\n`. */
  readonly multiLine: boolean
  readonly maxRecordBytes: number
}

const ALIASES = new Map([
  ['utf8', 'utf-8'],
  ['latin1', 'iso-8859-1'],
  ['ascii', 'us-ascii'],
])

export function textLayoutOf(options: FormatOptions, multiLine = false): TextLayout {
  const lineSep = options.text('lineSep')
  if (lineSep === '') throw invalidOption('lineSep', 'cannot be empty', 'INVALID_LINE_SEPARATOR.EMPTY')
  return {
    options,
    encoding: encodingOption(options),
    lineSep: lineSep === undefined ? undefined : Bytes.from(lineSep),
    multiLine,
    maxRecordBytes: readSetting(options.settings, MAX_RECORD_BYTES),
  }
}

function encodingOption(options: FormatOptions): string {
  const given = options.text('encoding', 'charset') ?? 'utf-8'
  const encoding = ALIASES.get(given.toLowerCase()) ?? given.toLowerCase()
  if (encoding === 'utf-8' || (iconv().encodingExists(encoding) && !/^(base64|hex|binary|_|utf-?7)/.test(encoding)))
    return encoding
  const problem = `must name a character set such as utf-8, utf-16, iso-8859-1 or windows-1252, not '${given}'`
  throw invalidOption('encoding', problem, 'INVALID_PARAMETER_VALUE.CHARSET')
}

export const iconv = lazy<typeof import('iconv-lite')>(() => require('iconv-lite'))

/** Whether even ASCII takes several bytes a character, so that lines cannot be found before the text is decoded. */
export function isWide(encoding: string): boolean {
  return /^(utf|ucs)[-_]?(16|32|2|4)/.test(encoding)
}

export function isSplittableByLine({ path }: FileStatus, options: FormatOptions): boolean {
  return !options.flag('multiLine') && codecOfFile(path) === undefined
}
