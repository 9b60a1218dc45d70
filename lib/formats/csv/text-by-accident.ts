/** Inference makes a column a string if one value is no number or date. It then sorts and compares as text. */
import { excerpt } from '../../data/errors/excerpt'
import type { FormatOptions } from '../../records/format-options'
import { GROUPED, MISSING, NUMBER, fittingPatterns, quoted } from '../values/misread-causes'
import type { FileProblem } from './csv-header'

const ISO_DATE = /^\d{4}-\d\d-\d\d/
const FORMULA_ERROR = /^#[A-Z/0]+[!?]$/
const TOTAL = /^((grand |sub)?totals?|sum):?$/i
const WITH_SYMBOL = /^(?=.*[\p{Sc}%(\u2212]|.*-$)[(\u2212-]?\p{Sc}? ?-?\d[\d,]*(\.\d+)? ?[\p{Sc}%)-]?$/u
const YEAR_LAST = /^(\d\d?|[a-z]{3,9})[-/. ](\d\d?|[a-z]{3,9}),?[-/. ](19|20)\d\d\b/i

/** `texts` are some of the column's values, with the one that made it a string. */
export function textByAccident(
  name: string,
  texts: readonly string[],
  options: FormatOptions,
): FileProblem | undefined {
  const strays = texts.filter((text) => MISSING.test(text) || FORMULA_ERROR.test(text) || TOTAL.test(text))
  const rest = texts.filter((text) => !strays.includes(text))
  if (rest.length < 2) return undefined
  const problem = (cause: string, example: string, advice: string): FileProblem => ({
    cause: `inferred ${cause}`,
    text: `has ${cause}, such as ${excerpt(example)}, so the column ${name} is inferred as a string. ${advice}`,
  })
  const unusual = rest.filter((text) => !NUMBER.test(text))
  if (unusual.length === 0 || rest.every((text) => ISO_DATE.test(text))) {
    if (strays.length === 0) return undefined
    return TOTAL.test(strays[0])
      ? problem('a row of totals', strays[0], "Give a schema, and read it with { mode: 'DROPMALFORMED' }")
      : problem('marks for missing values', strays[0], `Read it with { nullValue: ${quoted(strays[0])} }`)
  }
  if (unusual.every((text) => GROUPED.test(text))) {
    return problem('thousands separators', unusual[0], 'Give it a decimal type in a schema')
  }
  if (unusual.every((text) => WITH_SYMBOL.test(text) || GROUPED.test(text))) {
    return problem('numbers with symbols', unusual[0], 'Convert it with to_number, or with regexp_replace and a cast')
  }
  if (!rest.every((text) => YEAR_LAST.test(text))) return undefined
  const kind = rest[0].includes(':') ? 'timestamp' : 'date'
  const fixes = fittingPatterns(kind, rest, rest.length, options)
  return fixes === undefined ? undefined : problem(`${kind}s in another format`, rest[0], `Read it with ${fixes}`)
}
