/** The syntax of Java's datetime patterns, as far as Spark allows it. */
import { IllegalArgumentException, SparkRuntimeException, SparkUpgradeException } from '../../data/errors/exceptions'

export type TemporalKind = 'date' | 'timestamp' | 'timestamp_ntz' | 'time'

/** A run of one letter, such as `MMM`. */
export interface PatternField {
  readonly letter: string
  readonly count: number
}
/** Literal text, a field, or a section in square brackets that may be absent. */
export type PatternPart = string | PatternField | { readonly optional: readonly PatternPart[] }

const MAX_OPTIONAL_DEPTH = 32

/** How many times each letter may be repeated. */
// prettier-ignore
const MAX_COUNTS: Readonly<Record<string, number>> = {
  G: 4, y: 6, D: 3, M: 4, L: 4, d: 2, Q: 4, q: 4, E: 4, F: 1, g: 19,
  a: 1, h: 2, K: 2, k: 2, H: 2, m: 2, s: 2, S: 9,
  V: 2, v: 4, z: 4, O: 4, X: 5, x: 5, Z: 5,
}

function isAllowed({ letter, count }: PatternField, parsing: boolean): boolean {
  if (parsing && 'EFQq'.includes(letter)) return false
  if (letter === 'V') return count === 2
  return letter === 'O' || letter === 'v' ? count === 1 || count === 4 : count <= (MAX_COUNTS[letter] ?? 0)
}

/** Spark tells apart the patterns that its 2.x versions, which used SimpleDateFormat, would have taken. */
function invalidPattern(pattern: string, problem: string, parsing: boolean, kind: TemporalKind): Error {
  const message = `The datetime pattern '${pattern}' is not valid: ${problem}.`
  const details = { parameters: { pattern } }
  const general = (): Error => new SparkRuntimeException('INVALID_DATETIME_PATTERN.WITH_SUGGESTION', message, details)
  if (kind === 'time' || (parsing && kind === 'timestamp_ntz')) return general()
  const unquoted = pattern.replace(/'[^']*'/g, ' ')
  if (/^[^A-Za-z']*$/.test(unquoted.replace(/[GyMdkHmsSEDFwWahKzZYuXL]/g, '')) && !unquoted.includes('XXXX')) {
    return new SparkUpgradeException(
      'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION',
      message,
      details,
    )
  }
  if (/[YWwuec]/.test(unquoted)) {
    return new IllegalArgumentException(
      'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_WEEK_BASED_PATTERN',
      message,
      details,
    )
  }
  if (/[ABnNp]/.test(unquoted) || (parsing && /[EFQq]/.test(unquoted))) {
    return new IllegalArgumentException('INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER', message, details)
  }
  return /([GMLEQq])\1{4}/.test(unquoted)
    ? new IllegalArgumentException('INVALID_DATETIME_PATTERN.LENGTH', message, details)
    : general()
}

function fieldProblem({ letter, count }: PatternField, parsing: boolean): string {
  if ('YWwuec'.includes(letter))
    return `week-based fields such as ${letter} are not supported (the year is y); use extract`
  if (!(letter in MAX_COUNTS)) return `${letter} is not a pattern letter; put text in single quotes`
  return parsing && 'EFQq'.includes(letter)
    ? `${letter} can be written but not read`
    : `${letter.repeat(count)} has the wrong length`
}

export function parsePattern(pattern: string, parsing: boolean, kind: TemporalKind): readonly PatternPart[] {
  const open: PatternPart[][] = [[]]
  for (const [text, letter, quoted] of pattern.matchAll(/([A-Za-z])\1*|'((?:[^']|'')*)'|[^]/g)) {
    const parts = open[open.length - 1]
    if (letter) {
      const field = { letter, count: text.length }
      if (!isAllowed(field, parsing)) throw invalidPattern(pattern, fieldProblem(field, parsing), parsing, kind)
      parts.push(field)
    } else if (quoted !== undefined) parts.push(quoted === '' ? "'" : quoted.replaceAll("''", "'"))
    else if (text === '[' && open.length <= MAX_OPTIONAL_DEPTH) {
      const optional: PatternPart[] = []
      parts.push({ optional })
      open.push(optional)
    } else if (text === ']' && open.length > 1) open.pop()
    else if ("[]{}#'".includes(text)) throw invalidPattern(pattern, `${text} is reserved or unmatched`, parsing, kind)
    else parts.push(text)
  }
  return open[0]
}

export function isField(part: PatternPart | undefined): part is PatternField {
  return typeof part === 'object' && 'letter' in part
}

/** With an era, `y` counts years within it. Without, it is the signed year. */
export function hasEra(parts: readonly PatternPart[]): boolean {
  return parts.some((part) => typeof part !== 'string' && (isField(part) ? part.letter === 'G' : hasEra(part.optional)))
}
