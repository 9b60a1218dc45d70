import { host } from '../../host/index'
import type { FunctionInternals } from '../../host/inspector'
import { exportPathOf, isObject } from './exports'
import type { Use } from './free-variables'
import { BASE_CLASS, type FunctionSyntax, syntaxOf } from './function-syntax'
import { NeedsCallingThread, SHIP } from './packed'

/** Names whose meaning cannot follow a function to another thread. */
const UNREACHABLE: ReadonlyMap<string, string> = new Map([
  ['this', 'uses the `this` of the method around it'],
  ['arguments', 'uses the `arguments` of the function around it'],
  ['super', 'uses `super` outside a class'],
  ['import', 'calls import()'],
  ['eval', 'calls eval()'],
])
/** The members of `process` that a worker lacks, or has other values for. */
const MAIN_THREAD_ONLY = /^(std(in|out|err)|argv|chdir|umask|title|exitCode|send|on|once|emitWarning)$/
const ARRAY_MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/
const COLLECTION_MUTATORS = /^(set[A-Z]?\w*|add|delete|clear|write\w*)$/

export interface Captures {
  readonly values: ReadonlyMap<string, unknown>
  readonly readsEnvironment: boolean
}

/** What a function needs from around it. Throws if it does anything there that a worker could not do for it. */
export function capturesOf(fn: object, syntax: FunctionSyntax, { scopes }: FunctionInternals): Captures {
  const values = new Map<string, unknown>()
  let readsEnvironment = false
  for (const [name, uses] of syntax.variables) {
    const scope = scopes.find((candidate) => Object.hasOwn(candidate, name))
    const isStandard = !scope || (scope === scopes.at(-1) && host.modules.isStandardGlobal(scope, name))
    const value: unknown = name === BASE_CLASS ? Object.getPrototypeOf(fn) : scope?.[name]
    const obstacle = UNREACHABLE.get(name) ?? findObstacle(name, value, uses)
    if (obstacle) throw new NeedsCallingThread(`${describeFunction(fn, syntax)} ${obstacle}`)
    if (isProcess(value) && uses.some(({ path }) => path.length === 0 || path.includes('env'))) readsEnvironment = true
    if (!isStandard || name === BASE_CLASS) values.set(name, narrowed(unwrapped(name, value), uses))
  }
  return { values, readsEnvironment }
}

export function describeFunction(fn: object, syntax?: FunctionSyntax): string {
  const { name } = fn as { name?: unknown }
  if (typeof name === 'string' && name) return `the ${syntax?.isClass ? 'class' : 'function'} ${name}`
  const text = Function.prototype.toString.call(fn).replace(/\s+/g, ' ')
  return `the function \`${text.length > 48 ? `${text.slice(0, 47)}…` : text}\``
}

function findObstacle(name: string, value: unknown, uses: readonly Use[]): string | undefined {
  if (value === console || (name === 'console' && isObject(value))) return 'writes to the console'
  for (const { action, path } of uses) {
    const text = [name, ...path.map((key) => key ?? '[…]')].join('.').replaceAll('.[', '[')
    if (action === 'write' && !isSharedMemory(follow(value, path.slice(0, -1))))
      return `assigns to the captured \`${text}\``
    if (action === 'call' && isMutatingCall(value, path)) return `changes a captured value with \`${text}()\``
    if (isProcess(value) && path.slice(0, 2).some((key) => MAIN_THREAD_ONLY.test(key ?? ''))) return `uses \`${text}\``
    if (value === globalThis && !(path[0] && path[0] !== 'console' && host.modules.isStandardGlobal(value, path[0]))) {
      return `uses \`${text}\`, and each thread has a global object of its own`
    }
  }
  return undefined
}

/** Finds the plain cases before any task runs. The rest are caught after the task: see `watch.ts`. */
function isMutatingCall(root: unknown, path: Use['path']): boolean {
  const method = path.at(-1)
  if (method === undefined) return false
  const receiver = follow(root, path.slice(0, -1))
  if (!isObject(receiver)) return path.includes(undefined) && ARRAY_MUTATORS.test(method)
  if (SHIP in receiver || isSharedMemory(receiver) || exportPathOf(receiver)) return false
  if (host.values.isRegExp(receiver)) return (receiver.global || receiver.sticky) && /^(test|exec)$/.test(method)
  const isCollection = [
    Array.isArray,
    ArrayBuffer.isView,
    host.values.isMap,
    host.values.isSet,
    host.values.isDate,
  ].some((is) => is(receiver))
  if (isCollection) return ARRAY_MUTATORS.test(method) || COLLECTION_MUTATORS.test(method)
  const target = follow(receiver, [method])
  return typeof target === 'function' && syntaxOf(target)?.receiver.some((use) => use.action === 'write') === true
}

/** Follows a path through data properties, running no getter. */
function follow(root: unknown, path: Use['path']): unknown {
  return path.reduce((holder: unknown, key) => {
    for (
      let at = holder;
      key !== undefined && isObject(at) && !host.values.isProxy(at);
      at = Object.getPrototypeOf(at)
    ) {
      if (Object.hasOwn(at, key)) return Object.getOwnPropertyDescriptor(at, key)?.value
    }
    return undefined
  }, root)
}

export function isSharedMemory(value: unknown): boolean {
  return host.values.isSharedArrayBuffer(ArrayBuffer.isView(value) ? value.buffer : value)
}

function isProcess(value: unknown): boolean {
  const { process } = host.system
  return value === process || follow(value, ['default']) === process
}

/** Vitest binds each imported package to a variable, and wraps one that is CommonJS in a Proxy. */
function unwrapped(name: string, value: unknown): unknown {
  const isImport = /^__vi(te_ssr)?_import_\d+__$/.test(name) && host.values.isProxy(value)
  if (!isImport) return value
  const imported = value as { default?: object }
  return { ...imported.default, ...imported, __esModule: true }
}

/**
 * Of a module or a plain object whose members are all named in the code, only those members travel. So
 * `config.rate` does not drag along `config.database`, nor `utils.tax` the session that `utils` also exports.
 */
function narrowed(value: unknown, uses: readonly Use[]): unknown {
  if (typeof value !== 'object' || value === null || host.values.isProxy(value) || exportPathOf(value)) return value
  if (SHIP in value) return value
  const isModule = host.values.isModuleNamespaceObject(value) || '__esModule' in value
  const fallback = isModule ? (value as { default?: unknown }).default : undefined
  const members = Object.create(null) as Record<string, unknown>
  // `import * as os` is a wrapper around Node's module, whose values may differ by thread.
  const isNodeModule = isObject(fallback) && exportPathOf(fallback)?.origin === 'node'
  if (isNodeModule && uses.every(({ path: [key] }) => key !== undefined && key in fallback)) return fallback
  for (const { action, path } of uses) {
    const [key] = path
    const property = key === undefined ? undefined : Object.getOwnPropertyDescriptor(value, key)
    if (key === undefined || !property || (property.get && !isModule)) return value
    const member: unknown = (members[key] = Reflect.get(value, key))
    const isMethodCall = action === 'call' && path.length === 1 && typeof member === 'function'
    if (isMethodCall && syntaxOf(member)?.receiver.length !== 0 && !isModule) return value
    if (isMethodCall && (syntaxOf(member)?.receiver.length ?? 0) > 0) return { ...value }
  }
  return members
}
