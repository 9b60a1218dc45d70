import { SparkException } from '../../data/errors/exceptions'
import { type DataType, STRING } from '../../data/types/data-types'
import type { CallSite } from '../definition'

const NAME =
  /^(?:system\.builtin\.)?(?:(utf8_binary|utf8_lcase)|(unicode|[a-z]{2,3})(?:_(?!rtrim)([a-z]{4}))?(?:_([a-z]{3}))?((?:_[ca][si]){0,2}))(_rtrim)?$/

/** The name as Spark spells it, without the specifiers that are the default. */
export function canonicalCollation(name: string): string {
  const [, bytewise, language, script, country, sensitivity = '', trim = ''] = NAME.exec(name.toLowerCase()) ?? []
  const known =
    language === 'unicode' ? !script && !country : language && Intl.Collator.supportedLocalesOf(language).length > 0
  if (!bytewise && (!known || /_(.)._\1/.test(sensitivity))) {
    throw new SparkException(
      'COLLATION_INVALID_NAME',
      `There is no collation '${name}'. Examples are UTF8_LCASE, UNICODE_CI and de_CI_AI.`,
    )
  }
  const base = bytewise?.toUpperCase() ?? (language === 'unicode' ? 'UNICODE' : language)
  const specifiers = ['CI', 'AI', 'RTRIM'].filter((specifier) =>
    (sensitivity + trim).toUpperCase().includes(`_${specifier}`),
  )
  return [base, script && script[0].toUpperCase() + script.slice(1), country?.toUpperCase(), ...specifiers]
    .filter(Boolean)
    .join('_')
}

/** The type of a result made from all the arguments, which share a collation. */
export function joinedTextType({ args }: CallSite): DataType {
  const types = args.map(({ type }) => (type.kind === 'array' ? type.element : type))
  return (
    types.find((type) => type.kind === 'string' && type.collation) ??
    types.find(({ kind }) => kind === 'binary') ??
    STRING
  )
}
