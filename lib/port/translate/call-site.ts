import { Level, entryText, objectText, operand, type Code } from '../output/code'
import { nodeAt, type Expr, type ExprOf } from '../syntax/ast'
import { UNKNOWN, isObject, itemOf, type FunctionNode, type Type } from '../types'
import { Unportable, freshName, type Context, type Want } from './context'
import { hasPlainTruth } from './conversions'

/** A function and what it returns. */
export interface Callback extends Code {
  readonly returns: Type
}

export const parameterKey = ({ facts }: Context, node: FunctionNode, index: number): string =>
  `${facts.idOf(node)}(${index})`
export const resultKey = ({ facts }: Context, node: FunctionNode): string => `${facts.idOf(node)}()`

const madeUp = new WeakMap<Expr, Expr>()

/** `f` as `lambda x: f(x)`, for what has no value of its own in JavaScript: `len`, `operator.add`, a bound method. */
export function asLambda(context: Context, callee: Expr, count: number): Expr {
  const names = (count === 1 ? ['x'] : ['a', 'b', 'c'].slice(0, count)).map((stem) => freshName(context, stem))
  const args = names.map((name) => nodeAt(callee, { kind: 'Name', name }))
  const body = nodeAt(callee, { kind: 'Call', callee, args, keywords: [] })
  const parameters = names.map((name) => ({ name, stars: '' as const }))
  if (!madeUp.has(callee)) madeUp.set(callee, nodeAt(callee, { kind: 'Lambda', parameters, body }))
  return madeUp.get(callee) as Expr
}

/** Translates a function that will be called with these types, and tells the next pass so. */
export function callbackOf(context: Context, node: Expr, parameters: readonly Type[]): Callback {
  const isBare =
    node.kind === 'Attribute' ||
    (node.kind === 'Name' && context.reference(node, { parameters }).type.kind === 'symbol')
  const code = context.value(isBare ? asLambda(context, node, parameters.length) : node, { parameters })
  if ('returns' in code) return code as Callback
  if (code.type.kind !== 'function') return { ...code, returns: UNKNOWN }
  const target = code.type.node
  parameters.forEach((type, i) => context.facts.learn(parameterKey(context, target, i), type))
  return { ...code, returns: context.facts.latest(resultKey(context, target)) ?? UNKNOWN }
}

/** The arguments of one call. It remembers which were read, so that none is dropped unnoticed. */
export class CallSite {
  readonly #codes = new Map<Expr, Code | undefined>()

  constructor(
    readonly context: Context,
    readonly call: ExprOf<'Call'>,
    /** What is asked of the call's result. */
    readonly want: Want = {},
  ) {}

  /** The same call with other arguments. */
  with(args: readonly Expr[]): CallSite {
    return new CallSite(this.context, { ...this.call, args, keywords: [] })
  }

  /** Says that the functions passed here run in tasks. */
  inTasks(): this {
    for (const node of [...this.call.args, ...this.call.keywords.map(({ value }) => value)]) {
      const named = node.kind === 'Name' ? this.context.scope.read(node.name) : undefined
      const target = named?.kind === 'function' ? named.node : node.kind === 'Function' ? node.definition : node
      this.context.facts.flag(`task ${this.context.facts.idOf(target)}`)
      const lambda = madeUp.get(node)
      if (lambda) this.context.facts.flag(`task ${this.context.facts.idOf(lambda)}`)
    }
    return this
  }

  get count(): number {
    return this.call.args.length
  }

  /** The argument at a position or under a name, without translating it. */
  peek(position: number, name?: string): Expr | undefined {
    const keyword = this.call.keywords.find((each) => name !== undefined && each.name === name)
    return this.call.args[position] ?? keyword?.value
  }

  /** As `peek`, for an argument that the caller deals with itself. */
  take(position: number, name?: string): Expr | undefined {
    const node = this.peek(position, name)
    if (node) this.skip(node)
    return node
  }

  skip(node: Expr): void {
    if (!this.#codes.has(node)) this.#codes.set(node, undefined)
  }

  optional(position: number, name?: string, want?: Want): Code | undefined {
    const node = this.peek(position, name)
    if (node?.kind === 'Starred') throw new Unportable(`${this.#name}() with *arguments is not supported`)
    return node && this.#translated(node, want)
  }

  required(position: number, name?: string, want?: Want): Code {
    return this.optional(position, name, want) ?? this.#missing()
  }

  callback(position: number, name: string | undefined, parameters: readonly Type[]): Callback | undefined {
    const node = this.peek(position, name)
    const code = node && callbackOf(this.context, node, parameters)
    if (node) this.#codes.set(node, code)
    return code
  }

  /** What the function at this position returns. */
  returns(position: number, name: string, parameters: readonly Type[]): Type {
    return (this.callback(position, name, parameters) ?? this.#missing()).returns
  }

  /** A function whose result is taken for true or false. */
  predicate(position: number, name: string | undefined, item: Type): void {
    const node = this.peek(position, name) ?? this.#missing()
    const callback = callbackOf(this.context, node, [item])
    if (hasPlainTruth(callback.returns)) this.#codes.set(node, callback)
    else {
      const lambda = node.kind === 'Lambda' ? node : asLambda(this.context, node, 1)
      this.#codes.set(node, this.context.value(lambda, { parameters: [item], isTest: true }))
    }
  }

  /** What comes of looping over the result of the function at this position. A dict gives its keys. */
  yields(position: number, name: string, item: Type): Type {
    const returns = this.returns(position, name, [item])
    const node = this.peek(position, name) as Expr
    if (returns.kind === 'dict' || isObject(returns, 'Row')) {
      const lambda = node.kind === 'Lambda' ? node : asLambda(this.context, node, 1)
      this.#codes.set(node, this.context.value(lambda, { parameters: [item], isIterated: true }))
    }
    return itemOf(returns)
  }

  /** Puts other code in an argument's place. */
  replace(position: number, name: string, code: Code): void {
    this.#codes.set(this.peek(position, name) ?? this.#missing(), code)
  }

  positional(want?: Want): Code[] {
    return this.call.args.map((node) => this.#translated(node, want))
  }

  /** The keywords that were given among these, as an object, if there are any. */
  options(...names: string[]): string[] {
    const given = this.call.keywords.filter(({ name }) => name !== undefined && names.includes(name))
    const entries = given.map(({ name, value }) => entryText(name as string, this.#translated(value).text))
    return entries.length > 0 ? [objectText(entries)] : []
  }

  /**
   * Every argument as flintframe takes them, with the keywords in a last object. A keyword that names the next of
   * `parameters` is passed by position, unless it is a flag, which reads better with its name.
   */
  all(want?: Want, parameters: readonly string[] = []): string[] {
    const texts = this.positional(want).map(({ text }) => text)
    const keywords = [...this.call.keywords]
    for (;;) {
      const at = keywords.findIndex(
        ({ name, value }) => name && name === parameters[texts.length] && value.kind !== 'Constant',
      )
      if (at < 0) break
      texts.push(this.#translated(keywords.splice(at, 1)[0].value, want).text)
    }
    const entries = keywords.map(({ name, value }) => {
      if (name !== undefined) return entryText(name, this.#translated(value, want).text)
      const mapping = this.#translated(value, { ...want, asObject: true })
      return value.kind === 'Dict' ? `...${mapping.text}` : `...Object.fromEntries(${operand(mapping, Level.Arrow)})`
    })
    return entries.length > 0 ? [...texts, objectText(entries)] : texts
  }

  /** Refuses the call if an argument was never read. */
  finish(code: Code): Code {
    const keyword = this.call.keywords.find(({ value }) => !this.#codes.has(value))
    if (keyword) throw new Unportable(`the argument ${keyword.name ?? '**'} of ${this.#name}() is not supported`)
    if (this.call.args.every((node) => this.#codes.has(node))) return code
    throw new Unportable(`${this.#name}() with ${this.count} arguments is not supported`)
  }

  get #name(): string {
    const { callee } = this.call
    return callee.kind === 'Attribute' || callee.kind === 'Name' ? callee.name : 'the function'
  }

  #translated(node: Expr, want?: Want): Code {
    const code = this.#codes.get(node) ?? this.context.value(node, want)
    this.#codes.set(node, code)
    return code
  }

  #missing(): never {
    throw new Unportable(`${this.#name}() lacks an argument`)
  }
}

export type CallRule = (site: CallSite) => Code
