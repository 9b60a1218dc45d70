import { notImplemented, SparkRuntimeException } from '../../data/errors/exceptions'

/** A cursor over the code points of a Java pattern, and the flags in force there. */
export class PatternReader {
  /** The letters of Java's inline flags: `idmsuxU`. */
  flags = new Set<string>()
  readonly #pattern: string
  readonly #characters: string[]
  #position = 0
  #depth = 0

  constructor(pattern: string) {
    this.#pattern = pattern
    this.#characters = [...withoutQuotes(pattern)]
  }

  /** The next character that counts: under `(?x)`, past spaces and comments. Empty at the end. */
  peek(): string {
    if (this.flags.has('x')) this.match(/^([ \t-\r]|#[^\n\r]*)+/, Infinity)
    return this.#characters[this.#position] ?? ''
  }

  next(): string {
    this.peek()
    return this.nextRaw()
  }

  nextRaw(): string {
    if (this.#position === this.#characters.length) throw this.invalid('it ends too soon')
    return this.#characters[this.#position++]
  }

  accept(character: string): boolean {
    return this.peek() === character && ++this.#position > 0
  }

  /** Takes what `syntax`, which must begin with `^`, matches in the next `reach` characters. */
  match(syntax: RegExp, reach = 100): RegExpExecArray | null {
    const found = syntax.exec(this.#characters.slice(this.#position, this.#position + reach).join(''))
    if (found) this.#position += [...found[0]].length
    return found
  }

  nested<T>(read: () => T): T {
    if (++this.#depth > MAX_DEPTH) throw this.invalid(`it nests more than ${MAX_DEPTH} levels deep`)
    const result = read()
    this.#depth--
    return result
  }

  invalid(problem: string): Error {
    const message = `'${this.#pattern}' is not a valid regular expression: ${problem}.`
    return new SparkRuntimeException('INVALID_PARAMETER_VALUE.PATTERN', message, {
      parameters: { value: `'${this.#pattern}'` },
    })
  }

  unsupported(construct: string): Error {
    return notImplemented(`${construct}, as in the regular expression '${this.#pattern}',`)
  }
}

const MAX_DEPTH = 250

/** Spells out what stands between `\Q` and `\E`. */
function withoutQuotes(pattern: string): string {
  return pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gsu, (escape, quoted?: string) =>
    quoted === undefined
      ? escape
      : [...quoted].map((character) => `\\x{${character.codePointAt(0)!.toString(16)}}`).join(''),
  )
}
