/** Builders of TypeScript expressions, which add parentheses and places to break. */
import { typeText, type Type } from '../types'
import { CLOSE, END, LINE, OPEN, RAW_NEWLINE, SOFT, SPACED_END, imported, runtime, typeOnly } from './marks'

export enum Level {
  Arrow,
  Conditional,
  Or,
  And,
  Equality,
  Relation,
  Sum,
  Product,
  Power,
  Unary,
  Atom,
}

export interface Code {
  readonly text: string
  readonly level: Level
  readonly type: Type
  /** TypeScript would infer another type than ours: an array for a tuple, or nothing for an empty container. */
  readonly isLoose?: boolean
  /** A chain of method calls, so far. */
  readonly chain?: { readonly head: string; readonly links: readonly string[] }
  /** For a field of a row: the plain property, which is enough where `1.0` need not be told from `1`. */
  readonly property?: string
}

const LEVELS: Readonly<Record<string, Level>> = {
  '??': Level.Equality,
  '||': Level.Or,
  '&&': Level.And,
  '===': Level.Equality,
  '!==': Level.Equality,
  '==': Level.Equality,
  '!=': Level.Equality,
  '+': Level.Sum,
  '-': Level.Sum,
  '*': Level.Product,
  '/': Level.Product,
  '%': Level.Product,
  '**': Level.Power,
}

/** An expression that does nothing, and is left out where it is a statement. */
export const NOTHING = 'undefined'

export function atom(text: string, type: Type): Code {
  return { text, level: Level.Atom, type }
}

export function retyped(code: Code, type: Type): Code {
  return { ...code, type }
}

export function operand(code: Code, level: Level): string {
  return code.level < level ? `(${code.text})` : code.text
}

/** Fit to stand before a dot or a bracket. */
export function receiver(code: Code): string {
  const pinned = pin(code)
  const text = /^\d[\d.]*$/.test(pinned.text) ? `(${pinned.text})` : operand(pinned, Level.Atom)
  return code.type.nullable ? text + typeOnly('!') : text
}

/** Asserts that a value which may be None is not, as Python's own use of it does. */
export function asserted(code: Code): Code {
  return code.type.nullable ? atom(receiver(code), { ...code.type, nullable: undefined }) : code
}

export function cast(code: Code, type: Type): Code {
  const text = operand(code, Level.Unary) + typeOnly(` as ${typeText(type)}`)
  return { text, level: Level.Conditional, type }
}

export function pin(code: Code): Code {
  return code.isLoose ? cast(code, code.type) : code
}

export function infix(left: Code, operator: string, right: Code, type: Type): Code {
  const level = LEVELS[operator] ?? Level.Relation
  const [before, after] = operator === '**' ? [Level.Atom, level] : [level, level + 1]
  const text = `${OPEN}${operand(left, before)} ${operator}${LINE}${operand(right, after)}${CLOSE}`
  return { text, level, type }
}

export function prefix(operator: string, code: Code, type: Type): Code {
  return { text: operator + operand(code, Level.Atom), level: Level.Unary, type }
}

export function conditional(test: Code, then: Code, otherwise: Code, type: Type): Code {
  const [yes, no] = [then, otherwise].map((branch) => operand(branch, Level.Conditional))
  const text = `${OPEN}${operand(test, Level.Or)}${LINE}? ${yes}${LINE}: ${no}${CLOSE}`
  return { text, level: Level.Conditional, type, isLoose: then.isLoose || otherwise.isLoose }
}

export function bracketed(open: string, items: readonly string[], close: string): string {
  return items.length === 0 ? open + close : `${OPEN}${open}${SOFT}${items.join(`,${LINE}`)}${END}${close}${CLOSE}`
}

export function objectText(entries: readonly string[]): string {
  return entries.length === 0 ? '{}' : `${OPEN}{${LINE}${entries.join(`,${LINE}`)}${SPACED_END}}${CLOSE}`
}

export function entryText(key: string, value: string): string {
  if (key === '__proto__') return `[${quote(key)}]: ${value}`
  if (!isIdentifier(key)) return `${quote(key)}: ${value}`
  return key === value ? key : `${key}: ${value}`
}

export function argumentsText(args: readonly (Code | string)[]): string {
  const texts = args.map((arg) => (typeof arg === 'string' ? arg : arg.text))
  // A lone array, object or block of text breaks inside itself, hugged by the parentheses.
  const last = texts.at(-1) ?? ''
  const isBlock =
    last.includes(RAW_NEWLINE) || last.includes('\n') || [`${OPEN}[`, `${OPEN}{`].some((s) => last.startsWith(s))
  const hugs = isBlock && texts.slice(0, -1).every((text) => text.length < 30 && !text.includes(OPEN))
  return hugs ? `(${texts.join(', ')})` : bracketed('(', texts, ')')
}

export function call(callee: string, args: readonly (Code | string)[], type: Type): Code {
  return atom(callee + argumentsText(args), type)
}

/** A call of a function of `flintframe/python`. */
export function helper(name: string, args: readonly (Code | string)[], type: Type): Code {
  return call(runtime(name), args, type)
}

/** A call of an export of `flintframe`. */
export function libraryCall(name: string, args: readonly (Code | string)[], type: Type): Code {
  return call(imported('flintframe', name), args, type)
}

export function property(owner: Code, name: string, type: Type): Code {
  return link(owner, `.${name}`, type)
}

export function method(owner: Code, name: string, args: readonly (Code | string)[], type: Type): Code {
  return link(owner, `.${name}${argumentsText(args)}`, type)
}

/** A chain of three calls or more may break before each dot. */
function link(owner: Code, text: string, type: Type): Code {
  const { head, links } = owner.chain && !owner.type.nullable ? owner.chain : { head: receiver(owner), links: [] }
  const isCall = (each: string): boolean => each.includes('(')
  const joinsHead = links.length === 0 && (!isCall(text) || /^\w{1,2}$/.test(head))
  const chain = joinsHead ? { head: head + text, links } : { head, links: [...links, text] }
  const breaks = chain.links.filter(isCall).length + Number(isCall(chain.head)) >= 3
  const parts = [chain.head, ...chain.links]
  return { ...atom(breaks ? `${OPEN}${parts.join(SOFT)}${CLOSE}` : parts.join(''), type), chain }
}

export function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text)
}

const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' }

function escaped(text: string): string {
  return text.replace(/[\\\p{C}\u2028\u2029]/gu, (char) => {
    const code = (char.codePointAt(0) as number).toString(16)
    return ESCAPES[char] ?? (code.length <= 2 ? `\\x${code.padStart(2, '0')}` : `\\u{${code}}`)
  })
}

export function quote(text: string): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'"
  return mark + escaped(text).replaceAll(mark, `\\${mark}`) + mark
}

/** Text for the inside of a template literal. */
export function templateText(text: string, keepsLines: boolean): string {
  const lines = text.split('\n').map((line) => escaped(line).replace(/`|\$(?=\{)/g, '\\$&'))
  return lines.join(keepsLines ? RAW_NEWLINE : '\\n')
}

/** Takes away the places to break, which a template literal's fields must not have. */
export function unbroken(text: string): string {
  return text
    .replace(new RegExp(`[${OPEN}${CLOSE}${SOFT}${END}]`, 'g'), '')
    .replace(new RegExp(`[${LINE}${SPACED_END}]`, 'g'), ' ')
}

export function indented(lines: readonly string[]): string {
  return lines.map((line) => line.replace(/^(?=.)/gm, '  ')).join('\n')
}

export function braced(lines: readonly string[]): string {
  return lines.length === 0 ? '{}' : `{\n${indented(lines)}\n}`
}
