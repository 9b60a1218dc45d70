import { atom, helper, method, pin, receiver, type Code } from '../output/code'
import { typeOnly } from '../output/marks'
import { nodeAt, type Expr, type StatementOf } from '../syntax/ast'
import {
  NONE,
  UNKNOWN,
  dictOf,
  isNumber,
  isUnknown,
  itemAt,
  itemOf,
  keyOf,
  listOf,
  typeText,
  type Type,
} from '../types'
import { annotatedType, refined } from './annotations'
import { fieldKey } from './class-members'
import { setOf, dictFrom } from './collections'
import { Unportable, freshName, type Context } from './context'
import { isSimple, plain } from './conversions'
import { growPlace, grownType, placeKey, wantOfPlace } from './growth'
import { meet, placed, selfDescribed } from './mixing'
import { targetNames } from './scope'
import { bindPattern, isPattern, unpackable, type Pattern } from './targets'

/** `const pattern = value`, or an assignment if the names are declared already. */
export function declaration({ text, bindings }: Pattern, value: string, annotation?: string): string[] {
  const keywords = bindings.map(({ keyword }) => keyword)
  const isWhole = bindings.length === 1 && bindings[0].name === text
  if (keywords.every(Boolean) && (isWhole || bindings.every((each) => !each.annotation))) {
    const type = isWhole ? (bindings[0].annotation ?? annotation) : undefined
    return [`${keywords.includes('let') ? 'let' : 'const'} ${text}${type ? typeOnly(`: ${type}`) : ''} = ${value}`]
  }
  const fresh = bindings.filter(({ keyword }) => keyword)
  const declared = fresh.map(
    ({ name, type, annotation: own }) => `let ${name}${typeOnly(`: ${own ?? typeText(type)}`)}`,
  )
  return [...declared, `${text} = ${value}`]
}

export function assignTo(context: Context, target: Expr, value: Code, annotated?: Type): string[] {
  if (target.kind === 'Name') return assignName(context, target, value, annotated)
  if (target.kind === 'Subscript') return [assignItem(context, target.owner, target.index, value)]
  if (target.kind === 'Attribute') return [assignAttribute(context, target, value)]
  const isMixed = targetNames(target).some((name) =>
    context.facts.has(`mixed ${context.scope.ownerOf(name)?.keyOf(name)}`),
  )
  const items = pin(unpackable(target, isMixed ? selfDescribed(value) : value))
  if (isPattern(target)) return declaration(bindPattern(context, target, items.type), items.text)
  if (target.kind !== 'Tuple' && target.kind !== 'List') throw new Unportable('this cannot be assigned to')
  const name = freshName(context, `values${target.line}`)
  const parts = target.items.flatMap((item, i) => assignTo(context, item, atom(`${name}[${i}]`, itemAt(items.type, i))))
  return [`const ${name} = ${items.text}`, ...parts]
}

/** An empty dict or set is written again once its keys are known, as primitives need none of the runtime's. */
function widened(context: Context, target: Expr, value: Code, annotated?: Type): Code {
  const type = grownType(context, target, refined(value.type, annotated))
  const isEmpty = value.isLoose && /\.(dict|set)\(\)$/.test(value.text)
  if (isEmpty && type.kind === 'dict') return dictFrom(undefined, type)
  if (isEmpty && type.kind === 'set') return setOf(undefined, type.item)
  return { ...value, type, isLoose: value.isLoose || keyOf(type) !== keyOf(value.type) }
}

function assignName(context: Context, target: Expr, given: Code, annotated?: Type): string[] {
  const key = placeKey(context, target)
  const value = widened(context, target, placed(context, key, given), annotated)
  const isOnlyForSpark = context.facts.has(`for Spark ${key}`) && !context.facts.has(`read ${key}`)
  const pattern = bindPattern(context, target, value.type)
  if (value.type.kind === 'symbol') return []
  return declaration(pattern, value.text, value.isLoose && !isOnlyForSpark ? typeText(value.type) : undefined)
}

function assignItem(context: Context, ownerNode: Expr, indexNode: Expr, given: Code): string {
  const value = placed(context, `items ${placeKey(context, ownerNode)}`, given)
  if (indexNode.kind === 'Slice' && !indexNode.step) {
    const bounds = [indexNode.start, indexNode.stop].map((bound) => (bound ? context.value(bound) : 'null'))
    growPlace(context, ownerNode, listOf(itemOf(value.type)))
    return helper('putSlice', [context.value(ownerNode), ...bounds, value], NONE).text
  }
  const [owner, index] = [context.value(ownerNode), plain(context.value(indexNode))]
  const { type } = owner
  if (type.kind === 'dict' || type.kind === 'list')
    growPlace(context, ownerNode, type.kind === 'dict' ? dictOf(index.type, value.type) : listOf(value.type))
  return (
    type.kind === 'dict' && !context.value(indexNode).property
      ? method(owner, 'set', [index, value], NONE)
      : helper('put', [owner, index, isUnknown(type) ? selfDescribed(value) : value], NONE)
  ).text
}

function assignAttribute(context: Context, target: Expr & { kind: 'Attribute' }, given: Code): string {
  const owner = context.value(target.owner)
  const value = widened(context, target, placed(context, `field ${target.name}`, given))
  if (owner.type.kind === 'instance' || owner.type.kind === 'class') {
    const key = fieldKey(context, owner.type.node, target.name)
    context.facts.learn(key, value.type)
    meet(context, `field ${target.name}`, context.facts.variants(key))
    if (owner.type.kind === 'instance') [key, `redefined ${target.name}`].forEach((fact) => context.facts.flag(fact))
  }
  return `${receiver(owner)}.${target.name} = ${value.text}`
}

export function translateAssign(
  context: Context,
  { targets, value, annotation, line }: StatementOf<'Assign'>,
): string[] {
  if (!value) return []
  const [first] = targets
  // A module or a function of one may be given another name. Anything else that a symbol stands for is a value.
  const alias =
    first.kind === 'Name' && (value.kind === 'Name' || value.kind === 'Attribute')
      ? context.reference(value)
      : undefined
  const isAlias =
    alias?.type.kind === 'symbol' &&
    isUnknown(context.value(value).type) &&
    /^(builtins|operator|math|os)\./.test(alias.type.path)
  const code = isAlias
    ? alias
    : context.value(value, wantOfPlace(context, first.kind === 'Subscript' ? first.owner : first))
  const annotated = annotation && annotatedType(context, annotation)
  if (targets.length === 1 || isSimple(value))
    return targets.flatMap((target) => assignTo(context, target, code, annotated))
  const name = freshName(context, `value${line}`)
  return [
    `const ${name} = ${pin(code).text}`,
    ...targets.flatMap((target) => assignTo(context, target, atom(name, code.type))),
  ]
}

export function translateUpdate(context: Context, node: StatementOf<'Update'>): string[] {
  const { target, operator, value } = node
  const current = context.value(target)
  const asMethod = (name: string): string[] => {
    const callee = nodeAt(node, { kind: 'Attribute', owner: target, name })
    return [context.value(nodeAt(node, { kind: 'Call', callee, args: [value], keywords: [] })).text]
  }
  // These change the object itself, which other names may share.
  if (operator === '+' && current.type.kind === 'accumulator') return asMethod('add')
  if (operator === '+' && current.type.kind === 'list') return asMethod('extend')
  if (operator === '|' && (current.type.kind === 'set' || current.type.kind === 'dict')) return asMethod('update')
  // A running product soon passes what a number holds exactly.
  if (
    operator === '*' &&
    current.type.kind === 'int' &&
    context.loops.length > 0 &&
    context.value(value).type.kind === 'int'
  )
    return assignTo(context, target, helper('mul', [current, context.value(value)], UNKNOWN))
  const operation = context.value(nodeAt(node, { kind: 'Binary', operator, left: target, right: value }))
  const isDynamicSum = operator === '+' && isUnknown(current.type) && isUnknown(operation.type)
  const result = isDynamicSum ? { ...operation, text: operation.text.replace('.add', '.iadd') } : operation
  const lines = assignTo(context, target, result)
  const amount = context.value(value)
  const isNative = [current, amount].every(
    ({ type }) => !type.nullable && (isNumber(type) || (type.kind === 'str' && operator === '+')),
  )
  const isShort =
    isNative &&
    !context.facts.has(`mixed ${placeKey(context, target)}`) &&
    /^[-+*]$/.test(operator) &&
    target.kind !== 'Subscript' &&
    lines[0].startsWith(`${current.text} = `)
  return isShort ? [`${current.text} ${operator}= ${amount.text}`] : lines
}

export function translateDelete(context: Context, { targets }: StatementOf<'Delete'>): string[] {
  return targets.flatMap((target) => {
    // The collector frees what a name held.
    if (target.kind === 'Name') return []
    if (target.kind !== 'Subscript') throw new Unportable('del is supported for names and items only')
    return [helper('remove', [context.value(target.owner), context.value(target.index)], UNKNOWN).text]
  })
}
