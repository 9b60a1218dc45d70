/** Dataclasses and `NamedTuple`s, rewritten as the Python that they stand for. */
import { nodeAt, type Block, type Expr, type Statement, type StatementOf } from '../syntax/ast'
import { parsePython } from '../syntax/statements'
import { Unportable, type Context } from './context'

type Class = StatementOf<'Class'>

interface Field {
  readonly name: string
  readonly annotation: Expr
  readonly value?: Expr
}

export function pathOf(context: Context, node: Expr): string | undefined {
  const { type } = context.reference(node.kind === 'Call' ? node.callee : node)
  return type.kind === 'symbol' ? type.path : undefined
}

function fieldOf(member: Statement): Field | undefined {
  if (member.kind !== 'Assign' || !member.annotation || /^(\w+\.)?ClassVar\b/.test(member.annotation.source))
    return undefined
  const [target] = member.targets
  return target.kind === 'Name' ? { name: target.name, annotation: member.annotation, value: member.value } : undefined
}

const fieldsOf = ({ body }: Class): Field[] => body.flatMap((member) => fieldOf(member) ?? [])

/** Statements of one line each, all reported at the line of the class. */
function parsedAt({ line }: Class, statements: readonly string[]): Block {
  return statements.flatMap((source) => parsePython('\n'.repeat(line - 1) + source))
}

/** A default is made anew for each call here, so a factory is just called. */
function defaultOf(context: Context, { value }: Field): Expr | undefined {
  if (value?.kind !== 'Call' || pathOf(context, value) !== 'dataclasses.field') return value
  const [first, ...others] = value.keywords
  if (others.length > 0 || !/^default(_factory)?$/.test(first?.name ?? 'default'))
    throw new Unportable('field() supports only a default or a default_factory', value.line)
  if (first?.name !== 'default_factory') return first?.value
  const factory = first.value
  return factory.kind === 'Lambda'
    ? factory.body
    : nodeAt(value, { kind: 'Call', callee: factory, args: [], keywords: [] })
}

function plainDataclass(context: Context, node: Class): Class {
  const [decorator] = node.decorators
  const option =
    decorator.kind === 'Call' && decorator.keywords.find(({ name }) => !/^(frozen|slots|kw_only)$/.test(name ?? ''))
  if (option) throw new Unportable(`the dataclass option ${option.name} is not supported`)
  if (node.bases.length > 0) throw new Unportable('a dataclass with a base is not supported')
  const fields = fieldsOf(node)
  const each = (text: (name: string) => string, separator = ', '): string =>
    fields.map(({ name }) => text(name)).join(separator)
  const defines = (name: string): boolean => node.body.some((member) => member.kind === 'Def' && member.name === name)
  const methods = parsedAt(node, [
    `def __init__(self): ${each((name) => `self.${name} = ${name}; `, '')}${defines('__post_init__') ? 'self.__post_init__()' : 'pass'}`,
    `def __repr__(self): return f"${node.name}(${each((name) => `${name}={self.${name}!r}`)})"`,
    `def __eq__(self, other): return type(other) == type(self) and vars(self) == vars(other)`,
    `def _asdict(self): return {${each((name) => `"${name}": self.${name}`)}}`,
  ])
  const parameters = fields.map((field) => ({ ...field, stars: '' as const, fallback: defaultOf(context, field) }))
  const made = methods.flatMap((method): Statement[] => {
    if (method.kind !== 'Def' || defines(method.name)) return []
    return [method.name === '__init__' ? { ...method, parameters: [...method.parameters, ...parameters] } : method]
  })
  const rest = node.body.filter((member) => !fieldOf(member))
  const firstMethod = rest.findIndex(({ kind }) => kind === 'Def')
  const at = firstMethod < 0 ? rest.length : firstMethod
  return { ...node, decorators: [], body: [...rest.slice(0, at), made[0], ...rest.slice(at), ...made.slice(1)] }
}

function namedTuple(node: Class): Block {
  if (node.body.some(({ kind }) => kind === 'Def')) throw new Unportable('a NamedTuple with methods is not supported')
  const fields = fieldsOf(node)
  const text = (value: string): Expr => nodeAt(node, { kind: 'Str', value })
  const args = [text(node.name), nodeAt(node, { kind: 'List', items: fields.map(({ name }) => text(name)) })]
  const items = fields.flatMap(({ value }) => value ?? [])
  const keywords = items.length > 0 ? [{ name: 'defaults', value: nodeAt(node, { kind: 'List', items }) }] : []
  const value = nodeAt(node, { kind: 'Call', callee: node.bases[0], args, keywords })
  const remarks = node.body.filter(({ kind }) => kind === 'Comment' || kind === 'Expression')
  return [
    ...remarks,
    nodeAt(node, { kind: 'Assign', targets: [nodeAt(node, { kind: 'Name', name: node.name })], value }),
  ]
}

const rewritten = new WeakMap<Class, Block>()

/** What a record class stands for, or `undefined` for any other class. */
export function recordStatements(context: Context, node: Class): Block | undefined {
  const [decorators, bases] = [node.decorators, node.bases].map((nodes) =>
    nodes.map((each) => pathOf(context, each)).join(),
  )
  if (!rewritten.has(node) && decorators === 'dataclasses.dataclass')
    rewritten.set(node, [plainDataclass(context, node)])
  if (!rewritten.has(node) && bases === 'typing.NamedTuple') rewritten.set(node, namedTuple(node))
  return rewritten.get(node)
}
