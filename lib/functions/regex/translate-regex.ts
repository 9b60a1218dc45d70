/** Turns a Java regular expression into a JavaScript one that matches the same text, or refuses it. */
import { anchorEscape, dotSource, lineEndSource, lineStartSource } from './anchors'
import { literalSource, readCharacterClass, readEscapedCharacter } from './character-class'
import { PatternReader } from './pattern-reader'
import { readClassEscape } from './unicode-properties'

export interface Group {
  /** Its number in the JavaScript pattern, which has groups of its own. */
  slot: number
  name?: string
  /** Absent until the group is closed. */
  mayBeEmpty?: boolean
  /** It is optional inside a repetition: JavaScript forgets its text at each turn, and Java does not. */
  forgetful?: true
}

export interface Translation {
  /** Has the `g` flag. */
  readonly regex: RegExp
  /** By Java's numbers, from 0 for the whole match. */
  readonly groups: readonly Group[]
}

interface Piece {
  readonly source: string
  readonly mayBeEmpty: boolean
}

const consuming = (source: string): Piece => ({ source, mayBeEmpty: false })
const assertion = (source: string): Piece => ({ source: `(?:${source})`, mayBeEmpty: true })
const SIMPLE_REPEATS: Readonly<Record<string, readonly [number, number]>> = {
  '?': [0, 1],
  '*': [0, Infinity],
  '+': [1, Infinity],
}

/**
 * A group's number is known only at the end, since a possessive quantifier puts a group before those already read.
 * Until then `(@n;` opens the capture n and `#n;` refers to it; every literal `@` and `#` has been escaped.
 */
class Translator {
  readonly #reader: PatternReader
  readonly #groups: Group[] = [{ slot: 0 }]
  /** The groups that have surely matched by this point. */
  readonly #certain = new Set<number>()
  #atomics = 0
  #insideLookbehind = false
  #comparesAnyCase = false

  constructor(pattern: string) {
    this.#reader = new PatternReader(pattern)
  }

  translate(alwaysAnyCase: boolean): Translation {
    const { source } = this.#alternatives()
    if (this.#reader.peek() === ')') throw this.#reader.invalid('a ) closes nothing')
    if (this.#comparesAnyCase && !alwaysAnyCase)
      throw this.#reader.unsupported('A backreference that ignores case when the rest does not')
    const slots = new Map([...source.matchAll(/@(\w+);/g)].map(([, id], i) => [id, i + 1]))
    this.#groups.forEach((group, number) => (group.slot = slots.get(`${number}`) ?? 0))
    const numbered = source.replace(/([@#])(\w+);/g, (_, mark, id: string) =>
      mark === '@' ? '' : `(?:\\${slots.get(id)})`,
    )
    try {
      const regex = new RegExp(numbered, this.#comparesAnyCase ? 'giv' : 'gv')
      // V8 compiles on first use, and only then finds a pattern too large.
      regex.test('')
      return { regex, groups: this.#groups }
    } catch {
      throw this.#reader.unsupported('A pattern too large for JavaScript')
    }
  }

  #alternatives(): Piece {
    const firstGroup = this.#groups.length
    const branches = [this.#sequence()]
    while (this.#reader.accept('|')) {
      this.#doubt(firstGroup)
      branches.push(this.#sequence())
    }
    if (branches.length > 1) this.#doubt(firstGroup)
    return {
      source: branches.map(({ source }) => source).join('|'),
      mayBeEmpty: branches.some(({ mayBeEmpty }) => mayBeEmpty),
    }
  }

  #doubt(firstGroup: number): void {
    for (let number = firstGroup; number < this.#groups.length; number++) this.#certain.delete(number)
  }

  #sequence(): Piece {
    const pieces: Piece[] = []
    while (!['', '|', ')'].includes(this.#reader.peek())) {
      const firstGroup = this.#groups.length
      const atom = this.#atom()
      if (atom) pieces.push(this.#repeated(atom, firstGroup))
    }
    return {
      source: pieces.map(({ source }) => source).join(''),
      mayBeEmpty: pieces.every(({ mayBeEmpty }) => mayBeEmpty),
    }
  }

  #bounds(): readonly [number, number] | undefined {
    const reader = this.#reader
    if (reader.peek() in SIMPLE_REPEATS) return SIMPLE_REPEATS[reader.next()]
    if (!reader.accept('{')) return undefined
    const [, least, comma, most] = reader.match(/^(\d+)(,?)(\d*)\}/) ?? []
    const bounds = [Number(least), comma ? Number(most || Infinity) : Number(least)] as const
    if (bounds[0] <= bounds[1] && Number(most || least) < 2 ** 31) return bounds
    throw reader.invalid('a { must begin a count such as {2} or {2,5}')
  }

  #repeated(atom: Piece, firstGroup: number): Piece {
    const bounds = this.#bounds()
    if (!bounds) return atom
    const [least, most] = bounds
    for (let number = firstGroup; most > 1 && number < this.#groups.length; number++) {
      if (!this.#certain.has(number)) this.#groups[number].forgetful = true
    }
    if (least === 0) this.#doubt(firstGroup)
    const lazy = this.#reader.accept('?')
    const source = `${atom.source}{${least},${most === Infinity ? '' : most}}${lazy ? '?' : ''}`
    return {
      source: !lazy && this.#reader.accept('+') ? this.#atomic(source) : source,
      mayBeEmpty: atom.mayBeEmpty || least === 0,
    }
  }

  /** A lookahead never gives back what it matched. */
  #atomic(source: string): string {
    if (this.#insideLookbehind)
      throw this.#reader.unsupported('An atomic group or possessive quantifier in a lookbehind')
    const id = `a${this.#atomics++}`
    return `(?:(?=(@${id};${source}))#${id};)`
  }

  /** Nothing for `(?i)` and its like, which only set flags. */
  #atom(): Piece | undefined {
    const reader = this.#reader
    // Java reads a count with nothing before it as repeating the empty string.
    if (reader.peek() === '{') return assertion('')
    const character = reader.next()
    if (character in SIMPLE_REPEATS) throw reader.invalid(`a ${character} has nothing to repeat`)
    if (character === '(') return reader.nested(() => this.#group())
    if (character === '[') return consuming(readCharacterClass(reader))
    if (character === '.') return consuming(dotSource(reader))
    if (character === '^') return assertion(lineStartSource(reader))
    if (character === '$') return assertion(lineEndSource(reader))
    return character === '\\'
      ? this.#escape(reader.nextRaw())
      : consuming(literalSource(reader, character.codePointAt(0)!))
  }

  #escape(letter: string): Piece {
    const reader = this.#reader
    if (letter === 'G' || letter === 'X' || (letter === 'b' && reader.match(/^\{g\}/)))
      throw reader.unsupported(`\\${letter === 'b' ? 'b{g}' : letter}`)
    if (letter === 'R') return consuming('(?:\\r\\n|[\\n-\\r\\x85\\u2028\\u2029])')
    if (letter === 'k') return this.#backreference(this.#namedGroup())
    if (/[1-9]/.test(letter)) {
      let digits = letter
      while (/\d/.test(reader.peek()) && Number(digits + reader.peek()) < this.#groups.length) digits += reader.next()
      return this.#backreference(Number(digits))
    }
    const anchor = anchorEscape(reader, letter)
    if (anchor) return assertion(anchor)
    return consuming(readClassEscape(reader, letter) ?? literalSource(reader, readEscapedCharacter(reader, letter)))
  }

  #namedGroup(): number {
    const name = this.#reader.match(/^<([a-z][a-z\d]*)>/i)?.[1]
    const number = name ? this.#groups.findIndex((group) => group.name === name) : -1
    if (number < 0) throw this.#reader.invalid('\\k must name an earlier group, as in \\k<name>')
    return number
  }

  /** A reference to a group that has not matched fails in Java, and matches the empty string in JavaScript. */
  #backreference(number: number): Piece {
    const { mayBeEmpty, forgetful } = this.#groups[number] ?? {}
    if (this.#insideLookbehind) throw this.#reader.invalid('a lookbehind cannot hold a backreference')
    this.#comparesAnyCase ||= this.#reader.flags.has('i')
    if (this.#certain.has(number)) return { source: `#${number};`, mayBeEmpty: mayBeEmpty! }
    if (mayBeEmpty !== false || forgetful)
      throw this.#reader.unsupported('A backreference to a group that may not have matched')
    // Only an empty reference can match at the end of the text.
    return consuming(`(?:#${number};(?![\\s\\S]*$#${number};))`)
  }

  #group(): Piece | undefined {
    const reader = this.#reader
    if (!reader.accept('?')) return this.#capture()
    const name = reader.match(/^<([a-z][a-z\d]*)>/i)?.[1]
    if (name) return this.#capture(name)
    const kind = reader.match(/^(<?[=!]|>)/)?.[0]
    if (kind === undefined) return this.#flagged()
    if (kind !== '>') return this.#lookaround(kind)
    const body = this.#body()
    return { ...body, source: this.#atomic(body.source) }
  }

  /** Reads to the `)`, where the flags become `outerFlags` again. */
  #body(outerFlags = this.#reader.flags): Piece {
    const body = this.#alternatives()
    if (!this.#reader.accept(')')) throw this.#reader.invalid('a ( is never closed')
    this.#reader.flags = outerFlags
    return body
  }

  #capture(name?: string): Piece {
    if (name && this.#groups.some((group) => group.name === name))
      throw this.#reader.invalid(`two groups are named ${name}`)
    const number = this.#groups.push({ slot: 0, name }) - 1
    const { source, mayBeEmpty } = this.#body()
    this.#groups[number].mayBeEmpty = mayBeEmpty
    this.#certain.add(number)
    return { source: `(@${number};${source})`, mayBeEmpty }
  }

  #lookaround(kind: string): Piece {
    const [firstGroup, wasInside] = [this.#groups.length, this.#insideLookbehind]
    this.#insideLookbehind = kind.startsWith('<')
    const { source } = this.#body()
    this.#insideLookbehind = wasInside
    if (kind.endsWith('!')) this.#doubt(firstGroup)
    return assertion(`(?${kind}${source})`)
  }

  #flagged(): Piece | undefined {
    const reader = this.#reader
    const found = reader.match(/^([idmsuxUc]*)(?:-([idmsuxUc]*))?([:)])/)
    if (!found) throw reader.invalid('(? begins no known kind of group')
    const [on, off] = [found[1], found[2] ?? ''].map((letters) => letters.replace('U', 'Uu'))
    if (on.includes('c')) throw reader.unsupported('Canonical equivalence')
    const outerFlags = reader.flags
    reader.flags = new Set([...outerFlags, ...on].filter((flag) => !off.includes(flag)))
    if (found[3] === ')') return undefined
    const body = this.#body(outerFlags)
    return { ...body, source: `(?:${body.source})` }
  }
}

export function translatePattern(pattern: string): Translation {
  return new Translator(pattern).translate(/^\(\?[a-zA-Z]*i[a-zA-Z]*\)/.test(pattern) && !/\(\?\w*-\w*i/.test(pattern))
}
