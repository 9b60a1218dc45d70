import { AnalysisException } from '../../data/errors/exceptions'
import { BOOLEAN, STRING } from '../../data/types/data-types'
import { constantAt } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'
import { ignoresCase, matchedText } from './collated-calls'

function invalidPattern(subclass: string, pattern: string, problem: string): AnalysisException {
  return new AnalysisException(`INVALID_FORMAT.${subclass}`, `The LIKE pattern '${pattern}' ${problem}.`)
}

/** The regular expressions for the stretches between the pattern's `%` signs. */
function stretchesOf(pattern: string, escape: string): string[] {
  const stretches = ['']
  const characters = [...pattern]
  for (let i = 0; i < characters.length; i++) {
    const escaped = characters[i] === escape
    if (escaped && ++i === characters.length)
      throw invalidPattern('ESC_AT_THE_END', pattern, 'ends with its escape character')
    const character = characters[i]
    if (escaped && !['_', '%', escape].includes(character)) {
      throw invalidPattern('ESC_IN_THE_MIDDLE', pattern, `escapes '${character}', which needs no escape`)
    }
    if (character === '%' && !escaped) stretches.push('')
    else
      stretches[stretches.length - 1] +=
        character === '_' && !escaped ? '.' : `\\u{${character.codePointAt(0)!.toString(16)}}`
  }
  return stretches
}

/** Each stretch takes its leftmost match and keeps it, so that no pattern can backtrack for long. */
function compileLike(pattern: string, escape: string): RegExp {
  const [first, ...rest] = stretchesOf(pattern, escape)
  const last = rest.pop()
  const middle = rest.map((stretch, i) => `(?=(.*?${stretch}))\\${i + 1}`).join('')
  return new RegExp(`^${first}${middle}${last === undefined ? '$' : last && `.*${last}$`}`, 'su')
}

function escapeOf(call: CallSite): string {
  const escape = call.args.length > 2 ? constantAt<string>(call, 2) : '\\'
  if (escape?.length === 1) return escape
  throw new AnalysisException('INVALID_ESCAPE_CHAR', `The escape of ${call.name} must be a single character.`)
}

function matcher(escape: string, normal: (text: string) => string): (text: string, pattern: string) => boolean {
  let compiled: { pattern: string; regex: RegExp } | undefined
  return (text, pattern) => {
    if (compiled?.pattern !== pattern) compiled = { pattern, regex: compileLike(normal(pattern), escape) }
    return compiled.regex.test(normal(text))
  }
}

/** As Java's patterns ignore case: each character becomes the small letter of its capital. */
function foldedCase(text: string): string {
  return text.replace(/[A-Z]+|[^\0-\x7f]/gu, (part) => {
    const capital = part.toUpperCase()
    return part === 'İ' ? 'i' : (capital.length === part.length ? capital : part).toLowerCase()
  })
}

const LIKE = {
  params: 'str, pattern, escapeChar?',
  args: matchedText(STRING),
  constants: [2],
  bind: escapeOf,
  returns: BOOLEAN,
}

export const like = defineScalar({
  ...LIKE,
  name: 'like',
  doc: 'Whether the whole text matches a pattern in which `_` is any character and `%` any run of them.',
  examples: { "'flint' LIKE 'f_i%'": 'true' },
  display: ([text, pattern], { bound }) => `${text} LIKE ${pattern}${bound === '\\' ? '' : ` ESCAPE '${bound}'`}`,
  prepare: (call) => matcher(call.bound, ignoresCase(call) ? foldedCase : (text) => text),
})

export const ilike = defineScalar({
  ...LIKE,
  name: 'ilike',
  doc: 'As `like`, ignoring case.',
  examples: { "'Flint' ILIKE 'f%T'": 'true' },
  display: ([text, pattern]) => `ilike(${text}, ${pattern})`,
  prepare: (call) =>
    matcher(call.bound, ignoresCase(call) ? (text) => foldedCase(text.toLowerCase()) : (text) => text.toLowerCase()),
})
