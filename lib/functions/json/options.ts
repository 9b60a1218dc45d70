import type { Leniency } from '../../data/json/cursor'
import { MALFORMED_OPTION_NAMES } from '../records/modes'
import type { FormatOptions } from '../records/options'
import { VALUE_OPTION_NAMES } from '../records/temporal-options'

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
