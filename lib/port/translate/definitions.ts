/** The statements `def` and `class`. */
import { Level, braced, operand, quote, type Code } from '../output/code'
import { typeOnly } from '../output/marks'
import {
  nodeAt,
  nodesIn,
  someNode,
  type Block,
  type Definition,
  type Expr,
  type Statement,
  type StatementOf,
} from '../syntax/ast'
import { UNKNOWN, typeText, type Type } from '../types'
import { assignTo, declaration } from './assignments'
import { baseKey, fieldKey, isDecorated, isEnum, lineageOf, methodOf } from './class-members'
import { Unportable, type Context } from './context'
import { functionText, splitDocstring } from './functions'
import { placed, selfDescribed } from './mixing'
import { bindName } from './targets'

const expansions = new WeakMap<Statement, { target: Expr; value: Expr }>()

/** `@udf('int') def f` is `f = udf(f, 'int')`, and any other decorator is a call. */
function decorated(context: Context, node: StatementOf<'Def'>): { target: Expr; value: Expr } {
  const value = node.decorators.reduceRight<Expr>(
    (inner, decorator) => {
      const callee = decorator.kind === 'Call' ? context.reference(decorator.callee).type : undefined
      const isUdf = decorator.kind === 'Call' && callee?.kind === 'symbol' && /^pyspark\..*\.udf$/.test(callee.path)
      if (isUdf) return { ...decorator, args: [inner, ...decorator.args], source: node.source }
      return { kind: 'Call', callee: decorator, args: [inner], keywords: [], line: decorator.line, source: node.source }
    },
    nodeAt(node, { kind: 'Function', definition: node }),
  )
  if (!expansions.has(node)) expansions.set(node, { target: nodeAt(node, { kind: 'Name', name: node.name }), value })
  return expansions.get(node) as { target: Expr; value: Expr }
}

export function translateDef(context: Context, node: StatementOf<'Def'>): string[] {
  if (node.decorators.length > 0) {
    const { target, value } = decorated(context, node)
    return [...splitDocstring(node.body)[0], ...assignTo(context, target, context.value(value))]
  }
  const pattern = bindName(context, node.name, { kind: 'function', node }, node)
  const { comment, star, rest } = functionText(context, node)
  if (pattern.bindings[0].keyword === 'const') return [...comment, `function${star} ${pattern.text}${rest}`]
  return [...comment, ...declaration(pattern, `function${star} ${rest}`)]
}

const SPECIAL_METHODS: Readonly<Record<string, string>> = {
  __init__: 'constructor',
  __str__: 'toString',
  __repr__: 'toString',
}

/** These keep their names, under which the runtime looks for them. */
const KNOWN_METHODS = /^__(call|len|getitem|eq|enter|exit|post_init)__$/
const REPR_METHOD = "[Symbol.for('flintframe.repr')]"

/** The class to extend. Python's markers, such as `object`, stand for nothing in JavaScript. */
function baseOf(context: Context, node: StatementOf<'Class'>): Code | undefined {
  const bases = node.bases.filter(({ source }) => !/(^|\.)(object|AccumulatorParam|ABC)$/.test(source))
  if (bases.length > 1) throw new Unportable('a class with several bases is not supported')
  const base = bases.length > 0 ? context.value(bases[0]) : undefined
  if (base) context.facts.learn(baseKey(context, node), base.type)
  return base
}

function methodLines(context: Context, node: StatementOf<'Class'>, method: Definition, hasBase: boolean): string[] {
  const { name, decorators, line } = method
  const { facts } = context
  const isSpecial = Object.hasOwn(SPECIAL_METHODS, name)
  if (/^__\w+__$/.test(name) && !isSpecial && !KNOWN_METHODS.test(name))
    throw new Unportable(`the method ${name} is not supported`, line)
  const [isStatic, isGetter, isOfClass] = ['staticmethod', 'property', 'classmethod'].map((each) =>
    isDecorated(method, each),
  )
  if (decorators.some(({ source }) => !/^(staticmethod|property|classmethod|(abc\.)?abstractmethod)$/.test(source)))
    throw new Unportable(`the decorator of ${name} is not supported`, line)
  facts.flag(`method ${name}`)
  if (name === '__call__') facts.flag('calls objects')
  const base: StatementOf<'Class'> | undefined = lineageOf(context, node)[1]
  const inherited = base && methodOf(context, base, name)
  if (inherited && !isSpecial) facts.flag(`overridden ${name}`)
  if (facts.has(`called blindly ${name}`) || KNOWN_METHODS.test(name)) {
    facts.flag(`escapes ${facts.idOf(method)}`)
    facts.flag(`mixed ${facts.idOf(method)}.`)
  }
  const callsSuper = someNode(
    method.body,
    (each) => each.kind === 'Attribute' && /^super\(.*\)\.__init__$/.test(each.source),
  )
  const lacksSuper = name === '__init__' && hasBase && !callsSuper
  if ((lacksSuper && inherited) || (callsSuper && !hasBase))
    throw new Unportable('__init__ must call super().__init__ exactly when a base has one', line)
  const self: Type | undefined = isStatic ? undefined : { kind: isOfClass ? 'class' : 'instance', node }
  const { comment, star, rest } = functionText(context, method, self, lacksSuper ? ['super()'] : [])
  const isRepr = name === '__repr__' && methodOf(context, node, '__str__')
  const ownName = isRepr ? REPR_METHOD : isSpecial ? SPECIAL_METHODS[name] : name
  return [...comment, `${isStatic || isOfClass ? 'static ' : isGetter ? 'get ' : ''}${star}${ownName}${rest}`]
}

function memberLines(context: Context, node: StatementOf<'Class'>, member: Statement, hasBase: boolean): string[] {
  if (member.kind === 'Def') return ['', ...methodLines(context, node, member, hasBase)]
  if (member.kind === 'Comment' || member.kind === 'Pass') return context.statements([member])
  const [target] = member.kind === 'Assign' ? member.targets : []
  if (member.kind !== 'Assign' || target.kind !== 'Name')
    throw new Unportable('this cannot stand in a class', member.line)
  if (!member.value) return []
  if (isEnum(context, node)) {
    context.facts.learn(fieldKey(context, node, target.name), { kind: 'instance', node })
    const isAuto = /^(enum\.)?auto\(\)$/.test(member.value.source)
    const own = isAuto
      ? node.body.filter(({ kind }) => kind === 'Assign').indexOf(member) + 1
      : selfDescribed(context.value(member.value)).text
    return [`static ${target.name} = new this(${quote(target.name)}, ${own})`]
  }
  if (lineageOf(context, node).length > 1) context.facts.flag(`redefined ${target.name}`)
  const value = placed(context, `field ${target.name}`, context.value(member.value))
  context.facts.learn(fieldKey(context, node, target.name), value.type)
  return [`static ${target.name}${value.isLoose ? typeOnly(`: ${typeText(value.type)}`) : ''} = ${value.text}`]
}

/** The fields that the methods assign, which TypeScript wants declared. */
function fieldLines(context: Context, node: StatementOf<'Class'>, body: Block): string[] {
  const nodes = body.flatMap((member) => (member.kind === 'Def' ? nodesIn(member.body) : []))
  const names = new Set(nodes.flatMap((each) => (each.kind === 'Attribute' ? [each.name] : [])))
  const inherits = (name: string): boolean =>
    lineageOf(context, node)
      .slice(1)
      .some((base) => context.facts.has(fieldKey(context, base, name)))
  return [...names]
    .filter((name) => context.facts.has(fieldKey(context, node, name)) && !inherits(name))
    .map((name) =>
      typeOnly(`declare ${name}: ${typeText(context.facts.type(fieldKey(context, node, name)) ?? UNKNOWN)}`),
    )
}

export function translateClass(context: Context, node: StatementOf<'Class'>): string[] {
  if (node.decorators.length > 0)
    throw new Unportable(`the class decorator ${node.decorators[0].source} is not supported`)
  const [comment, body] = splitDocstring(node.body)
  const base = baseOf(context, node)
  const pattern = bindName(context, node.name, { kind: 'class', node }, node)
  const members = [
    ...fieldLines(context, node, body),
    ...body.flatMap((member) => memberLines(context, node, member, base !== undefined)),
  ]
  const extension = base ? ` extends ${operand(base, Level.Atom)}` : ''
  const text = `class ${pattern.text}${extension} ${braced(members[0] === '' ? members.slice(1) : members)}`
  return [...comment, ...(pattern.bindings[0].keyword === 'const' ? [text] : declaration(pattern, text))]
}
