/** How a string function learns its collation, which binding has given to all its text arguments alike. */
import { lazy } from '../../host/index'
import { INDETERMINATE, indeterminateCollation } from '../../semantics/ordering/collation-keys'
import type { ArgType } from '../../semantics/type-rules/coercion'
import { typeMismatch } from '../call-errors'
import type { CallSite } from '../definition'
import type { CollatedSearch } from './collated/collated-search'

const searches = lazy<typeof import('./collated/collated-search')>(() => require('./collated/collated-search'))
export const collatedEditing = lazy<typeof import('./collated/collated-editing')>(() =>
  require('./collated/collated-editing'),
)

/** `undefined` for the default. */
export function collationOf({ args }: CallSite): string | undefined {
  for (const { type } of args) if (type.kind === 'string' && type.collation) return type.collation
  return undefined
}

/** `plain` in the default collation, and what `collated` makes in any other. */
export function byCollation<F>(plain: F, collated: (collation: string) => NoInfer<F>): (call: CallSite) => F {
  return (call) => {
    const collation = collationOf(call)
    if (collation === INDETERMINATE) return indeterminateCollation as F
    return collation ? collated(collation) : plain
  }
}

export function searching<F>(plain: F, collated: (search: CollatedSearch) => NoInfer<F>): (call: CallSite) => F {
  return byCollation(plain, (collation) => collated(searches().searchIn(collation)))
}

function textWhere(allows: (collation: string) => boolean, advice: string) {
  return (...types: ArgType[]) =>
    (call: CallSite): ArgType[] => {
      for (const { type } of call.args) {
        if (type.kind === 'string' && type.collation && !allows(type.collation))
          throw typeMismatch('UNEXPECTED_INPUT_TYPE', call, `it does not take text in ${type.collation}. ${advice}`)
      }
      return types
    }
}

const ignoresOnlyAccents = (collation: string): boolean => /(?<!_CI)_AI(_RTRIM)?$/.test(collation)

/** The argument types of a function that searches text. */
export const searchedText = textWhere(
  (collation) => !ignoresOnlyAccents(collation),
  'A search that ignores accents must also ignore case.',
)

/** As `searchedText`, where trailing spaces must count. */
export const untrimmedText = textWhere(
  (collation) => !ignoresOnlyAccents(collation) && !collation.endsWith('_RTRIM'),
  'It takes no RTRIM, and AI only with CI.',
)

/** The argument types of a function that matches a pattern. */
export const matchedText = textWhere(
  (collation) => collation === 'UTF8_LCASE',
  'Patterns work in UTF8_BINARY and UTF8_LCASE.',
)

/** Whether a pattern ignores case: only the collation of the text counts, and not its own. */
export const ignoresCase = ({ args: [{ type }] }: CallSite): boolean => type.kind === 'string' && !!type.collation

/** `evaluate`, whose second argument is a regular expression. */
export function matching<Rest extends unknown[], Result>(
  evaluate: (text: string, pattern: string, ...rest: Rest) => Result,
): (call: CallSite) => typeof evaluate {
  return (call) =>
    ignoresCase(call) ? (text, pattern, ...rest) => evaluate(text, pattern && `(?iu)${pattern}`, ...rest) : evaluate
}
