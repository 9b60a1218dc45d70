import { SparkRuntimeException, notImplemented } from '../../data/errors/exceptions'
import { Bytes } from '../../host/index'
import { invalidOption, type FormatOptions } from '../format-options'
import { MALFORMED_OPTION_NAMES } from '../parse-modes'
import { VALUE_OPTION_NAMES } from '../temporal-options'

// prettier-ignore
export const CSV_OPTION_NAMES = [
  'sep', 'delimiter', 'quote', 'escape', 'charToEscapeQuoteEscaping', 'comment', 'header', 'inferSchema', 'enforceSchema',
  'ignoreLeadingWhiteSpace', 'ignoreTrailingWhiteSpace', 'nullValue', 'emptyValue', 'nanValue', 'positiveInf',
  'negativeInf', 'multiLine', 'lineSep', 'encoding', 'charset', 'codec', 'maxColumns', 'maxCharsPerColumn', 'quoteAll',
  'escapeQuotes', 'samplingRatio', 'preferDate', 'unescapedQuoteHandling', 'columnPruning', 'inputBufferSize',
  'extension', 'skipRows', 'escapeFormulas', ...VALUE_OPTION_NAMES, ...MALFORMED_OPTION_NAMES,
]

const STRAY_QUOTE_RULES = [
  'STOP_AT_DELIMITER',
  'STOP_AT_CLOSING_QUOTE',
  'BACK_TO_DELIMITER',
  'SKIP_VALUE',
  'RAISE_ERROR',
] as const

/** How records and fields are marked. Characters are single bytes; as in Spark, NUL stands for an empty option. */
export interface Dialect {
  readonly delimiter: Bytes
  readonly quote: number
  readonly escape: number
  /** What escapes the escape character; -1 for nothing. */
  readonly escapeEscape: number
  /** -1 for none. */
  readonly comment: number
  readonly lineSep: Bytes | undefined
  readonly multiLine: boolean
  readonly trimLeading: boolean
  readonly trimTrailing: boolean
  readonly strayQuotes: (typeof STRAY_QUOTE_RULES)[number]
}

/** The options that concern one record, in a file or in a string. */
export interface CsvSyntax {
  readonly all: FormatOptions
  readonly dialect: Dialect
  readonly nullValue: string
  readonly emptyValue: string | undefined
}

export function csvSyntaxOf(options: FormatOptions, use: 'read' | 'write'): CsvSyntax {
  if ((options.text('lineSep')?.length ?? 0) > 2) {
    throw invalidOption('lineSep', 'can have at most two characters', 'INVALID_LINE_SEPARATOR.TOO_LONG')
  }
  const quote = characterOption(options, 'quote') ?? 0x22
  const escape = characterOption(options, 'escape') ?? 0x5c
  const strayQuotes = options.choice('unescapedQuoteHandling', STRAY_QUOTE_RULES, 'STOP_AT_DELIMITER')
  if (strayQuotes === 'BACK_TO_DELIMITER') throw notImplemented(`The CSV option unescapedQuoteHandling=${strayQuotes}`)
  const lineSep = options.text('lineSep')
  return {
    all: options,
    dialect: {
      delimiter: delimiterOption(options),
      quote,
      escape,
      escapeEscape: (characterOption(options, 'charToEscapeQuoteEscaping') ?? (escape === quote ? 0 : escape)) || -1,
      comment: characterOption(options, 'comment') || -1,
      lineSep: lineSep ? Bytes.from(lineSep) : undefined,
      multiLine: options.flag('multiLine'),
      trimLeading: options.flag('ignoreLeadingWhiteSpace', use === 'write'),
      trimTrailing: options.flag('ignoreTrailingWhiteSpace', use === 'write'),
      strayQuotes,
    },
    nullValue: options.text('nullValue') ?? '',
    emptyValue: options.text('emptyValue'),
  }
}

function characterOption(options: FormatOptions, name: string): number | undefined {
  const text = options.text(name)
  if (text === undefined) return undefined
  if (text.length > 1) {
    const message = `The option ${name} must be one character, not '${text}'.`
    throw new SparkRuntimeException('OPTION_VALUE_EXCEEDS_ONE_CHARACTER', message)
  }
  if (text > '\x7f') throw notImplemented(`A CSV ${name} character beyond ASCII`)
  return text === '' ? 0 : text.charCodeAt(0)
}

const ESCAPES = new Map(
  Object.entries({ t: '\t', r: '\r', b: '\b', f: '\f', '"': '"', "'": "'", '\\': '\\', u0000: '\0' }),
)

/** The delimiter may be spelled with backslashes: `\t`. */
function delimiterOption(options: FormatOptions): Bytes {
  const text = options.text('sep', 'delimiter') ?? ','
  if (text === '') throw invalidOption('sep', 'cannot be empty', 'INVALID_DELIMITER_VALUE.EMPTY_STRING')
  const delimiter = text.replace(/\\(u0000|.?)/gs, (escape, name: string) => {
    const character = ESCAPES.get(name)
    if (character !== undefined) return character
    const reason = name === '' ? 'SINGLE_BACKSLASH' : 'UNSUPPORTED_SPECIAL_CHARACTER'
    throw invalidOption(
      'sep',
      `holds ${escape}, which is no escape; a backslash is written \\\\`,
      `INVALID_DELIMITER_VALUE.${reason}`,
    )
  })
  return Bytes.from(delimiter)
}
