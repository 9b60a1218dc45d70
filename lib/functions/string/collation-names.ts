import { notImplemented, SparkException } from '../../data/errors/exceptions'
import { type DataType, STRING } from '../../data/types/data-types'
import { anyCase } from '../../semantics/ordering/collation-keys'
import type { ArgType } from '../../semantics/type-rules/coercion'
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

/** The type of a result made from all the arguments: it takes the collation that any of them has. */
export function joinedTextType({ args }: CallSite): DataType {
  const types = args.map(({ type }) => (type.kind === 'array' ? type.element : type))
  return (
    types.find((type) => type.kind === 'string' && type.collation) ??
    types.find(({ kind }) => kind === 'binary') ??
    STRING
  )
}

/** The argument types of a function that searches text: it knows only the default collation, and refuses the others. */
export function searchedText(...types: ArgType[]): (call: CallSite) => ArgType[] {
  return ({ name, args }) => {
    for (const { type } of args) {
      if (type.kind === 'string' && type.collation)
        throw notImplemented(`${name} in the collation ${type.collation}`, 'Add COLLATE UTF8_BINARY.')
    }
    return types
  }
}

function ignoresCase({ args }: CallSite): boolean {
  return args.some(({ type }) => type.kind === 'string' && type.collation === 'UTF8_LCASE')
}

/** Like `searchedText`, for a function that also knows UTF8_LCASE. */
export function searchedInAnyCase(...types: ArgType[]): (call: CallSite) => ArgType[] {
  return (call) => {
    if (!ignoresCase(call)) return searchedText(...types)(call)
    return types.map((type) => (type === STRING ? { ...STRING, collation: 'UTF8_LCASE' } : type))
  }
}

/** Gives the text to search in place of the given one. Each character stays at its index. */
export function searchKeyOf(call: CallSite): (text: string) => string {
  return ignoresCase(call) ? (text) => anyCase(text.replaceAll('İ', '\uffff')) : (text) => text
}

/** Gives the regular expression to use in place of the given one. */
function searchPatternOf(call: CallSite): (pattern: string) => string {
  return ignoresCase(call) ? (pattern) => pattern && `(?iu)${pattern}` : (pattern) => pattern
}

/** `evaluate`, with its first two arguments as they are searched. */
export function searching<Rest extends unknown[], Result>(
  evaluate: (a: string, b: string, ...rest: Rest) => Result,
): (call: CallSite) => typeof evaluate {
  return (call) => {
    const key = searchKeyOf(call)
    return ignoresCase(call) ? (a, b, ...rest) => evaluate(a && key(a), b && key(b), ...rest) : evaluate
  }
}

/** `evaluate`, whose second argument is a regular expression. */
export function matching<Rest extends unknown[], Result>(
  evaluate: (text: string, pattern: string, ...rest: Rest) => Result,
): (call: CallSite) => typeof evaluate {
  return (call) => {
    const patternOf = searchPatternOf(call)
    return ignoresCase(call) ? (text, pattern, ...rest) => evaluate(text, patternOf(pattern), ...rest) : evaluate
  }
}

/** Splits at each place where `delimiter`, which is not empty, is found. */
export function splitterOf(call: CallSite): (text: string, delimiter: string) => string[] {
  if (!ignoresCase(call)) return (text, delimiter) => text.split(delimiter)
  const key = searchKeyOf(call)
  return (text, delimiter) => {
    let end = -delimiter.length
    return key(text)
      .split(key(delimiter))
      .map(({ length }) => text.slice((end += delimiter.length), (end += length)))
  }
}
