/** Java's named sets of characters, as classes for a JavaScript pattern with the `v` flag. */
import type { PatternReader } from './pattern-reader'

const UNICODE_WORD = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}'
const CASED = '\\p{Lowercase}\\p{Uppercase}\\p{Lt}'

/** Each in ASCII, and under `(?U)`. */
const POSIX = new Map<string, readonly [string, string]>([
  ['Lower', ['a-z', '\\p{Lowercase}']],
  ['Upper', ['A-Z', '\\p{Uppercase}']],
  ['ASCII', ['\\x00-\\x7f', '\\x00-\\x7f']],
  ['Alpha', ['a-zA-Z', '\\p{Alphabetic}']],
  ['Digit', ['0-9', '\\p{Nd}']],
  ['Alnum', ['a-zA-Z0-9', '\\p{Alphabetic}\\p{Nd}']],
  ['Punct', ['\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e', '\\p{P}']],
  ['Graph', ['\\x21-\\x7e', '[^\\p{Z}\\p{Cc}\\p{Cs}\\p{Cn}]']],
  ['Print', ['\\x20-\\x7e', '[^\\p{Zl}\\p{Zp}\\p{Cc}\\p{Cs}\\p{Cn}]']],
  ['Blank', [' \\t', '\\p{Zs}\\t']],
  ['Cntrl', ['\\x00-\\x1f\\x7f', '\\p{Cc}']],
  ['XDigit', ['0-9a-fA-F', '\\p{Nd}\\p{Hex_Digit}']],
  ['Space', [' \\t-\\r', '\\p{White_Space}']],
])

/** What may follow `Is`, in small letters and without underscores. */
const BINARY_PROPERTIES = new Map([
  ...[...POSIX].map(([name, [, unicode]]) => [name.toLowerCase(), unicode] as const),
  ...[
    'Alphabetic',
    'Assigned',
    'Control',
    'Hex_Digit',
    'Ideographic',
    'Join_Control',
    'Letter',
    'Lowercase',
    'Noncharacter_Code_Point',
    'Punctuation',
    'Uppercase',
    'White_Space',
  ].map((name) => [name.toLowerCase().replaceAll('_', ''), `\\p{${name}}`] as const),
  ['titlecase', '\\p{Lt}'],
  ['word', UNICODE_WORD],
])

const JAVA_NAMES = new Map(
  Object.entries({
    all: '\\s\\S',
    L1: '\\x00-\\xff',
    LD: '\\p{L}\\p{Nd}',
    javaLowerCase: '\\p{Lowercase}',
    javaUpperCase: '\\p{Uppercase}',
    javaTitleCase: '\\p{Lt}',
    javaAlphabetic: '\\p{Alphabetic}',
    javaIdeographic: '\\p{Ideographic}',
    javaDigit: '\\p{Nd}',
    javaDefined: '\\p{Assigned}',
    javaLetter: '\\p{L}',
    javaLetterOrDigit: '\\p{L}\\p{Nd}',
    javaSpaceChar: '\\p{Z}',
    javaISOControl: '\\p{Cc}',
    javaMirrored: '\\p{Bidi_Mirrored}',
    javaWhitespace: '\\t-\\r\\x1c-\\x1f[\\p{Z}--[\\xa0\\u2007\\u202f]]',
  }),
)

const CATEGORY = /^(L[ultmoC]?|M[nec]?|N[dlo]?|Z[slp]?|C[cfosn]?|P[dsecoif]?|S[mcko]?)$/

function scriptMembers(name: string): string | undefined {
  if (!/^\w+$/.test(name)) return undefined
  const members = `\\p{Script=${name.toLowerCase().replace(/(?<=^|_)./g, (letter) => letter.toUpperCase())}}`
  try {
    return new RegExp(members, 'v').source
  } catch {
    return undefined
  }
}

function plainMembers(name: string, unicode: boolean): string | undefined {
  return CATEGORY.test(name) ? `\\p{${name}}` : (POSIX.get(name)?.[Number(unicode)] ?? JAVA_NAMES.get(name))
}

function propertyMembers(reader: PatternReader, name: string): string | undefined {
  const [, key, value] = /^(In|Is|\w+=)?(.*)$/s.exec(name)!
  if (key === undefined) return plainMembers(name, reader.flags.has('U'))
  if (/^(In|blk=|block=)$/i.test(key)) throw reader.unsupported('A Unicode block')
  if (/^(sc|script)=$/i.test(key)) return scriptMembers(value)
  if (/^(gc|general_category)=$/i.test(key)) return plainMembers(value, false)
  if (key !== 'Is') return undefined
  return (
    BINARY_PROPERTIES.get(value.toLowerCase().replaceAll('_', '')) ?? plainMembers(value, false) ?? scriptMembers(value)
  )
}

/** Under `(?i)`, a set of letters of one case takes in the other cases. */
function anyCase(members: string): string {
  if (members === 'a-z' || members === 'A-Z') return 'a-zA-Z'
  return /^\\p\{L[ult]\}$/.test(members) ? '\\p{LC}' : /^\\p\{(Low|Upp)ercase\}$/.test(members) ? CASED : members
}

function readProperty(reader: PatternReader): string {
  const name = reader.match(/^\{([^}]*)\}/)?.[1] ?? reader.nextRaw()
  const members = propertyMembers(reader, name)
  if (members === undefined) throw reader.invalid(`there is no character property '${name}'`)
  return reader.flags.has('i') ? anyCase(members) : members
}

function escapeMembers(reader: PatternReader, letter: string): string {
  const unicode = reader.flags.has('U')
  if (letter === 'p') return readProperty(reader)
  if (letter === 'w') return unicode ? UNICODE_WORD : '\\w'
  if (letter === 'h') return '\\t\\u180e\\p{Zs}'
  if (letter === 'v') return '\\n-\\r\\x85\\u2028\\u2029'
  return plainMembers(letter === 'd' ? 'Digit' : 'Space', unicode)!
}

/** The class that a backslash and `letter` begin, if they begin one. */
export function readClassEscape(reader: PatternReader, letter: string): string | undefined {
  if (!/[dhpsvwDHPSVW]/.test(letter)) return undefined
  const small = letter.toLowerCase()
  return `[${letter === small ? '' : '^'}${escapeMembers(reader, small)}]`
}

/** What `\b` takes for part of a word. As in Java 17, that is any letter or digit, although `\w` is ASCII. */
export function wordCharacter(reader: PatternReader): string {
  return reader.flags.has('U') ? `[${UNICODE_WORD}]` : '[\\p{L}\\p{Nd}\\p{Mn}_]'
}
