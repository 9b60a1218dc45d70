import { notImplemented } from '../data/errors'

/** Final and medial sigma are one letter. */
const anyCase = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ')

function withoutTrailingSpaces(text: string): string {
  let end = text.length
  while (text[end - 1] === ' ') end--
  return text.slice(0, end)
}

const KEYS = new Map<string, (text: string) => string>([
  ['UTF8_LCASE', anyCase],
  ['UTF8_BINARY_RTRIM', withoutTrailingSpaces],
  ['UTF8_LCASE_RTRIM', (text) => anyCase(withoutTrailingSpaces(text))],
])

/** Strings compare and hash in a collation as their keys do in the default one. JavaScript gives no keys for ICU's. */
export function collationKeyOf(collation: string): (text: string) => string {
  const key = KEYS.get(collation)
  if (!key)
    throw notImplemented(`Comparing text in the collation ${collation}`, 'UTF8_LCASE and the RTRIM forms of UTF8 work.')
  return key
}
