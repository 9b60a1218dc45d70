/** `BEGIN … END`, and the statements that only a script has. */
import { readSetting, type Setting } from '../../conf/setting'
import { CONTINUE_HANDLERS, CURSORS, SCRIPTING } from '../../conf/settings/catalog-settings'
import { notImplemented, SparkException } from '../../data/errors/exceptions'
import type { Block, Branches, CursorStep, Handler, Jump, ScriptStep } from '../../plan/script'
import { namedExpression } from './aliases'
import { isName, qualifiedName, simpleName, stringValue } from './parse-names'
import { setVariables } from './routines'
import type { Token } from './sql-tokenizer'
import { keywords, type Cursor } from './token-cursor'

const ENDS_OF_BODY = keywords('END ELSE ELSEIF WHEN UNTIL')

/** What may open a block, in the order in which it must come. */
const DECLARATIONS = ['variable', 'cursor', 'handler', 'statement'] as const
type Declaration = (typeof DECLARATIONS)[number] | 'condition'

const MISPLACED: Readonly<Record<string, string>> = {
  variable: 'INVALID_VARIABLE_DECLARATION.ONLY_AT_BEGINNING',
  condition: 'INVALID_ERROR_CONDITION_DECLARATION.NOT_AT_START_OF_COMPOUND_STATEMENT',
  cursor: 'INVALID_CURSOR_DECLARATION',
  handler: 'INVALID_HANDLER_DECLARATION.WRONG_PLACE_OF_DECLARATION',
}

export class ScriptParser {
  /** Of the blocks and loops around the position. */
  readonly #labels: { readonly name: string; readonly kind: 'block' | 'loop' | 'row' }[] = []

  constructor(
    private readonly cursor: Cursor,
    /** Reads a statement of ordinary SQL. */
    private readonly statement: (cursor: Cursor) => unknown,
  ) {}

  script(): Block {
    this.#require(SCRIPTING, 'SQL_SCRIPTING')
    return this.#block(undefined)
  }

  /** These are no syntax errors to Spark, though it finds them while it parses. */
  #error(condition: string, problem: string, token?: Token): SparkException {
    const { message } = this.cursor.error(condition, problem, token)
    return new SparkException(condition, message.slice(message.indexOf(' ') + 1))
  }

  #require(setting: Setting<boolean>, feature: string): void {
    if (!readSetting(this.cursor.settings, setting))
      throw this.#error(`UNSUPPORTED_FEATURE.${feature}`, `This needs ${setting.key}=true`)
  }

  /** The text of what `rule` reads. */
  #text(rule: (cursor: Cursor) => unknown): string {
    const { cursor } = this
    const first = cursor.peek()
    rule(cursor)
    let back = -1
    while (cursor.peek(back) !== first && cursor.key(back) !== '?') back--
    // Each text would count its markers from the first.
    if (cursor.key(back) === '?') throw notImplemented('A ? parameter in a script', 'Name it: :name.')
    return cursor.textFrom(first)
  }

  #expression(): string {
    return this.#text((cursor) => cursor.expression())
  }

  #declarationAhead(): Declaration {
    const { cursor } = this
    if (!cursor.at('DECLARE')) return 'statement'
    if (cursor.key(2) === 'HANDLER') return 'handler'
    let ahead = 2
    while (cursor.key(ahead) === '.') ahead += 2
    if (cursor.key(ahead) === 'CONDITION') return 'condition'
    return ['CURSOR', 'ASENSITIVE', 'INSENSITIVE'].includes(cursor.key(ahead)) ? 'cursor' : 'variable'
  }

  #block(label: string | undefined): Block {
    const { cursor } = this
    cursor.expect('BEGIN')
    cursor.accept('NOT', 'ATOMIC')
    const [body, handlers, conditions]: [ScriptStep[], Handler[], string[]] = [[], [], []]
    for (let reached = 0; !cursor.accept('END'); cursor.expect(';')) {
      const kind = this.#declarationAhead()
      const rank = DECLARATIONS.indexOf(kind === 'condition' ? 'variable' : kind)
      if (rank < reached)
        throw this.#error(
          MISPLACED[kind],
          'A block declares its variables, then its cursors, then its handlers, and all first',
        )
      reached = rank
      if (kind === 'handler') handlers.push(this.#handler(handlers))
      else if (kind === 'condition') conditions.push(this.#condition(conditions))
      else body.push(kind === 'cursor' ? this.#declareCursor() : this.#step())
    }
    return { kind: 'Block', label, body, handlers }
  }

  #body(): ScriptStep[] {
    const { cursor } = this
    const body: ScriptStep[] = []
    do {
      const kind = this.#declarationAhead()
      const condition = kind === 'variable' ? 'INVALID_VARIABLE_DECLARATION.NOT_ALLOWED_IN_SCOPE' : MISPLACED[kind]
      if (kind !== 'statement') throw this.#error(condition, 'DECLARE belongs at the start of a BEGIN … END block')
      body.push(this.#step())
      cursor.expect(';')
    } while (!ENDS_OF_BODY.has(cursor.key()))
    return body
  }

  #sqlState(): string {
    const { cursor } = this
    cursor.accept('VALUE')
    const token = cursor.peek()
    const state = stringValue(cursor).toUpperCase()
    if (/^(?!00|01|XX)[\dA-Z]{5}$/.test(state)) return state
    throw this.#error(
      'INVALID_SQLSTATE',
      'A SQLSTATE is 5 letters or digits, and starts with neither 00, 01 nor XX',
      token,
    )
  }

  /** Nothing can raise a condition that a script declares, so only its form is checked. */
  #condition(earlier: readonly string[]): string {
    const { cursor } = this
    const token = cursor.next()
    const [name, ...rest] = qualifiedName(cursor).map((part) => part.toUpperCase())
    if (rest.length > 0 || /\W/.test(name)) {
      const reason = rest.length > 0 ? 'QUALIFIED_CONDITION_NAME' : 'SPECIAL_CHARACTER_FOUND'
      throw this.#error(`INVALID_ERROR_CONDITION_DECLARATION.${reason}`, "A condition's name is one word", token)
    }
    if (earlier.includes(name)) throw this.#error('DUPLICATE_CONDITION_IN_SCOPE', `${name} is declared twice`, token)
    cursor.expect('CONDITION')
    if (cursor.accept('FOR', 'SQLSTATE')) this.#sqlState()
    return name
  }

  #handler(earlier: readonly Handler[]): Handler {
    const { cursor } = this
    const token = cursor.next()
    const exits = cursor.expectOneOf('EXIT', 'CONTINUE') === 'EXIT'
    if (!exits) this.#require(CONTINUE_HANDLERS, 'CONTINUE_EXCEPTION_HANDLER')
    cursor.expect('HANDLER', 'FOR')
    const conditions = cursor.list(() => {
      if (cursor.accept('SQLSTATE')) return `SQLSTATE ${this.#sqlState()}`
      return cursor.accept('NOT', 'FOUND') ? 'NOT FOUND' : qualifiedName(cursor).join('.').toUpperCase()
    })
    const general = conditions.filter((name) => name === 'SQLEXCEPTION' || name === 'NOT FOUND')
    if (general.length > 0 && general.length < conditions.length) {
      const problem = 'SQLEXCEPTION and NOT FOUND cannot be listed with single conditions'
      throw this.#error('INVALID_HANDLER_DECLARATION.INVALID_CONDITION_COMBINATION', problem, token)
    }
    conditions.forEach((name, i) => {
      const what = name.startsWith('SQLSTATE ') ? 'SQLSTATE' : 'CONDITION'
      if (conditions.indexOf(name) < i)
        throw this.#error(
          `INVALID_HANDLER_DECLARATION.DUPLICATE_${what}_IN_HANDLER_DECLARATION`,
          `${name} is listed twice`,
          token,
        )
      if (earlier.some((other) => other.conditions.includes(name)))
        throw this.#error(`DUPLICATE_EXCEPTION_HANDLER.${what}`, `The block already has a handler for ${name}`, token)
    })
    return { exits, conditions, action: this.#step() }
  }

  #declareCursor(): CursorStep {
    const { cursor } = this
    this.#require(CURSORS, 'SQL_CURSOR')
    cursor.next()
    const name = [simpleName(cursor)]
    cursor.acceptOneOf('ASENSITIVE', 'INSENSITIVE')
    cursor.expect('CURSOR', 'FOR')
    let end = 0
    while (cursor.key(end) !== ';' && cursor.peek(end).kind !== 'end') end++
    const isReadOnly = end > 3 && ['FOR', 'READ', 'ONLY'].every((word, i) => cursor.key(end - 3 + i) === word)
    if (end === 0) throw cursor.unexpected('a query')
    const first = cursor.peek()
    this.#skip(isReadOnly ? end - 3 : end)
    const query = cursor.textFrom(first)
    cursor.accept('FOR', 'READ', 'ONLY')
    return { kind: 'DeclareCursor', cursor: name, query }
  }

  #skip(tokens: number): void {
    for (let i = 0; i < tokens; i++) this.cursor.next()
  }

  #cursorStep(): CursorStep {
    const { cursor } = this
    this.#require(CURSORS, 'SQL_CURSOR')
    const word = cursor.next().key
    if (word === 'FETCH' && !cursor.accept('NEXT', 'FROM')) cursor.accept('FROM')
    const name = qualifiedName(cursor)
    if (word === 'CLOSE') return { kind: 'CloseCursor', cursor: name }
    if (word === 'FETCH') {
      cursor.expect('INTO')
      return { kind: 'FetchCursor', cursor: name, into: cursor.list(qualifiedName) }
    }
    if (!cursor.accept('USING')) return { kind: 'OpenCursor', cursor: name, using: [] }
    const isWrapped = cursor.at('(') && cursor.key(cursor.afterParentheses(0)) === ';'
    const argument = (): string => this.#text(namedExpression)
    return {
      kind: 'OpenCursor',
      cursor: name,
      using: isWrapped ? cursor.parenthesizedList(argument) : cursor.list(argument),
    }
  }

  /** Reads what `inner` does with a label, or a loop's variable, in scope. */
  #named<T>(name: string | undefined, kind: 'block' | 'loop' | 'row', inner: () => T): T {
    if (name === undefined) return inner()
    if (/^(builtin|session|sys.*)$/.test(name))
      throw this.#error('LABEL_OR_FOR_VARIABLE_NAME_FORBIDDEN', `The name ${name} is reserved`)
    if (this.#labels.some((other) => other.name === name))
      throw this.#error('LABEL_OR_FOR_VARIABLE_ALREADY_EXISTS', `The name ${name} is already in use around this`)
    this.#labels.push({ name, kind })
    const result = inner()
    this.#labels.pop()
    return result
  }

  #step(): ScriptStep {
    const { cursor } = this
    return cursor.nested(() => {
      const isLabelled =
        isName(cursor.peek()) && cursor.key(1) === ':' && /^(BEGIN|WHILE|REPEAT|LOOP|FOR)$/.test(cursor.key(2))
      const label = isLabelled ? cursor.next().text.toLowerCase() : undefined
      if (isLabelled) cursor.next()
      const step = this.#named(label, cursor.at('BEGIN') ? 'block' : 'loop', () => this.#labelled(label))
      if (!step) return this.#unlabelled()
      const end = isName(cursor.peek()) ? cursor.next() : undefined
      if (end && end.text.toLowerCase() !== label) {
        const condition = label === undefined ? 'END_LABEL_WITHOUT_BEGIN_LABEL' : 'LABELS_MISMATCH'
        throw this.#error(condition, `What ends here was not begun with the label ${end.text}`, end)
      }
      return step
    })
  }

  #labelled(label: string | undefined): ScriptStep | undefined {
    const { cursor } = this
    if (cursor.at('BEGIN')) return this.#block(label)
    const word = cursor.acceptOneOf('WHILE', 'REPEAT', 'LOOP', 'FOR')
    if (!word) return undefined
    const doing = (): ScriptStep[] => (cursor.expect('DO'), this.#body())
    let step: ScriptStep
    if (word === 'FOR') {
      const isNamed = cursor.key(1) === 'AS' && !cursor.at('SELECT')
      const variable = isNamed ? simpleName(cursor).toLowerCase() : undefined
      if (isNamed) cursor.next()
      step = { kind: 'For', label, variable, query: this.#loopQuery(), body: this.#named(variable, 'row', doing) }
    } else if (word === 'WHILE') step = { kind: 'Loop', label, while: this.#expression(), body: doing() }
    else {
      const body = this.#body()
      step = {
        kind: 'Loop',
        label,
        body,
        until: word === 'REPEAT' ? (cursor.expect('UNTIL'), this.#expression()) : undefined,
      }
    }
    cursor.expect('END', word)
    return step
  }

  /** The grammar of a query would take DO for an alias. */
  #loopQuery(): string {
    const { cursor } = this
    let end = 0
    const isEnd = (): boolean => cursor.key(end) === 'DO' && !['.', 'AS'].includes(cursor.key(end - 1))
    while (!isEnd() && cursor.key(end) !== ';' && cursor.peek(end).kind !== 'end')
      end = cursor.key(end) === '(' ? cursor.afterParentheses(end) : end + 1
    if (end === 0) throw cursor.unexpected('a query')
    return this.#text(() => this.#skip(end))
  }

  #unlabelled(): ScriptStep {
    const { cursor } = this
    if (cursor.at('IF') || cursor.at('CASE')) return this.#branches()
    if (cursor.at('LEAVE') || cursor.at('ITERATE')) return this.#jump()
    if (cursor.at('OPEN') || cursor.at('FETCH') || cursor.at('CLOSE')) return this.#cursorStep()
    if (!cursor.accept('SET')) return { kind: 'Statement', text: this.#text(() => this.#simpleStatement()) }
    return { kind: 'Statement', text: `SET VAR ${this.#text(setVariables)}` }
  }

  #simpleStatement(): void {
    const { cursor } = this
    let end = 0
    let hasIdentifier = false
    for (; cursor.key(end) !== ';' && cursor.peek(end).kind !== 'end'; end++)
      hasIdentifier ||= cursor.key(end) === 'IDENTIFIER'
    // Its names may come from variables that have no value yet. RESET would read on past the semicolon.
    if (hasIdentifier || cursor.at('RESET')) this.#skip(end)
    else this.statement(cursor)
  }

  #branches(): Branches {
    const { cursor } = this
    const word = cursor.expectOneOf('IF', 'CASE')
    const subject = word === 'CASE' && !cursor.at('WHEN') ? this.#expression() : undefined
    if (word === 'CASE') cursor.expect('WHEN')
    const branches: Branches['branches'][number][] = []
    do {
      const test = this.#expression()
      cursor.expect('THEN')
      branches.push({ test, body: this.#body() })
    } while (cursor.accept(word === 'IF' ? 'ELSEIF' : 'WHEN'))
    const otherwise = cursor.accept('ELSE') ? this.#body() : []
    cursor.expect('END', word)
    return { kind: 'Branches', subject, branches, otherwise }
  }

  #jump(): Jump {
    const { cursor } = this
    const token = cursor.next()
    const label = qualifiedName(cursor).join('.').toLowerCase()
    const target = this.#labels.find(({ name, kind }) => name === label && kind !== 'row')
    if (!target)
      throw this.#error('INVALID_LABEL_USAGE.DOES_NOT_EXIST', `Nothing around this has the label ${label}`, token)
    if (token.key === 'ITERATE' && target.kind === 'block')
      throw this.#error(
        'INVALID_LABEL_USAGE.ITERATE_IN_COMPOUND',
        `${label} is a block, and ITERATE needs a loop`,
        token,
      )
    return { kind: token.key === 'LEAVE' ? 'Leave' : 'Iterate', label }
  }
}
