import { errorAt } from './syntax-error'

export interface Token {
  /** A `word` is a keyword or a name; `quoted` is a name in backquotes. */
  readonly kind: 'word' | 'quoted' | 'string' | 'number' | 'symbol' | 'end'
  /** As written, but with the quotes and escapes of strings and names undone. */
  readonly text: string
  /** What the grammar matches: a word in upper case, a symbol as it is, and otherwise nothing. */
  readonly key: string
  readonly start: number
  readonly end: number
}

export interface Dialect {
  readonly doubleQuotedNames: boolean
  readonly keepEscapes: boolean
  /** A doubled quote ends one string and starts the next. */
  readonly splitsAtQuotes?: boolean
  readonly bangIsNot?: boolean
}

const BLANKS = /\s+|--(?:\\\n|[^\r\n])*/y
const NUMBER = /(?:(?:\d+\.\d*|\.\d+|\d+)(?:e[+-]?\d+)?(?:bd|d|f)?|\d+[lsy])(?!\w)/iy
const WORD = /[\p{L}\d_]+/uy
/** `>` always stands alone, since it also closes nested types. The parser joins `>=` and `>>`. */
const SYMBOL = /<=>|<=|<>|<<|!=|!<|!>|==|=>|->|::|\|\||\|>|\/\*\+|\*\/(?!\*)|[^]/uy

const ESCAPE = /\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8})|([01][0-7]{2})|([^]))/.source
const ESCAPES_BY_QUOTE: Readonly<Record<string, RegExp>> = {
  "'": new RegExp(`${ESCAPE}|''`, 'g'),
  '"': new RegExp(`${ESCAPE}|""`, 'g'),
}
/** `\%` and `\_` keep their backslash, for LIKE to see. */
// prettier-ignore
const ESCAPED: Readonly<Record<string, string>> = {
  0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a', '%': '\\%', _: '\\_',
}

function unescape(body: string, quote: string, doubled: string): string {
  return body.replace(ESCAPES_BY_QUOTE[quote], (_, unit?: string, point?: string, octal?: string, other?: string) => {
    if (unit) return String.fromCharCode(parseInt(unit, 16))
    if (point) return parseInt(point, 16) > 0x10ffff ? '?' : String.fromCodePoint(parseInt(point, 16))
    if (octal) return String.fromCharCode(parseInt(octal, 8))
    return other === undefined ? doubled : (ESCAPED[other] ?? other)
  })
}

function matchAt(pattern: RegExp, source: string, at: number): string | undefined {
  pattern.lastIndex = at
  return pattern.exec(source)?.[0]
}

/** The position of the quote that closes the one at `start`, or -1. */
function closingQuote(source: string, start: number, backslashEscapes: boolean): number {
  const quote = source[start]
  for (let at = start + 1; at < source.length; at++) {
    if (source[at] === quote && source[at + 1] !== quote) return at
    if (source[at] === quote || (backslashEscapes && source[at] === '\\')) at++
  }
  return -1
}

function quotedToken(source: string, start: number, dialect: Dialect): Token | undefined {
  const quote = source[start]
  if (quote === 'r' || quote === 'R') {
    const close =
      source[start + 1] === "'" || source[start + 1] === '"' ? source.indexOf(source[start + 1], start + 2) : -1
    return close < 0
      ? undefined
      : { kind: 'string', text: source.slice(start + 2, close), key: '', start, end: close + 1 }
  }
  if (quote !== "'" && quote !== '"' && quote !== '`') return undefined
  const isName = quote === '`' || (quote === '"' && dialect.doubleQuotedNames)
  const close = closingQuote(source, start, !isName)
  if (close < 0) return undefined
  const body = source.slice(start + 1, close)
  const doubled = isName || !dialect.splitsAtQuotes ? quote : ''
  const text = isName
    ? body.replaceAll(quote + quote, quote)
    : dialect.keepEscapes
      ? body
      : unescape(body, quote, doubled)
  return { kind: isName ? 'quoted' : 'string', text, key: '', start, end: close + 1 }
}

function plainToken(source: string, start: number): Token {
  const number = matchAt(NUMBER, source, start)
  if (number) return { kind: 'number', text: number, key: '', start, end: start + number.length }
  const word = matchAt(WORD, source, start)
  const text = word ?? matchAt(SYMBOL, source, start) ?? ''
  return { kind: word ? 'word' : 'symbol', text, key: text.toUpperCase(), start, end: start + text.length }
}

/** Comments nest. */
function endOfComment(source: string, start: number): number {
  const marks = /\/\*(?!\+)|\*\//g
  marks.lastIndex = start
  for (let depth = 0, mark = marks.exec(source); mark; mark = marks.exec(source)) {
    depth += mark[0] === '/*' ? 1 : -1
    if (depth === 0) return marks.lastIndex
  }
  throw errorAt(source, start, 'UNCLOSED_BRACKETED_COMMENT', 'This comment is never closed with */')
}

/** A stray character becomes a symbol, and is left for the grammar to refuse: `SET` takes any text. */
export function tokenize(source: string, dialect: Dialect): Token[] {
  const tokens: Token[] = []
  let at = 0
  while (at < source.length) {
    const blanks = matchAt(BLANKS, source, at)
    if (blanks) at += blanks.length
    else if (source.startsWith('/*', at) && source[at + 2] !== '+') at = endOfComment(source, at)
    else {
      const token = quotedToken(source, at, dialect) ?? plainToken(source, at)
      tokens.push(dialect.bangIsNot && token.key === '!' ? { ...token, key: 'NOT' } : token)
      at = token.end
    }
  }
  tokens.push({ kind: 'end', text: '', key: '', start: at, end: at })
  return tokens
}
