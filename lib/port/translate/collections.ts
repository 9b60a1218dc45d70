/** Lists, tuples, sets and dicts, written out or as comprehensions. */
import {
  Level,
  atom,
  bracketed,
  call,
  entryText,
  helper,
  method,
  objectText,
  operand,
  pin,
  quote,
  type Code,
} from '../output/code'
import { runtime, typeOnly } from '../output/marks'
import type { Clause, Expr, ExprOf } from '../syntax/ast'
import {
  NEVER,
  UNKNOWN,
  containerOf,
  dictOf,
  holdsFloat,
  isObject,
  isPrimitive,
  isUnknown,
  itemAt,
  itemOf,
  joinAll,
  listOf,
  shapeText,
  tupleOf,
  typeText,
  type Type,
} from '../types'
import { inScope, type Context, type Want } from './context'
import { arrayOf, iterableOf } from './conversions'
import { reconciled } from './mixing'
import { condition } from './operators'
import { Scope, targetNames } from './scope'
import { bindPattern } from './targets'

export function translateStarred(context: Context, node: ExprOf<'Starred'>, want: Want): Code {
  const items = iterableOf(context.value(node.value, { ...want, isConsumed: true }))
  return atom(`...${operand(items, Level.Or)}`, itemOf(items.type))
}

/** Items of one container. Where their common type loses which of them are floats, the values must say so. */
function itemsOf(context: Context, nodes: readonly Expr[], want: Want): Code[] {
  const codes = nodes.map((node) =>
    context.value(node, { marksFloats: want.marksFloats, asObject: want.asObject === 'items' || undefined }),
  )
  if (!want.marksFloats || want.isKept) return reconciled(codes)
  // Among other values, a tuple must be a row for Spark to take it for a struct.
  const isTuple = ({ type }: Code): boolean => type.kind === 'tuple'
  if (codes.every((code) => isTuple(code) || code.type.kind === 'none')) return codes
  return codes.map((code) =>
    isTuple(code) && !code.text.startsWith('...')
      ? helper('structs', [code, quote(shapeText(code.type))], UNKNOWN)
      : code,
  )
}

const texts = (codes: readonly Code[]): string[] => codes.map(({ text }) => text)
const commonType = (codes: readonly Code[]): Type => joinAll(codes.map(({ type }) => type))

export function translateList(context: Context, node: ExprOf<'List' | 'Tuple' | 'Set'>, want: Want): Code {
  const isFixed = node.kind === 'Tuple' && !node.items.some(({ kind }) => kind === 'Starred')
  const itemWant: Want = { marksFloats: want.marksFloats, asObject: want.asObject === 'items' || undefined }
  const items = isFixed ? node.items.map((item) => context.value(item, itemWant)) : itemsOf(context, node.items, want)
  const item = commonType(items)
  const type = isFixed
    ? tupleOf(...items.map((each) => each.type))
    : containerOf(node.kind === 'Tuple' ? 'items' : 'list', item)
  const isLoose = isFixed || isUnknown(item) || item.kind === 'none' || items.some((each) => each.isLoose)
  const array = { ...atom(bracketed('[', texts(items), ']'), type), isLoose }
  return node.kind === 'Set' ? setOf(array) : array
}

function typeArguments(items: Code | undefined, ...types: Type[]): string {
  return items?.isLoose ? typeOnly(`<${types.map(typeText).join(', ')}>`) : ''
}

/** A set of the items, or an empty one. Only primitives can be left to JavaScript's own. */
export function setOf(items: Code | undefined, item = items ? itemOf(items.type) : NEVER): Code {
  const maker = isPrimitive(item) ? 'new Set' : runtime('set')
  const code = call(maker + typeArguments(items, item), items ? [items] : [], containerOf('set', item))
  return { ...code, isLoose: !items }
}

/** A dict of the pairs, or an empty one. */
export function dictFrom(pairs: Code | undefined, type?: Type): Code {
  const pair = pairs ? itemOf(pairs.type) : NEVER
  const [key, value] =
    type?.kind === 'dict' ? [type.key, type.value] : pairs ? [itemAt(pair, 0), itemAt(pair, 1)] : [NEVER, NEVER]
  const maker = isPrimitive(key) ? 'new Map' : runtime('dict')
  const isPlain = [key, value].every((each) => isPrimitive(each) && !each.nullable)
  const code = call(maker + (isPlain ? '' : typeArguments(pairs, key, value)), pairs ? [pairs] : [], dictOf(key, value))
  return { ...code, isLoose: !pairs }
}

export function translateDict(context: Context, { entries }: ExprOf<'Dict'>, want: Want): Code {
  const pairs = entries.filter((entry): entry is { key: Expr; value: Expr } => entry.key !== undefined)
  const keys = itemsOf(
    context,
    pairs.map(({ key }) => key),
    { marksFloats: want.marksFloats, isKept: true },
  )
  const values = itemsOf(
    context,
    pairs.map(({ value }) => value),
    {
      marksFloats: want.marksFloats || entries.some(({ key, value }) => !key && !holdsFloat(context.value(value).type)),
      isKept: true,
    },
  )
  // An object would put keys that look like integers first.
  const names = entries.map(({ key }) => (key?.kind === 'Str' && !/^\d+$/.test(key.value) ? key.value : undefined))
  if (want.asObject === true && names.every((name) => name !== undefined)) {
    return atom(objectText(names.map((name, i) => entryText(name, values[i].text))), UNKNOWN)
  }
  if (entries.length === 0) return dictFrom(undefined)
  let type = dictOf(commonType(keys), commonType(values))
  const items = entries.map((entry) => {
    const at = pairs.indexOf(entry as (typeof pairs)[number])
    if (at >= 0) return bracketed('[', [keys[at].text, values[at].text], ']')
    const spread = context.value(entry.value)
    type = joinAll([type, spread.type.kind === 'dict' ? spread.type : dictOf(UNKNOWN, UNKNOWN)])
    return `...${operand(spread, Level.Or)}`
  })
  return dictFrom({ ...atom(bracketed('[', items, ']'), UNKNOWN), isLoose: true }, type)
}

/** The text of an arrow function. `isPinned` gives its result a type, where TypeScript would take a tuple for an array. */
export function arrowText(parameters: string, body: Code, isPinned: boolean): string {
  const result = isPinned && body.isLoose ? typeOnly(`: ${typeText(body.type)}`) : ''
  return `(${parameters})${result} => ${/^\uFDD0?\{/.test(body.text) ? `(${body.text})` : body.text}`
}

function loopOver(context: Context, [clause, ...inner]: readonly Clause[], element: Expr, want: Want): Code {
  let items = arrayOf(context.value(clause.iterable, { isConsumed: true }))
  if (clause.target.kind !== 'Name' && isObject(itemOf(items.type), 'Row')) {
    items = method(items, 'map', [runtime('list')], listOf(listOf(UNKNOWN)))
  }
  const scope = new Scope(context.facts, clause, new Set(targetNames(clause.target)), context.scope, true)
  return inScope(context, scope, () => {
    const { text } = bindPattern(context, clause.target, itemOf(items.type))
    for (const test of clause.conditions) {
      items = method(items, 'filter', [arrowText(text, condition(context, test), false)], items.type)
    }
    if (inner.length > 0) {
      const rest = loopOver(context, inner, element, want)
      return method(items, 'flatMap', [arrowText(text, rest, false)], rest.type)
    }
    const body = context.value(element, want)
    if (body.text === text && clause.conditions.length > 0) return items
    return method(items, 'map', [arrowText(text, body, !want.marksFloats)], listOf(body.type))
  })
}

export function translateComprehension(context: Context, node: ExprOf<'Comprehension'>, want: Want): Code {
  const elementWant: Want = {
    marksFloats: want.marksFloats && node.into !== 'dict',
    asObject: want.asObject === 'items' || undefined,
  }
  const items = loopOver(context, node.clauses, node.element, elementWant)
  if (node.into === 'set') return setOf(items)
  if (node.into === 'dict') return dictFrom(pin(items))
  return node.into === 'list' || want.isConsumed
    ? items
    : method(items, 'values', [], containerOf('iterator', itemOf(items.type)))
}
