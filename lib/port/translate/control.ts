/** Branches, loops, `try` and `with`. */
import { instanceTest } from '../library/builtins'
import { Level, atom, braced, call, helper, method, operand, type Code } from '../output/code'
import { imported, runtime, typeOnly } from '../output/marks'
import { nodeAt, someNode, type Block, type Expr, type Handler, type StatementOf } from '../syntax/ast'
import { NONE, STR, UNKNOWN, isObject, isUnknown, itemOf, keyOf, listOf, objectOf } from '../types'
import { assignTo, declaration } from './assignments'
import { CallSite } from './call-site'
import { Unportable, freshName, type Context } from './context'
import { arrayOf, iterableOf, literalNumber } from './conversions'
import { fallsThrough } from './functions'
import { whereTrue } from './narrowing'
import { condition } from './operators'
import { boundNames, type Types } from './scope'
import { bindPattern } from './targets'

export function blockLines(context: Context, block: Block): string[] {
  return context.scope.inBlock(() => context.statements(block))
}

/** Translates alternatives that each start from the types that hold now, and merges those that go on. */
function alternatives(context: Context, paths: readonly (readonly [Block, () => string])[]): string[] {
  const { scope } = context
  const [start, ends]: [Types, Types[]] = [scope.types, []]
  const texts = paths.map(([block, translate]) => {
    scope.types = new Map(start)
    const text = translate()
    if (fallsThrough(block) || someNode(block, ({ kind }) => kind === 'Break' || kind === 'Continue'))
      ends.push(scope.types)
    return text
  })
  scope.merge(ends)
  return texts
}

export function translateIf(context: Context, { test, body, otherwise }: StatementOf<'If'>): string[] {
  // A ported script is always the main program.
  if (/^__name__ == ['"]__main__['"]$/.test(test.source) && otherwise.length === 0) return context.statements(body)
  const head = `if (${condition(context, test).text})`
  const [only] = otherwise
  const isChain = otherwise.length === 1 && only.kind === 'If'
  const [yes, no] = alternatives(context, [
    [body, () => whereTrue(context, test, () => braced(blockLines(context, body)))],
    [otherwise, () => (isChain ? translateIf(context, only).join('\n') : braced(blockLines(context, otherwise)))],
  ])
  return [otherwise.length > 0 ? `${head} ${yes} else ${no}` : `${head} ${yes}`]
}

const MAX_LOOP_PASSES = 3

/** A loop's body may run on the types that it leaves, so it is translated until they hold still. */
function loop(context: Context, node: StatementOf<'For' | 'While'>, translate: () => string): string[] {
  const { scope, loops } = context
  const textOf = (types: Types): string => [...types].map(([name, type]) => name + keyOf(type)).join()
  const label = node.otherwise.length > 0 ? `loop${node.line}` : undefined
  let text = ''
  loops.push(label)
  try {
    for (let pass = 0, before = ''; pass < MAX_LOOP_PASSES && (pass === 0 || before !== textOf(scope.types)); pass++) {
      const start = new Map(scope.types)
      before = textOf(start)
      text = translate()
      scope.merge([start, scope.types])
    }
  } finally {
    loops.pop()
  }
  return label ? [`${label}: ${braced([text, ...blockLines(context, node.otherwise)])}`] : [text]
}

export function translateWhile(context: Context, node: StatementOf<'While'>): string[] {
  return loop(
    context,
    node,
    () => `while (${condition(context, node.test).text}) ${braced(blockLines(context, node.body))}`,
  )
}

/** The head of a counting loop, where `range`'s bounds cannot change while it runs. */
function countingHead(context: Context, { iterable, body }: StatementOf<'For'>, name: string): string | undefined {
  if (iterable.kind !== 'Call' || iterable.callee.source !== 'range' || context.value(iterable).type.kind !== 'range')
    return undefined
  const [start, stop, step] = iterable.args.length === 1 ? [undefined, iterable.args[0]] : iterable.args
  const stride = step ? literalNumber(step) : 1
  const changed = boundNames(body)
  const mayChange = someNode(
    stop,
    (node) => node.kind === 'Call' || node.kind === 'Attribute' || (node.kind === 'Name' && changed.has(node.name)),
  )
  if (
    !stride ||
    !stop ||
    mayChange ||
    context.value(stop).type.kind !== 'int' ||
    (start && context.value(start).type.kind !== 'int')
  )
    return undefined
  const advance = stride === 1 ? '++' : ` ${stride < 0 ? '-' : '+'}= ${Math.abs(stride)}`
  const limit = operand(context.value(stop), Level.Sum)
  return `let ${name} = ${start ? context.value(start).text : 0}; ${name} ${stride < 0 ? '>' : '<'} ${limit}; ${name}${advance}`
}

export function translateFor(context: Context, node: StatementOf<'For'>): string[] {
  const { target, iterable, body } = node
  const source = context.value(iterable, { isConsumed: true })
  const unpacksRows = target.kind !== 'Name' && isObject(itemOf(source.type), 'Row')
  const items = unpacksRows
    ? method(arrayOf(source), 'map', [runtime('list')], listOf(listOf(UNKNOWN)))
    : iterableOf(source)
  const itemsText = /^\[\.\.\.[\w.]+(\(\))?\]$/.test(items.text) ? items.text.slice(4, -1) : items.text
  return loop(context, node, () =>
    context.scope.inBlock(() => {
      const pattern = bindPattern(context, target, itemOf(items.type))
      const keywords = pattern.bindings.map(({ keyword, annotation }) => (annotation ? undefined : keyword))
      if (!keywords.every(Boolean)) {
        const item = freshName(context, 'item')
        return `for (const ${item} of ${itemsText}) ${braced([...guarded(declaration(pattern, item)), ...context.statements(body)])}`
      }
      const counting =
        target.kind === 'Name' && keywords[0] === 'const' ? countingHead(context, node, pattern.text) : undefined
      const head = counting ?? `${keywords.includes('let') ? 'let' : 'const'} ${pattern.text} of ${itemsText}`
      return `for (${head}) ${braced(context.statements(body))}`
    }),
  )
}

/** Without semicolons, a line that opens with a bracket would continue the line before it. */
export function guarded(lines: readonly string[]): string[] {
  return lines.map((line) => (/^(\uFDDB[^\uFDDC]*\uFDDC|\uFDD0)*[[(`+-]/.test(line) ? `;${line}` : line))
}

function catchesAll({ classes }: Handler): boolean {
  return !classes || classes.source === 'Exception' || classes.source === 'BaseException'
}

export function translateTry(context: Context, node: StatementOf<'Try'>): string[] {
  const { body, handlers, otherwise, cleanup } = node
  const flag = otherwise.length > 0 ? `succeeded${node.line}` : undefined
  const error = freshName(context, context.scope.ownerOf('error') ? 'thrown' : 'error')
  const start = new Map(context.scope.types)
  const attempt = braced([...blockLines(context, body), ...(flag ? [`${flag} = true`] : [])])
  const succeeded = context.scope.types
  context.scope.merge([start, succeeded])
  const recovery = handlers.length > 0 ? ` catch (${error}) ${handlerText(context, handlers, error)}` : ''
  context.scope.merge([succeeded, context.scope.types])
  const main = flag
    ? [`let ${flag} = false`, `try ${attempt}${recovery}`, `if (${flag}) ${braced(blockLines(context, otherwise))}`]
    : undefined
  if (cleanup.length === 0) return main ?? [`try ${attempt}${recovery}`]
  return [`try ${main ? braced(main) : attempt + recovery} finally ${braced(blockLines(context, cleanup))}`]
}

function handlerText(context: Context, handlers: readonly Handler[], error: string): string {
  const caught = atom(error, objectOf('Error'))
  const linesOf = ({ target, body }: Handler): string =>
    context.scope.inBlock(() => {
      const named = target ? assignTo(context, target, { ...caught, text: error + typeOnly(' as Error') }) : []
      context.caught.push(error)
      const lines = context.statements(body)
      context.caught.pop()
      return braced([...named, ...lines])
    })
  const last = handlers.findIndex(catchesAll)
  const reached = last < 0 ? handlers : handlers.slice(0, last + 1)
  const bodies = alternatives(
    context,
    reached.map((handler) => [handler.body, () => linesOf(handler)]),
  )
  if (last === 0) return bodies[0]
  const branches = reached.map(({ classes }, i) =>
    i === last ? bodies[i] : `if (${instanceTest(context, caught, classes as Expr).text}) ${bodies[i]}`,
  )
  return braced([[...branches, ...(last < 0 ? [`throw ${error}`] : [])].join(' else ')])
}

/** What `with` binds, and how it is given back. */
function resourceOf(context: Context, node: Expr): [value: Code, release?: (name: Code) => Code] {
  const callee = node.kind === 'Call' ? context.reference(node.callee).type : undefined
  if (node.kind === 'Call' && callee?.kind === 'symbol' && callee.path === 'tempfile.TemporaryDirectory') {
    const site = new CallSite(context, node)
    const folder = site.finish(helper('mkdtemp', [site.optional(1, 'prefix') ?? []].flat(), STR))
    return [folder, (name) => call(imported('node:fs', 'rmSync'), [name, '{ recursive: true, force: true }'], NONE)]
  }
  const value = context.value(node)
  const is = (...names: string[]): boolean => names.some((name) => isObject(value.type, name))
  if (is('SparkSession', 'SparkContext')) return [value, (name) => method(name, 'stop', [], NONE)]
  if (is('TextFile', 'BinaryFile') || value.type.kind === 'unported')
    return [value, (name) => method(name, 'close', [], NONE)]
  if (value.type.kind === 'instance' || isUnknown(value.type)) return [value]
  throw new Unportable('this is not a context manager that is supported')
}

export function translateWith(context: Context, node: StatementOf<'With'>): string[] {
  const [value, release] = resourceOf(context, node.resource)
  if (!release) return withManager(context, node, value)
  const target = node.target ?? resourceName(node)
  const opening = assignTo(context, target, value)
  const name = context.value(target)
  return [...opening, `try ${braced(blockLines(context, node.body))} finally ${braced([release(name).text])}`]
}

/** `with`, for an object that has `__enter__` and `__exit__`. */
function withManager(context: Context, node: StatementOf<'With'>, manager: Code): string[] {
  const opening = assignTo(context, resourceName(node), call(`new ${runtime('With')}`, [manager], objectOf('With')))
  const name = context.value(resourceName(node)).text
  const named = node.target ? assignTo(context, node.target, atom(`${name}.value`, UNKNOWN)) : []
  const [recovery, release] = [braced([`${name}.fail(error)`]), braced([`${name}.close()`])]
  return [
    ...opening,
    ...named,
    `try ${braced(blockLines(context, node.body))} catch (error) ${recovery} finally ${release}`,
  ]
}

const resourceNames = new WeakMap<object, Expr>()

/** How many more managers one `with` names after this. */
const depthOf = ({ body: [first], source }: StatementOf<'With'>): number =>
  first?.kind === 'With' && first.source === source ? 1 + depthOf(first) : 0

function resourceName(node: StatementOf<'With'>): Expr {
  if (!resourceNames.has(node))
    resourceNames.set(node, nodeAt(node, { kind: 'Name', name: `resource${node.line}${'_'.repeat(depthOf(node))}` }))
  return resourceNames.get(node) as Expr
}

export function translateRaise(context: Context, { value }: StatementOf<'Return' | 'Raise'>): string[] {
  if (!value) {
    if (context.caught.length === 0) throw new Unportable('there is nothing to raise again here')
    return [`throw ${context.caught.at(-1)}`]
  }
  const { kind } = context.reference(value).type
  const isClass = kind === 'symbol' || kind === 'class'
  return [
    `throw ${context.value(isClass ? nodeAt(value, { kind: 'Call', callee: value, args: [], keywords: [] }) : value).text}`,
  ]
}

export function translateAssert(context: Context, { test, message }: StatementOf<'Assert'>): string[] {
  const failure = call(`new ${runtime('AssertionError')}`, message ? [context.value(message)] : [], UNKNOWN)
  return [`if (!${operand(condition(context, test), Level.Atom)}) throw ${failure.text}`]
}
