import type { ClassExpression, Expression, FunctionExpression, Property } from 'acorn'
import { lazy } from '../../host/index'
import { type FreeVariables, findFreeVariables } from './free-variables'

const acornModule = lazy<typeof import('acorn')>(() => require('acorn'))

/** The name by which a class's rewritten source knows the class that it extends. */
export const BASE_CLASS = '$flintframe$base'

export type AnyFunction = (...args: never[]) => unknown

export interface FunctionSyntax extends FreeVariables {
  /** An expression that gives the function, and runs none of the user's code. */
  readonly source: string
  /** The text of `source` before the point that V8 gives as the function's location. */
  readonly lead: string
  readonly isClass: boolean
  /** Whether the text is valid in strict mode. */
  readonly strict: boolean
  /** Which of a class's members are `#private`: nothing outside it can read them, so nothing can copy them. */
  readonly privateMembers: { readonly instance: boolean; readonly static: boolean }
}

const MAX_REMEMBERED = 2000
const NO_PRIVATE_MEMBERS = { instance: false, static: false }
const remembered = new Map<string, FunctionSyntax | undefined>()

export function sourceOf(fn: object): string {
  return Function.prototype.toString.call(fn)
}

export function isNative(fn: object): boolean {
  return /^function [^(]*\(\) \{ \[native code\] \}$/.test(sourceOf(fn))
}

/** `undefined` when the text makes no sense alone: it is native, or uses a `#private` name or `import.meta`. */
export function syntaxOf(fn: object): FunctionSyntax | undefined {
  const text = sourceOf(fn)
  if (!remembered.has(text)) {
    if (remembered.size >= MAX_REMEMBERED) remembered.clear()
    remembered.set(text, analyze(text, true) ?? analyze(text, false))
  }
  return remembered.get(text)
}

function analyze(text: string, strict: boolean): FunctionSyntax | undefined {
  const source = `(${text})`
  const node = parse(source, strict)
  if (node?.type === 'ClassExpression') return analyzeClass(source, node)
  if (node) {
    const lead = source.slice(0, node.type === 'FunctionExpression' ? source.indexOf('(', 1) : 1)
    return { ...findFreeVariables(node), source, lead, strict, isClass: false, privateMembers: NO_PRIVATE_MEMBERS }
  }
  const holder = parse(`({${text}})`, strict)
  return holder?.type === 'ObjectExpression'
    ? analyzeMethod(`({${text}})`, holder.properties[0] as Property, strict)
    : undefined
}

/** A method, getter or setter becomes the one method of an object, under a name that needs no computing. */
function analyzeMethod(text: string, property: Property, strict: boolean): FunctionSyntax {
  const method = property.value as FunctionExpression
  const lead = `({${method.async ? 'async ' : ''}${method.generator ? '*' : ''}method`
  const source = `${lead}${text.slice(method.start)}.method`
  return { ...findFreeVariables(method), source, lead, strict, isClass: false, privateMembers: NO_PRIVATE_MEMBERS }
}

/** Static initializers have run already, so they are blanked out, and their values travel as properties. */
function analyzeClass(text: string, node: ClassExpression): FunctionSyntax {
  const privateMembers = { instance: false, static: false }
  let source = text
  let anchor = 1
  for (const member of node.body.body) {
    if (member.type !== 'StaticBlock' && member.key.type === 'PrivateIdentifier') {
      if (!member.static) privateMembers.instance = true
      else if (member.type === 'PropertyDefinition') privateMembers.static = true
    } else if (member.type === 'StaticBlock' || (member.type === 'PropertyDefinition' && member.static)) {
      const blank = source.slice(member.start + 1, member.end).replace(/[^\n]/g, ' ')
      source = `${source.slice(0, member.start)};${blank}${source.slice(member.end)}`
    } else if (member.type === 'MethodDefinition' && member.kind === 'constructor') anchor = member.value.start
  }
  const lead = source.slice(0, anchor)
  const base = node.superClass
  if (base) source = `${source.slice(0, base.start)} ${BASE_CLASS}${source.slice(base.end)}`
  const { variables } = findFreeVariables(parse(source, true) as Expression)
  return { variables, receiver: [], source, lead, strict: true, isClass: true, privateMembers }
}

function parse(source: string, strict: boolean): Expression | undefined {
  const acorn = acornModule()
  // A module is always strict, but allows `import.meta`, which a worker could not compile.
  if (/\bimport\.meta\b/.test(source)) return undefined
  try {
    const [statement] = acorn.parse(source, { ecmaVersion: 'latest', sourceType: strict ? 'module' : 'script' }).body
    return statement.type === 'ExpressionStatement' ? statement.expression : undefined
  } catch (error) {
    if (error instanceof SyntaxError) return undefined
    throw error
  }
}
