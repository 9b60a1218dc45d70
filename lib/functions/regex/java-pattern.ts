import { notImplemented, SparkRuntimeException } from '../../data/errors/exceptions'
import { type Group, translatePattern } from './translate-regex'

/** Literal text, and the numbers of the groups whose text goes between. */
export type Replacement = readonly (string | number)[]

/** A Java regular expression, with the parts of `Pattern` and `Matcher` that Spark's functions use. */
export class JavaPattern {
  readonly #pattern: string
  readonly #regex: RegExp
  readonly #groups: readonly Group[]
  /** The text that it matches, if that is all there is to it. */
  readonly #plainText: string | undefined
  #lastReplacement: { readonly parts: Replacement; readonly template: string | undefined } | undefined

  constructor(pattern: string) {
    const { regex, groups } = translatePattern(pattern)
    this.#pattern = pattern
    this.#regex = regex
    this.#groups = groups
    const isPlain = pattern.length < 100 && /^([^\\^$.|?*+()[{]|\\[^a-zA-Z\d])+$/.test(pattern)
    this.#plainText = isPlain ? pattern.replace(/\\(.)/gs, '$1') : undefined
  }

  get groupCount(): number {
    return this.#groups.length - 1
  }

  test(text: string): boolean {
    return this.#plainText === undefined ? this.find(text) !== null : text.includes(this.#plainText)
  }

  find(text: string, from = 0): RegExpExecArray | null {
    this.#regex.lastIndex = from
    try {
      return this.#regex.exec(text)
    } catch (cause) {
      throw this.#outOfMemory(cause)
    }
  }

  #outOfMemory(cause: unknown): Error {
    return new SparkRuntimeException(
      'INVALID_PARAMETER_VALUE.PATTERN',
      `Matching '${this.#pattern}' takes more memory than there is.`,
      { cause },
    )
  }

  findAll(text: string): RegExpExecArray[] {
    const matches = []
    for (let match = this.find(text); match;) {
      matches.push(match)
      const end = match.index + match[0].length
      match = this.find(text, match[0] ? end : end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1))
    }
    return matches
  }

  /** Empty for a group that took no part. */
  group(match: RegExpExecArray, number: number): string {
    const { slot, forgetful } = this.#groups[number]
    if (match[slot] !== undefined || !forgetful) return match[slot] ?? ''
    throw notImplemented(
      `Reading group ${number} of '${this.#pattern}', which the last turn of its repetition skipped,`,
    )
  }

  /** At most `limit` parts, if it is positive. Empty parts are kept, apart from one before an empty match at the start. */
  split(text: string, limit: number): string[] {
    if (this.#plainText !== undefined && limit <= 0) return text.split(this.#plainText)
    const parts = []
    let start = 0
    for (const { 0: separator, index } of this.findAll(text)) {
      if (parts.length === limit - 1) break
      if (index + separator.length > 0) parts.push(text.slice(start, index))
      start = index + separator.length
    }
    parts.push(text.slice(start))
    return parts
  }

  /** Reads Java's `$1`, `${name}` and backslashes. */
  parseReplacement(replacement: string): Replacement {
    const refuse = (problem: string): never => {
      throw new SparkRuntimeException(
        'INVALID_REGEXP_REPLACE',
        `'${replacement}' cannot replace the matches of '${this.#pattern}': ${problem}.`,
      )
    }
    return [...replacement.matchAll(/\\(.?)|\$(?:\{([a-z][a-z\d]*)\}|(\d*))|[^\\$]+/gis)].flatMap(
      ([text, quoted, name, digits]): Replacement => {
        if (quoted !== undefined) return [quoted || refuse('it ends with a backslash')]
        if (text[0] !== '$') return [text]
        if (text === '$') refuse('a $ must be followed by a group, or be written \\$')
        const number = name ? this.#groups.findIndex((group) => group.name === name) : Number(digits[0])
        if (number < 0 || number > this.groupCount) refuse(`there is no group ${text}`)
        if (name) return [number]
        // The number is as long as there is a group for.
        let length = 1
        while (length < digits.length && Number(digits.slice(0, length + 1)) <= this.groupCount) length++
        return [Number(digits.slice(0, length)), digits.slice(length)]
      },
    )
  }

  /** As in Java, the replacement is looked at only once something matches. */
  replaceAll(text: string, replacement: () => Replacement): string {
    if (!this.test(text)) return text
    const parts = replacement()
    if (parts !== this.#lastReplacement?.parts) this.#lastReplacement = { parts, template: this.#templateOf(parts) }
    const { template } = this.#lastReplacement
    if (template === undefined) return this.#replaceEach(text, parts)
    try {
      return text.replace(this.#regex, template)
    } catch (cause) {
      throw this.#outOfMemory(cause)
    }
  }

  /** The replacement as `String.replace` takes it, where that stands for `#replaceEach`. */
  #templateOf(parts: Replacement): string | undefined {
    const pieces = parts.map((part) => {
      if (typeof part === 'string') return part.replaceAll('$', '$$$$')
      const { slot, forgetful } = this.#groups[part]
      return forgetful || slot > 99 ? undefined : slot === 0 ? '$&' : `$${String(slot).padStart(2, '0')}`
    })
    return pieces.includes(undefined) ? undefined : pieces.join('')
  }

  #replaceEach(text: string, parts: Replacement): string {
    let [result, start] = ['', 0]
    for (const match of this.findAll(text)) {
      result += text.slice(start, match.index)
      for (const part of parts) result += typeof part === 'string' ? part : this.group(match, part)
      start = match.index + match[0].length
    }
    return result + text.slice(start)
  }
}

const MAX_CACHED = 256
const CACHE = new Map<string, JavaPattern>()

export function javaPattern(pattern: string): JavaPattern {
  let compiled = CACHE.get(pattern)
  if (!compiled) {
    if (CACHE.size === MAX_CACHED) CACHE.clear()
    CACHE.set(pattern, (compiled = new JavaPattern(pattern)))
  }
  return compiled
}
