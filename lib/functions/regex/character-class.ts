import type { PatternReader } from './pattern-reader'
import { readClassEscape } from './unicode-properties'

const CONTROLS: Readonly<Record<string, number>> = { a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 }
/** No letter above this has another case. */
const LAST_CASED = 0x1e943

function escaped(code: number): string {
  return code < 128 && /\w/.test(String.fromCharCode(code)) ? String.fromCharCode(code) : `\\u{${code.toString(16)}}`
}

/** JavaScript's `i` flag covers a whole pattern and all of Unicode, where Java's need not: so cases are spelled out. */
function otherCases({ flags }: PatternReader, first: number, last: number): string {
  if (!flags.has('i')) return ''
  let others = ''
  for (let code = first; code <= Math.min(last, flags.has('u') ? LAST_CASED : 127); code++) {
    const character = String.fromCodePoint(code)
    for (const other of [character.toLowerCase(), character.toUpperCase()]) {
      const otherCode = other.codePointAt(0)!
      if ((otherCode < first || otherCode > last) && [...other].length === 1) others += escaped(otherCode)
    }
  }
  return others
}

export function literalSource(reader: PatternReader, code: number): string {
  const others = otherCases(reader, code, code)
  return others ? `[${escaped(code)}${others}]` : escaped(code)
}

/** The character that a backslash and `letter` begin. */
export function readEscapedCharacter(reader: PatternReader, letter: string): number {
  if (!/[a-zA-Z\d]/.test(letter)) return letter.codePointAt(0)!
  if (letter in CONTROLS) return CONTROLS[letter]
  if (letter === 'c') return reader.nextRaw().codePointAt(0)! ^ 64
  if (letter === 'N') throw reader.unsupported('A character given by its name')
  const pair = letter === 'u' && reader.match(/^(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})/i)
  if (pair) return String.fromCharCode(parseInt(pair[1], 16), parseInt(pair[2], 16)).codePointAt(0)!
  const syntax = { 0: /^([0-3][0-7]{2}|[0-7]{1,2})/, x: /^([\da-f]{2}|\{[\da-f]+\})/i, u: /^[\da-f]{4}/i }[letter]
  const digits = syntax && reader.match(syntax)?.[0]
  const code = digits ? parseInt(digits.replace('{', ''), letter === '0' ? 8 : 16) : NaN
  if (code <= 0x10ffff) return code
  throw reader.invalid(`\\${letter} is not a valid escape here`)
}

function readMember(reader: PatternReader): number | string {
  const character = reader.next()
  if (character !== '\\') return character.codePointAt(0)!
  const letter = reader.nextRaw()
  return readClassEscape(reader, letter) ?? readEscapedCharacter(reader, letter)
}

function readRange(reader: PatternReader): string {
  const first = readMember(reader)
  if (typeof first === 'string') return first
  reader.peek()
  if (!reader.match(/^-(?![[\]])/, 2)) return escaped(first) + otherCases(reader, first, first)
  const last = readMember(reader)
  if (typeof last === 'string' || last < first) throw reader.invalid('a range of characters is out of order')
  return `${escaped(first)}-${escaped(last)}${otherCases(reader, first, last)}`
}

/** Reads from just after a `[` to its `]`. A `]` that comes first is a member. */
export function readCharacterClass(reader: PatternReader): string {
  const negation = reader.match(/^\^/, 1) ? '^' : ''
  const operands = ['']
  do {
    if (reader.peek() === '') throw reader.invalid('a [ is never closed')
    if (reader.match(/^&&/, 2)) operands.push('')
    else
      operands[operands.length - 1] += reader.accept('[')
        ? reader.nested(() => readCharacterClass(reader))
        : readRange(reader)
  } while (!reader.accept(']'))
  const sets = operands.filter(Boolean)
  if (sets.length === 0) throw reader.invalid('a class of characters is empty')
  return `[${negation}${sets.length === 1 ? sets[0] : sets.map((set) => `[${set}]`).join('&&')}]`
}
