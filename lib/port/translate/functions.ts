/** `def`, `lambda`, and calls of them. */
import { Level, braced, bracketed, call, helper, quote, type Code } from '../output/code'
import { plainText, runtime, typeOnly } from '../output/marks'
import { nodeAt, someNode, type Block, type Expr, type ExprOf, type StatementOf } from '../syntax/ast'
import {
  NONE,
  NUMBER,
  UNKNOWN,
  containerOf,
  dictOf,
  STR,
  isUnknown,
  joinAll,
  present,
  someType,
  typeText,
  type FunctionNode,
  type Type,
} from '../types'
import { annotatedType, refined } from './annotations'
import { declaration } from './assignments'
import { parameterKey, resultKey, type CallSite, type Callback } from './call-site'
import { arrowText } from './collections'
import { Unportable, freshName, inScope, type Context, type Want } from './context'
import { assumed, iterableOf } from './conversions'
import { describedArguments, meet, placed, selfDescribed } from './mixing'
import { condition } from './operators'
import { Scope, boundNames, safeName } from './scope'
import { bindName } from './targets'

/** What is known of a parameter that no call tells about, from the members that the function asks of it. */
export const usageKey = (scope: Scope, name: string): string => `usage ${scope.keyOf(name)}`

function parameterType(context: Context, node: FunctionNode, index: number, scope: Scope): Type {
  const { annotation, fallback, stars, name } = node.parameters[index]
  const { facts } = context
  const passed = facts.type(parameterKey(context, node, index))
  const annotated = annotation && annotatedType(context, annotation)
  const key = parameterKey(context, node, index)
  const given = fallback ? placed(context, key, context.value(fallback)).type : undefined
  const escapes = facts.has(`escapes ${facts.idOf(node)}`)
  meet(context, key, [...facts.variants(key), ...(given ? [given] : []), ...(escapes ? [UNKNOWN] : [])])
  // A default of None says nothing of what else may be passed.
  const seen = passed ? joinAll([passed, given ?? passed]) : given?.kind === 'none' ? undefined : given
  const inferred = escapes ? undefined : seen
  const known = refined(inferred, annotated)
  // A float of unknown origin may be marked as a double, so the annotation cannot be trusted with it.
  const type =
    (escapes || (inferred && isUnknown(inferred))) && someType(known, (part) => part === NUMBER) ? UNKNOWN : known
  if (stars) return stars === '*' ? containerOf('items', type) : dictOf(STR, type)
  const used = isUnknown(type) && !passed ? (facts.type(usageKey(scope, name)) ?? UNKNOWN) : type
  return given?.kind === 'none' ? joinAll([used, NONE]) : used
}

/** The parameters after `*args`, which JavaScript has no place for. Their arguments come as the last of the `args`. */
function lateParameters({ parameters }: FunctionNode): FunctionNode['parameters'] {
  const restAt = parameters.findIndex(({ stars }) => stars === '*')
  return restAt < 0 ? [] : parameters.slice(restAt + 1)
}

function lateBindings(context: Context, node: FunctionNode): string[] {
  const late = lateParameters(node)
  if (late.length === 0) return []
  const rest = safeName(node.parameters[node.parameters.length - late.length - 1].name)
  const gathers = late.find(({ stars }) => stars === '**')
  const taken = helper('takeKeywords', [rest], UNKNOWN).text
  const all = gathers && bindName(context, gathers.name, dictOf(STR, UNKNOWN), gathers)
  const name = all?.text ?? freshName(context, 'keywords')
  const singles = late.flatMap((parameter) => {
    if (parameter === gathers) return []
    const fallback = parameter.fallback ? [selfDescribed(context.value(parameter.fallback))] : []
    const value = helper('takeKeyword', [name, quote(parameter.name), ...fallback], UNKNOWN)
    return declaration(bindName(context, parameter.name, UNKNOWN, parameter), value.text)
  })
  return [...(all ? declaration(all, taken) : [`const ${name} = ${taken}`]), ...singles]
}

/** Binds the parameters in the function's scope, and gives their text. */
function parameterTexts(
  context: Context,
  node: FunctionNode,
  scope: Scope,
  skipped: number,
  given?: readonly Type[],
): string[] {
  // A default sees the names around the function, as in `lambda i=i: i`. JavaScript's would see the parameters.
  const defaults = node.parameters.map(({ fallback }) => fallback)
  for (const { name } of node.parameters)
    if (someNode(defaults, (each) => each.kind === 'Name' && each.name === name))
      scope.aliases.set(name, freshName(context, `${safeName(name)}_`))
  const late = lateParameters(node).length
  if (late > 0 && node.kind === 'Lambda') throw new Unportable("a lambda's parameters after *args are not supported")
  return node.parameters.slice(skipped, node.parameters.length - late).map((parameter, i) => {
    const offered = parameter.stars ? given && containerOf('items', joinAll(given.slice(i))) : given?.[i]
    const type =
      offered ??
      (late > 0 && parameter.stars ? containerOf('items', UNKNOWN) : parameterType(context, node, i + skipped, scope))
    const fallback =
      parameter.stars === '**'
        ? 'new Map()'
        : parameter.fallback &&
          placed(context, parameterKey(context, node, i + skipped), context.value(parameter.fallback)).text
    const { text, bindings } = inScope(context, scope, () => bindName(context, parameter.name, type, parameter))
    const annotation = offered ? '' : typeOnly(`: ${bindings[0].annotation ?? typeText(type)}`)
    return `${parameter.stars === '*' ? '...' : ''}${text}${annotation}${fallback ? ` = ${fallback}` : ''}`
  })
}

export function translateLambda(context: Context, node: ExprOf<'Lambda'>, want: Want): Callback {
  const scope = new Scope(context.facts, node, new Set(node.parameters.map(({ name }) => name)), context.scope, true)
  const parameters = parameterTexts(context, node, scope, 0, want.parameters)
  const body = inScope(context, scope, () => {
    if (want.isTest) return condition(context, node.body)
    const value = placed(context, scope.keyOf(''), context.value(node.body))
    return want.isIterated ? iterableOf(value) : value
  })
  context.facts.learn(resultKey(context, node), body.type)
  const text = arrowText(
    parameters.join(', '),
    body,
    !want.parameters || (want.parameters.length === 2 && want.parameters[0].kind === 'tuple'),
  )
  return { text, level: Level.Arrow, type: { kind: 'function', node }, returns: body.type }
}

/** Whether control can reach the end of the block. */
export function fallsThrough(block: Block): boolean {
  const last = block.findLast(({ kind }) => kind !== 'Comment')
  if (last?.kind === 'If') return fallsThrough(last.body) || fallsThrough(last.otherwise)
  if (last?.kind === 'With') return fallsThrough(last.body)
  if (last?.kind === 'Try')
    return [[...last.body, ...last.otherwise], ...last.handlers.map(({ body }) => body)].some(fallsThrough)
  if (last?.kind === 'While' && last.test.kind === 'Constant')
    return someNode(last.body, ({ kind }) => kind === 'Break')
  return !last || !['Return', 'Raise', 'Break', 'Continue'].includes(last.kind)
}

export function docComment(text: string): string[] {
  const [first, ...rest] = text.replaceAll('*/', '*\\/').trim().split('\n').map(plainText)
  const margin = Math.min(...rest.filter((line) => line.trim()).map((line) => line.search(/\S/)))
  if (rest.length === 0) return [`/** ${first} */`]
  return ['/**', ...[first, ...rest.map((line) => line.slice(margin))].map((line) => ` * ${line}`.trimEnd()), ' */']
}

export function splitDocstring(body: Block): [comment: string[], rest: Block] {
  const [first] = body
  return first?.kind === 'Expression' && first.value.kind === 'Str'
    ? [docComment(first.value.value), body.slice(1)]
    : [[], body]
}

export interface FunctionText {
  readonly comment: readonly string[]
  readonly star: '*' | ''
  /** The parameters, the result's type and the body. */
  readonly rest: string
}

/** `self` is the type of a method's first parameter. */
export function functionText(
  context: Context,
  node: StatementOf<'Def'>,
  self?: Type,
  opening: readonly string[] = [],
): FunctionText {
  const [comment, body] = splitDocstring(node.body)
  const locals = new Set([...node.parameters.map(({ name }) => name), ...boundNames(body)])
  const scope = new Scope(context.facts, node, locals, context.scope)
  const parameters = parameterTexts(context, node, scope, self ? 1 : 0)
  const isGenerator = someNode(body, ({ kind }) => kind === 'Yield')
  const givesValue = !isGenerator && someNode(body, (each) => each.kind === 'Return' && each.value !== undefined)
  if (givesValue) context.facts.flag(`gives ${scope.keyOf('')}`)
  const ending = givesValue && fallsThrough(body) ? [nodeAt(node, { kind: 'Return' })] : []
  const lines = inScope(context, scope, () => [
    ...opening,
    ...(self ? bindSelf(context, node, self) : []),
    ...lateBindings(context, node),
    ...context.statements([...body, ...ending]),
  ])
  meet(context, scope.keyOf(''), isGenerator ? scope.yielded : scope.returned)
  const result = isGenerator
    ? containerOf('iterator', joinAll(scope.yielded))
    : givesValue
      ? joinAll(scope.returned)
      : NONE
  context.facts.learn(resultKey(context, node), result)
  const isSilent = node.name === '__init__' && self
  const isAbstract = node.decorators.some(({ source }) => source.endsWith('abstractmethod'))
  const annotation = isAbstract
    ? typeOnly(`: ${runtime('Value')}`)
    : isSilent
      ? ''
      : typeOnly(`: ${isGenerator || givesValue ? typeText(result) : 'void'}`)
  const rest = `${bracketed('(', parameters, ')')}${annotation} ${braced([...scope.hoistedDeclarations(), ...lines])}`
  return { comment, star: isGenerator ? '*' : '', rest }
}

/** A function within a method keeps the instance as a variable, which can travel to a worker as `this` cannot. */
function bindSelf(context: Context, node: StatementOf<'Def'>, self: Type): string[] {
  const [parameter] = node.parameters
  if (!parameter) throw new Unportable('a method needs a parameter for its instance')
  const { text } = bindName(context, parameter.name, self, parameter)
  const holdsFunction = someNode(node.body, ({ kind }) => kind === 'Lambda' || kind === 'Def')
  if (holdsFunction && node.name !== '__init__') return [`const ${text} = this`]
  context.scope.aliases.set(parameter.name, 'this')
  return []
}

/** The arguments in the order of the function's parameters, of which the first `skipped` are not passed. */
export function argumentsFor(site: CallSite, node: FunctionNode, skipped = 0): string[] {
  const {
    context,
    call: { args, keywords },
  } = site
  const parameters = node.parameters.slice(skipped)
  const learn = (index: number, code: Code): string => {
    const { annotation } = parameters[index] ?? {}
    const annotated = annotation && present(annotatedType(context, annotation))
    const own = placed(context, parameterKey(context, node, index + skipped), code)
    const argument = annotated?.kind === 'str' ? assumed(own, annotated) : own
    context.facts.learn(parameterKey(context, node, index + skipped), argument.type)
    return argument.text
  }
  if (lateParameters(node).length > 0) {
    const named = keywordMap(site)
    const fixed = describedArguments(site).map((code, i) => (parameters[i]?.stars === '' ? learn(i, code) : code.text))
    if (named && args.length < parameters.findIndex(({ stars }) => stars))
      throw new Unportable('a parameter before *args must be given by position')
    return [...fixed, ...(named ? [helper('keywords', [named], UNKNOWN).text] : [])]
  }
  const restAt = parameters.findIndex(({ stars }) => stars === '*')
  const spreadAt = args.findIndex(({ kind }) => kind === 'Starred')
  const texts = site.positional().map((code, i) => {
    if (i === spreadAt) parameters.forEach((_, at) => at > i && learn(at, code))
    return learn(restAt >= 0 ? Math.min(i, restAt) : i, code)
  })
  if (spreadAt >= 0 && restAt < 0 && keywords.length === 0)
    return [`...${bracketed('[', texts, ']')}${typeOnly(` as [${parameters.map(() => runtime('Value')).join(', ')}]`)}`]
  if (spreadAt >= 0 && keywords.length > 0) throw new Unportable('keywords after *arguments are not supported')
  const extra = keywords.filter(
    ({ name }) => !parameters.some((parameter) => parameter.name === name && !parameter.stars),
  )
  for (const [i, { name, stars }] of parameters.entries()) {
    if (i < args.length) continue
    const code = stars === '**' ? extraKeywords(site, extra) : stars ? undefined : site.optional(-1, name)
    texts[i] = code
      ? learn(i, stars ? { ...code, type: code.type.kind === 'dict' ? code.type.value : UNKNOWN } : code)
      : 'undefined'
  }
  return texts.slice(0, texts.findLastIndex((text) => text !== 'undefined') + 1)
}

function extraKeywords(site: CallSite, keywords: ExprOf<'Call'>['keywords'], want?: Want): Code | undefined {
  if (keywords.length === 0) return undefined
  const entries = keywords.map(({ name, value }) => {
    site.skip(value)
    return { key: name === undefined ? undefined : (nodeAt(value, { kind: 'Str', value: name }) as Expr), value }
  })
  return site.context.value(nodeAt(site.call, { kind: 'Dict', entries }), want)
}

/** The keywords as a dict, for the runtime to match to parameters. */
export function keywordMap(site: CallSite): Code | undefined {
  return extraKeywords(site, site.call.keywords, { marksFloats: true })
}

/** The positional arguments as an array, for a function of which nothing is known. */
export function looseArguments(site: CallSite): string {
  return bracketed(
    '[',
    describedArguments(site).map(({ text }) => text),
    ']',
  )
}

/** Whether only the runtime can match the call to the parameters. If so, they may be given anything. */
export function bindsLate({ call: { args, keywords }, context: { facts } }: CallSite, node: FunctionNode): boolean {
  const isLate = keywords.some(({ name }) => name === undefined || args.some(({ kind }) => kind === 'Starred'))
  if (isLate) facts.flag(`escapes ${facts.idOf(node)}`)
  return isLate
}

export function callLate(site: CallSite, callee: string, type: Type): Code {
  return helper('call', [callee, looseArguments(site), keywordMap(site) ?? []].flat(), type)
}

export function callFunction(site: CallSite, callee: string, node: FunctionNode, skipped = 0): Code {
  if (!callee.startsWith('super') && bindsLate(site, node))
    return callLate(site, callee, site.context.facts.latest(resultKey(site.context, node)) ?? UNKNOWN)
  const args = argumentsFor(site, node, skipped)
  return call(callee, args, site.context.facts.latest(resultKey(site.context, node)) ?? UNKNOWN)
}
