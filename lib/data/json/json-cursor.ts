/** Reads JSON a token at a time. Numbers keep their text, so nothing is rounded before its type is known. */
import { Bytes } from '../../host/index'
import { parseDigits } from '../values/decimal-math'
import type { Long } from '../values/long'

/** `fraction` is a number with a point or an exponent; `nonNumber` is NaN or an infinity; `end` is no value at all. */
export type Token =
  'object' | 'array' | 'string' | 'integer' | 'fraction' | 'nonNumber' | 'true' | 'false' | 'null' | 'end'

/** What is accepted beyond the standard, under the names of Spark's options. */
export interface Leniency {
  readonly allowComments?: boolean
  readonly allowUnquotedFieldNames?: boolean
  readonly allowSingleQuotes?: boolean
  readonly allowNumericLeadingZeros?: boolean
  readonly allowNonNumericNumbers?: boolean
  readonly allowBackslashEscapingAnyCharacter?: boolean
  readonly allowUnquotedControlChars?: boolean
}

/** Both limits are Spark's too. */
export const MAX_NESTING = 1000
const MAX_NUMBER_LENGTH = 1000

/** Not an `Error`: bad records are routine, and a stack trace would cost more than reading one. It never reaches users. */
export class BadJson {
  constructor(
    readonly problem: string,
    readonly position: number,
    readonly kind: 'syntax' | 'truncated' | 'limit' = 'syntax',
  ) {}
}

const [TAB, LF, CR, SPACE, QUOTE, APOSTROPHE, PLUS, COMMA, MINUS, POINT, SLASH, ZERO, COLON] =
  Bytes.from('\t\n\r "\'+,-./0:')
const [BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT, LETTER_E] = Bytes.from('\\[]{}e')
const END = -1
const EXACT_DIGITS = 15
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`))
const ESCAPES = new Map(Object.entries({ b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', '"': '"', '/': '/', '\\': '\\' }))
const NON_NUMBER = /NaN|[+-]?Infinity|[+-]INF/y
const UNQUOTED_NAME = /[\p{L}\p{N}_$@#*+-]+/uy
const WORD_PART = /[\p{L}\p{N}_]/u

/**
 * `next` reads a scalar whole, or a container's opening bracket. Inside a container, call `nextKey` or `nextElement`
 * before each `next`, until it says that the container has ended.
 */
export class JsonCursor {
  #text = ''
  #end = 0
  #depth = 0
  /** Whether a container has just been opened, so that no comma is due. */
  #isFresh = false
  /** The last number's digits, as an integer that is exact if `#digitCount` is small, and how many follow the point. */
  #digits = 0
  #digitCount = 0
  #places = 0
  #stringStart = 0
  #stringEnd = 0
  #hasEscapes = false

  position = 0
  /** Where the last token started. */
  start = 0

  constructor(private readonly leniency: Leniency = {}) {}

  load(text: string, start = 0, end = text.length): this {
    this.#text = text
    this.position = start
    this.#end = end
    this.#depth = 0
    return this
  }

  next(): Token {
    const code = this.#peek()
    this.start = this.position
    if (code === QUOTE || (code === APOSTROPHE && this.leniency.allowSingleQuotes)) {
      this.#scanString(code)
      return 'string'
    }
    if ((code - ZERO) >>> 0 <= 9 || code === MINUS) return this.#scanNumber()
    if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
      if (++this.#depth > MAX_NESTING)
        throw new BadJson(`it is nested more than ${MAX_NESTING} deep`, this.start, 'limit')
      this.position++
      this.#isFresh = true
      return code === OPEN_OBJECT ? 'object' : 'array'
    }
    if (code === END && this.#depth === 0) return 'end'
    return this.#scanWord()
  }

  /** `undefined` at the end of the object. `likely` is a guess at the key, which saves making a string if it is right. */
  nextKey(likely?: string): string | undefined {
    if (!this.#hasMore(CLOSE_OBJECT)) return undefined
    const code = this.#peek()
    let key: string
    if (code === QUOTE || (code === APOSTROPHE && this.leniency.allowSingleQuotes)) {
      this.#scanString(code)
      key = likely !== undefined && this.#stringIs(likely) ? likely : this.string()
    } else {
      key = (this.leniency.allowUnquotedFieldNames && this.#match(UNQUOTED_NAME)) || this.#fail('a name in quotes')
    }
    if (this.#peek() !== COLON) this.#fail('a colon')
    this.position++
    return key
  }

  /** `false` at the end of the array. */
  nextElement(): boolean {
    return this.#hasMore(CLOSE_ARRAY)
  }

  /** Passes over the rest of the value that `token` began. */
  skip(token: Token): void {
    if (token === 'object') while (this.nextKey() !== undefined) this.skip(this.next())
    else if (token === 'array') while (this.nextElement()) this.skip(this.next())
  }

  /** The text from `start` to where the cursor stands. */
  source(start = this.start): string {
    return this.#text.slice(start, this.position)
  }

  string(): string {
    const text = this.#text.slice(this.#stringStart, this.#stringEnd)
    if (!this.#hasEscapes) return text
    return text.replace(/\\(?:u(....)|(.))/gs, (_, hex: string | undefined, letter: string) =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : (ESCAPES.get(letter) ?? letter),
    )
  }

  integer(): Long {
    return this.#digitCount <= EXACT_DIGITS ? this.#digits + 0 : parseDigits(this.source())
  }

  /** Of any kind of number. Where both operands are exact, the division rounds once, as parsing would. */
  double(): number {
    if (this.#digitCount <= EXACT_DIGITS) return this.#digits / POWERS_OF_TEN[this.#places]
    return Number(this.source().replace('INF', 'Infinity'))
  }

  #stringIs(other: string): boolean {
    const start = this.#stringStart
    if (this.#hasEscapes || this.#stringEnd - start !== other.length) return false
    for (let i = 0; i < other.length; i++) if (this.#text.charCodeAt(start + i) !== other.charCodeAt(i)) return false
    return true
  }

  #hasMore(closer: number): boolean {
    const code = this.#peek()
    const isFirst = this.#isFresh
    this.#isFresh = false
    if (code === closer) {
      this.position++
      this.#depth--
      return false
    }
    if (isFirst) return true
    if (code !== COMMA) this.#fail(`a comma or ${String.fromCharCode(closer)}`)
    this.position++
    return true
  }

  #codeAt(at: number): number {
    return at < this.#end ? this.#text.charCodeAt(at) : END
  }

  /** Moves past white space and comments. */
  #peek(): number {
    for (;;) {
      const code = this.#codeAt(this.position)
      if (code === SPACE || code === LF || code === CR || code === TAB) this.position++
      else if (code === SLASH && this.leniency.allowComments) this.#skipComment()
      else return code
    }
  }

  #skipComment(): void {
    const comment = /^\/(?:\/[^\r\n]*|\*.*?\*\/)/s.exec(this.#text.slice(this.position, this.#end))
    this.position += comment?.[0].length ?? this.#fail('a whole comment')
  }

  #scanString(quote: number): void {
    const text = this.#text
    const end = this.#end
    this.#hasEscapes = false
    for (let at = (this.#stringStart = this.position + 1); at < end; at++) {
      const code = text.charCodeAt(at)
      if (code === quote) {
        this.position = (this.#stringEnd = at) + 1
        return
      }
      if (code === BACKSLASH) this.#checkEscape(++at)
      else if (code < SPACE && !this.leniency.allowUnquotedControlChars) this.#fail('an escape for this character', at)
    }
    this.#fail('a closing quote', end)
  }

  #checkEscape(at: number): void {
    const letter = this.#text[at]
    const { allowSingleQuotes, allowBackslashEscapingAnyCharacter } = this.leniency
    const isValid =
      letter === 'u'
        ? /^[\da-f]{4}$/i.test(this.#text.slice(at + 1, at + 5))
        : ESCAPES.has(letter) || allowBackslashEscapingAnyCharacter || (letter === "'" && allowSingleQuotes)
    if (!isValid) this.#fail('a known escape', at)
    this.#hasEscapes = true
  }

  #scanNumber(): Token {
    const isNegative = this.#codeAt(this.start) === MINUS
    const first = isNegative ? this.start + 1 : this.start
    if ((this.#codeAt(first) - ZERO) >>> 0 > 9) return this.#scanWord()
    this.#digits = this.#digitCount = this.#places = 0
    const wholeEnd = this.#scanDigits(first)
    if (wholeEnd - first > 1 && this.#codeAt(first) === ZERO && !this.leniency.allowNumericLeadingZeros) {
      this.#fail('a number without leading zeros', first)
    }
    let at = wholeEnd
    if (this.#codeAt(at) === POINT) this.#places = (at = this.#scanDigits(at + 1)) - wholeEnd - 1
    if ((this.#codeAt(at) | 32) === LETTER_E) {
      const sign = this.#codeAt(++at)
      at = this.#scanDigits(sign === PLUS || sign === MINUS ? at + 1 : at)
      this.#digitCount = MAX_NUMBER_LENGTH
    }
    if (at - first > MAX_NUMBER_LENGTH)
      throw new BadJson(`a number has more than ${MAX_NUMBER_LENGTH} digits`, first, 'limit')
    if (this.#depth === 0 && this.#codeAt(at) > SPACE) this.#fail('a space after the number', at)
    if (isNegative) this.#digits = -this.#digits
    this.position = at
    return at === wholeEnd ? 'integer' : 'fraction'
  }

  #scanDigits(from: number): number {
    let at = from
    let digits = this.#digits
    for (let digit; (digit = this.#codeAt(at) - ZERO) >>> 0 <= 9; at++) digits = digits * 10 + digit
    if (at === from) this.#fail('a digit', at)
    this.#digits = digits
    this.#digitCount += at - from
    return at
  }

  #scanWord(): Token {
    const letter = this.#text[this.start]
    const word = letter === 't' ? 'true' : letter === 'f' ? 'false' : 'null'
    const isKeyword = this.#text.startsWith(word, this.start) && this.start + word.length <= this.#end
    if (isKeyword) this.position += word.length
    else if (!this.leniency.allowNonNumericNumbers || !this.#match(NON_NUMBER)) this.#fail('a value')
    const following = this.#codeAt(this.position)
    if (following >= ZERO && following !== CLOSE_OBJECT && WORD_PART.test(this.#text[this.position]))
      this.#fail('a value', this.start)
    this.#digitCount = MAX_NUMBER_LENGTH
    return isKeyword ? word : 'nonNumber'
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position
    const match = pattern.exec(this.#text)?.[0]
    if (match === undefined || pattern.lastIndex > this.#end) return undefined
    this.position = pattern.lastIndex
    return match
  }

  #fail(expected: string, at = this.position): never {
    if (at >= this.#end) throw new BadJson(`it ends where ${expected} is due`, this.#end, 'truncated')
    throw new BadJson(`it has ${JSON.stringify(this.#text[at])} where ${expected} is due`, at)
  }
}

/** What `read` gives, or the `BadJson` that it throws. */
export function attempt<T>(read: () => T): T | BadJson {
  try {
    return read()
  } catch (error) {
    if (error instanceof BadJson) return error
    throw error
  }
}
