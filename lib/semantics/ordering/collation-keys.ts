import { notImplemented } from '../../data/errors/exceptions'

/** Final and medial sigma are one letter. */
export const anyCase = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ')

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
    throw notImplemented(`Grouping or joining by text in the collation ${collation}`, 'Use UTF8_LCASE for that.')
  return key
}

/** The order of one of ICU's collations, such as `de_CI`; `undefined` for those that have keys. */
export function icuComparatorOf(collation: string): ((a: string, b: string) => number) | undefined {
  if (KEYS.has(collation)) return undefined
  const [language, ...rest] = collation.split('_')
  const [ignoresCase, ignoresAccents, trims] = ['CI', 'AI', 'RTRIM'].map((specifier) => rest.includes(specifier))
  const sensitivity = ignoresCase ? (ignoresAccents ? 'base' : 'accent') : ignoresAccents ? 'case' : 'variant'
  // English has no rules beyond the root order, which is UNICODE's. A country is in three letters, which Intl cannot read.
  const locale =
    language === 'UNICODE' ? 'en' : [language, ...rest.filter((part) => /^[A-Z][a-z]{3}$/.test(part))].join('-')
  const { compare } = new Intl.Collator(locale, { sensitivity })
  return trims ? (a, b) => compare(withoutTrailingSpaces(a), withoutTrailingSpaces(b)) : compare
}
