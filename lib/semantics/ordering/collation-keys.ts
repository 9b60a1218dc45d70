import { notImplemented, SparkRuntimeException } from '../../data/errors/exceptions'
import { lazy } from '../../host/index'

export const icu = lazy<typeof import('./icu-collations')>(() => require('./icu-collations'))

/** Spark's name for the collation of text made from columns that disagree. Such text cannot be compared. */
export const INDETERMINATE = 'null'

type TextKey = (text: string) => string

/** Final and medial sigma are one letter. */
export const anyCase: TextKey = (text) => text.toLowerCase().replaceAll('ς', 'σ')

export function withoutTrailingSpaces(text: string): string {
  let end = text.length
  while (text[end - 1] === ' ') end--
  return text.slice(0, end)
}

export function indeterminateCollation(): never {
  const message = 'Text made from columns in different collations cannot be compared. Give it one with COLLATE.'
  throw new SparkRuntimeException('INDETERMINATE_COLLATION', message)
}

const KEYS = new Map<string, TextKey>([
  ['UTF8_LCASE', anyCase],
  ['UTF8_BINARY_RTRIM', withoutTrailingSpaces],
  ['UTF8_LCASE_RTRIM', (text) => anyCase(withoutTrailingSpaces(text))],
  [INDETERMINATE, indeterminateCollation],
])

export const isIcu = (collation: string): boolean => !KEYS.has(collation)

/** Spark's own key: strings compare in the collation as their keys do in the default one. JavaScript gives none for ICU's. */
export function sortKeyOf(collation: string, purpose: string): TextKey {
  const key = KEYS.get(collation)
  if (!key) throw notImplemented(`${purpose} of text in the collation ${collation}`, 'Use UTF8_LCASE for that.')
  return key
}

/** What a shuffle hashes. Equal strings have the same key on every thread; in ICU's collations, others may share it. */
export function collationKeyOf(collation: string): TextKey {
  return KEYS.get(collation) ?? icu().fingerprintOf(collation)
}

/** The keys that one such function gives are the same exactly when the strings are equal. */
export function groupingKeyOf(collation: string): TextKey {
  return KEYS.get(collation) ?? icu().representativeOf(collation)
}
