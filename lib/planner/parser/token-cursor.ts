import { readSetting, type Settings } from '../../conf/setting'
import { DOUBLE_QUOTED_IDENTIFIERS, ESCAPED_STRING_LITERALS } from '../../conf/settings/dialect-settings'
import { BANG_EQUALS_NOT, CONSECUTIVE_STRING_LITERALS } from '../../conf/settings/legacy-settings'
import { ANSI } from '../../conf/settings/sql-settings'
import type { MessageParameters, ParseException } from '../../data/errors/exceptions'
import type { UnresolvedExpr, UnresolvedLiteral, UnresolvedWindow } from '../../plan/unresolved-expression'
import type { Sql, UnresolvedPlan } from '../../plan/unresolved-plan'
import { tokenize, type Token } from './sql-tokenizer'
import { errorAt } from './syntax-error'

/** Every later phase walks the tree recursively, so its depth is bounded here. */
export const MAX_NESTING = 200
/** A run of operators, joins or unions is flat in the text, but deep as a tree. */
export const MAX_CHAIN = 1000
/** Chains inside parentheses add up, so the height of an expression's tree has a limit of its own. */
export const MAX_EXPRESSION_HEIGHT = 600

/** The rules that the grammar's lower files recurse into. Passing them in keeps the imports one-way. */
export interface Rules {
  query(cursor: Cursor): UnresolvedPlan
  expression(cursor: Cursor): UnresolvedExpr
  /** An expression without AND, OR, NOT or a predicate such as IN. */
  value(cursor: Cursor): UnresolvedExpr
}

export type WindowSpecification = Pick<UnresolvedWindow, 'partitionBy' | 'orderBy' | 'frame'>

/** A query uses its window names before it defines them, so each use waits here to be filled in. */
export interface WindowScope {
  readonly definitions: Map<string, WindowSpecification>
  waiting: { readonly name: string; readonly node: UnresolvedWindow }[]
}

/** A position in a statement's tokens. The grammar looks ahead, and never goes back. */
export class Cursor {
  /** Thrown once the whole text has parsed, since Spark reports a syntax error first. */
  laterError: Error | undefined
  /** Of the query that is being read. */
  windows: WindowScope | undefined
  /** The heights of the expressions read so far. */
  readonly heights = new Map<UnresolvedExpr, number>()
  /** The structs that were written as `(a, b)`, with their items. */
  readonly rows = new Map<UnresolvedExpr, readonly UnresolvedExpr[]>()
  /** What was written as a variant path, and so has an alias that the user did not give. */
  readonly variantPaths = new Set<UnresolvedExpr>()
  readonly #tokens: readonly Token[]
  readonly #rules: Rules
  #closers: Map<number, number> | undefined
  #index = 0
  #depth = 0
  #positionalMarkers = 0

  constructor(
    readonly source: string,
    readonly settings: Settings,
    rules: Rules,
    readonly args?: Sql['args'],
    /** The value of a constant expression, for IDENTIFIER. */
    readonly evaluate?: (expr: UnresolvedExpr) => UnresolvedLiteral,
  ) {
    this.#rules = rules
    this.#tokens = tokenize(source, {
      doubleQuotedNames: readSetting(settings, DOUBLE_QUOTED_IDENTIFIERS) && readSetting(settings, ANSI),
      keepEscapes: readSetting(settings, ESCAPED_STRING_LITERALS),
      splitsAtQuotes: readSetting(settings, CONSECUTIVE_STRING_LITERALS),
      bangIsNot: readSetting(settings, BANG_EQUALS_NOT),
    })
  }

  query(): UnresolvedPlan {
    return this.nested(this.#rules.query)
  }

  expression(): UnresolvedExpr {
    return this.nested(this.#rules.expression)
  }

  value(): UnresolvedExpr {
    return this.nested(this.#rules.value)
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#index + ahead, this.#tokens.length - 1)]
  }

  key(ahead = 0): string {
    return this.peek(ahead).key
  }

  next(): Token {
    const token = this.peek()
    if (token.kind !== 'end') this.#index++
    return token
  }

  /** Whether these keywords or symbols come next, in this order. */
  at(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.key(ahead) === key)
  }

  atEnd(): boolean {
    return this.peek().kind === 'end' || this.at(';')
  }

  accept(...keys: string[]): boolean {
    const found = this.at(...keys)
    if (found) this.#index += keys.length
    return found
  }

  acceptOneOf<const K extends string>(...choices: K[]): K | undefined {
    return choices.find((choice) => this.accept(choice))
  }

  expect(...keys: string[]): void {
    for (const key of keys) this.expectOneOf(key)
  }

  expectOneOf<const K extends string>(...choices: K[]): K {
    const found = this.acceptOneOf(...choices)
    if (found !== undefined) return found
    throw this.unexpected(choices.map((choice) => (/\w/.test(choice) ? choice : `'${choice}'`)).join(' or '))
  }

  /** One or more, with commas between. */
  list<T>(item: (cursor: Cursor) => T): T[] {
    const items = [item(this)]
    while (this.accept(',')) items.push(item(this))
    return items
  }

  parenthesized<T>(inner: (cursor: Cursor) => T): T {
    this.expect('(')
    const result = inner(this)
    this.expect(')')
    return result
  }

  parenthesizedList<T>(item: (cursor: Cursor) => T): T[] {
    return this.parenthesized(() => this.list(item))
  }

  /** Like `parenthesizedList`, but `()` is allowed. */
  possiblyEmptyList<T>(item: (cursor: Cursor) => T): T[] {
    return this.accept('(', ')') ? [] : this.parenthesizedList(item)
  }

  /** How far ahead the token is that follows the `)` of the `(` at `ahead`. */
  afterParentheses(ahead: number): number {
    this.#closers ??= matchParentheses(this.#tokens)
    return (this.#closers.get(this.#index + ahead) ?? this.#tokens.length) + 1 - this.#index
  }

  nested<T>(rule: (cursor: Cursor) => T): T {
    if (++this.#depth > MAX_NESTING) throw this.tooComplex(`The SQL is nested more than ${MAX_NESTING} levels deep`)
    const result = rule(this)
    this.#depth--
    return result
  }

  /** Extends `first` for as long as `link` finds more to add to it. */
  chain<T>(first: T, link: (left: T) => T | undefined): T {
    let result = first
    for (let links = 0; links <= MAX_CHAIN; links++) {
      const longer = link(result)
      if (longer === undefined) return result
      result = longer
    }
    throw this.tooComplex(`The SQL chains more than ${MAX_CHAIN} operations`)
  }

  nextPositionalMarker(): number {
    return this.#positionalMarkers++
  }

  /** The source from `first` to the last token that was read. */
  textFrom(first: Token): string {
    return this.source.slice(first.start, this.peek(-1).end)
  }

  error(condition: string, problem: string, token = this.peek(), parameters?: MessageParameters): ParseException {
    return errorAt(this.source, token.start, condition, problem, parameters)
  }

  unexpected(expected: string): ParseException {
    const token = this.peek()
    const found = token.kind === 'end' ? 'end of input' : `'${this.source.slice(token.start, token.end).slice(0, 40)}'`
    const isQuote = token.kind === 'symbol' && `'"\``.includes(token.key)
    const problem = isQuote ? 'This quote is never closed' : `Expected ${expected}, but found ${found}`
    return this.error('PARSE_SYNTAX_ERROR', problem, token, { error: found })
  }

  tooComplex(problem: string): ParseException {
    return this.error('FAILED_TO_PARSE_TOO_COMPLEX', `${problem}. Split it into views or steps`)
  }
}

function matchParentheses(tokens: readonly Token[]): Map<number, number> {
  const closers = new Map<number, number>()
  const open: number[] = []
  tokens.forEach(({ key }, index) => {
    if (key === '(') open.push(index)
    else if (key === ')') closers.set(open.pop() ?? -1, index)
  })
  return closers
}

/** A set of keywords, written with spaces between. */
export function keywords(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/))
}
