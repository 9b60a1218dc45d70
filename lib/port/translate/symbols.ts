/** Names, and the members of modules. */
import { sparkExports, sparkValue, callSpark } from '../library/spark'
import { CALLS, VALUES } from '../library/standard'
import { atom, helper, quote, type Code } from '../output/code'
import { nodeAt, type Expr, type ExprOf } from '../syntax/ast'
import { UNKNOWN, isArray, isObject, type Type } from '../types'
import { asLambda, type CallSite } from './call-site'
import { Unportable, type Context, type Want } from './context'
import { placeKey } from './growth'
import { safeName } from './scope'

export const symbolAt = (path: string): Code => atom('', { kind: 'symbol', path })

const isSpark = (path: string): boolean => /^pyspark\b/.test(path)
const isKnown = (path: string): boolean => Object.hasOwn(CALLS, path) || Object.hasOwn(VALUES, path)

const OTHER_BUILTINS =
  /^(object|hash|id|input|eval|exec|compile|globals|locals|dir|help|setattr|delattr|callable|issubclass|complex|slice|memoryview|super|property|staticmethod|classmethod|[A-Z]\w*(Error|Exit|Warning|Interrupt))$/

/** What an undefined name stands for: something that a star imported, or one of Python's own. */
function impliedPath({ starred }: Context, name: string): string | undefined {
  const module = starred.find((path) => (isSpark(path) ? sparkExports(path, name) : isKnown(`${path}.${name}`)))
  if (module) return `${module}.${name}`
  return isKnown(`builtins.${name}`) || OTHER_BUILTINS.test(name) ? `builtins.${name}` : undefined
}

export function translateName(context: Context, node: ExprOf<'Name'>, want: Want): Code {
  const { scope, facts } = context
  const type = scope.read(node.name)
  const implied = type ? undefined : impliedPath(context, node.name)
  if (implied) return symbolAt(implied)
  const owner = scope.ownerOf(node.name)
  if (!type && (node.name === 'spark' || node.name === 'sc')) facts.flag(`implied ${node.name}`)
  if (!owner) throw new Unportable(`${node.name} is not defined`)
  if (!type && owner === scope) scope.hoist(node.name)
  // Data that goes to Spark has its floats marked where it is written, which reads better than marking them here.
  const isData = type && (isArray(type) || type.kind === 'dict')
  if (isData) facts.flag(`${want.marksFloats ? 'for Spark' : 'read'} ${placeKey(context, node)}`)
  // A variable that is of unknown type elsewhere is declared so, and the functions passed to its methods would have no types.
  const takesFunctions = type && (type.kind === 'rdd' || type.kind === 'list' || isObject(type, 'DataFrame'))
  const isLoose = takesFunctions && facts.variants(owner.keyOf(node.name)).some(({ kind }) => kind === 'unknown')
  return { ...atom(owner.aliases.get(node.name) ?? safeName(node.name), type ?? UNKNOWN), isLoose }
}

function missing(path: string): Unportable {
  const name = path.replace(/^builtins\./, '')
  if (/^(pandas|numpy|pyarrow)\b/.test(path))
    return new Unportable(`${name}: ${path.split('.')[0]} has no counterpart here`)
  return new Unportable(`${name} has no counterpart here`)
}

/** Functions that are taken to have one parameter when they are handed on. */
const TAKES_ONE =
  /^(builtins\.(len|tuple|abs|sum|min|max|sorted|repr|str\.(upper|lower|strip|title))|json\.(loads|dumps)|math\.(sqrt|floor|ceil))$/

const localName = (node: Expr): string | undefined => (node.kind === 'Name' ? safeName(node.name) : undefined)

export function symbolValue(context: Context, path: string, node: Expr): Code {
  if (isSpark(path)) return sparkValue(context, path, localName(node))
  if (Object.hasOwn(VALUES, path)) return VALUES[path]
  const type = /^builtins\.(bool|int|float|str|list|set|dict)$/.exec(path)?.[1]
  if (type) return helper('builtin', [quote(type)], UNKNOWN)
  if (TAKES_ONE.test(path)) return { ...context.value(asLambda(context, node, 1)), type: UNKNOWN }
  throw Object.hasOwn(CALLS, path)
    ? new Unportable(`${node.source} is supported only where it is called`)
    : missing(path)
}

export function callSymbol(site: CallSite, path: string): Code {
  const { call, context } = site
  const sparkMethod = /^pyspark\..*\b(?:DataFrame|RDD|Column)\.(\w+)$/.exec(path)?.[1]
  if (isSpark(path) && !sparkMethod) return callSpark(site, path, localName(call.callee))
  if (Object.hasOwn(CALLS, path)) return CALLS[path](site)
  const unbound = sparkMethod ?? /^builtins\.(?:str|list|dict|set)\.(\w+)$/.exec(path)?.[1]
  if (!unbound || site.count === 0) throw missing(path)
  const [owner, ...args] = call.args
  for (const node of [...call.args, ...call.keywords.map(({ value }) => value)]) site.skip(node)
  return context.value({
    ...call,
    callee: nodeAt(call, { kind: 'Attribute', owner, name: unbound }),
    args,
  })
}

/** Whether a symbol is a value whose members are a value's, as `sys.argv` is, and not a module or a class. */
export function isValueSymbol(type: Type, member: string): boolean {
  return type.kind === 'symbol' && Object.hasOwn(VALUES, type.path) && !isKnown(`${type.path}.${member}`)
}
