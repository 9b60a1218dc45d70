import type { Leniency } from '../../data/json/json-cursor'
import type { FormatOptions } from '../format-options'
import { MALFORMED_OPTION_NAMES } from '../parse-modes'
import { VALUE_OPTION_NAMES } from '../temporal-options'

const DEFAULT_LENIENCY: Required<Leniency> = {
  allowComments: false,
  allowUnquotedFieldNames: false,
  allowSingleQuotes: true,
  allowNumericLeadingZeros: false,
  allowNonNumericNumbers: true,
  allowBackslashEscapingAnyCharacter: false,
  allowUnquotedControlChars: false,
}

// prettier-ignore
export const JSON_OPTION_NAMES = [
  'primitivesAsString', 'prefersDecimal', 'inferTimestamp', 'dropFieldIfAllNull', 'samplingRatio', 'multiLine', 'lineSep',
  'encoding', 'charset', 'ignoreNullFields', 'pretty', 'sortKeys', 'writeNonAsciiCharacterAsCodePoint',
  'singleVariantColumn', ...Object.keys(DEFAULT_LENIENCY), ...VALUE_OPTION_NAMES, ...MALFORMED_OPTION_NAMES,
]

export function leniencyOf(options: FormatOptions): Leniency {
  return Object.fromEntries(Object.entries(DEFAULT_LENIENCY).map(([name, usual]) => [name, options.flag(name, usual)]))
}
