import { SparkException } from '../../data/errors/exceptions'

const NAME =
  /^(?:system\.builtin\.)?(?:(utf8_binary|utf8_lcase)|(unicode|[a-z]{2,3})(?:_(?!rtrim)([a-z]{4}))?(?:_([a-z]{3}))?((?:_[ca][si]){0,2}))(_rtrim)?$/

/** The name as Spark spells it, without the specifiers that are the default; `undefined` if there is no such collation. */
export function findCollation(name: string): string | undefined {
  const [, bytewise, language, script, country, sensitivity = '', trim = ''] = NAME.exec(name.toLowerCase()) ?? []
  const known =
    language === 'unicode' ? !script && !country : language && Intl.Collator.supportedLocalesOf(language).length > 0
  if (!bytewise && (!known || /_(.)._\1/.test(sensitivity))) return undefined
  const base = bytewise?.toUpperCase() ?? (language === 'unicode' ? 'UNICODE' : language)
  const specifiers = ['CI', 'AI', 'RTRIM'].filter((specifier) =>
    (sensitivity + trim).toUpperCase().includes(`_${specifier}`),
  )
  return [base, script && script[0].toUpperCase() + script.slice(1), country?.toUpperCase(), ...specifiers]
    .filter(Boolean)
    .join('_')
}

export function canonicalCollation(name: string): string {
  const found = findCollation(name)
  if (found) return found
  const message = `There is no collation '${name}'. Examples are UTF8_LCASE, UNICODE_CI and de_CI_AI.`
  throw new SparkException('COLLATION_INVALID_NAME', message)
}
