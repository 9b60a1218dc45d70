import { builtinModules } from 'node:module'
import { resolve, sep } from 'node:path'
import { types } from 'node:util'
import { runInThisContext } from 'node:vm'
import { isNative, sourceOf } from './function-syntax'
import type { ExportPath } from './packed'

const OWN_FOLDER = resolve(__dirname, '..', '..') + sep
/** The globals that Node makes enumerable. Every other enumerable global is the program's. */
const ENUMERABLE_GLOBALS =
  /^(global|(set|clear)(Immediate|Interval|Timeout)|queueMicrotask|structuredClone|atob|btoa|performance|fetch|crypto|navigator)$/
/** Classes that programs and polyfills add members to. */
const STANDARD_CLASSES = ['Object', 'Array', 'String', 'Number', 'Date', 'Map', 'Set', 'Math', 'RegExp', 'JSON']

const known = new WeakMap<object, ExportPath>()
const indexedModules = new Set<string>()
let modulesLoaded = -1

/** Whether every thread has this global of its own. The REPL adds Node's modules and `require` as hidden globals. */
export function isStandardGlobal(global: object, name: string): boolean {
  if (ENUMERABLE_GLOBALS.test(name) || name === 'process' || name === 'console') return true
  if (builtinModules.includes(name) || name === 'require' || name === '_') return false
  return !Object.prototype.propertyIsEnumerable.call(global, name)
}

/** Whose code a file holds, unless it is the program's own. */
export function originOfFile(filename: string): ExportPath['origin'] | undefined {
  if (filename.startsWith(OWN_FOLDER)) return 'flintframe'
  return filename.includes(`${sep}node_modules${sep}`) && filename !== require.main?.filename ? 'package' : undefined
}

/** Takes in the modules loaded since the last call. The program's own are left out: they travel by value. */
export function indexExports(): void {
  if (modulesLoaded < 0) indexGlobals()
  // Under Jest, `process` is a copy that was made before the test loaded anything.
  const loadList = (runInThisContext('process.moduleLoadList') as string[] | undefined) ?? []
  for (const entry of loadList.slice(Math.max(modulesLoaded, 0))) {
    const name = entry.replace('NativeModule ', '')
    if (!builtinModules.includes(name) || name.startsWith('_') || name === 'module') continue
    indexModule(require(`node:${name}`), { module: `node:${name}`, path: [], origin: 'node' })
  }
  modulesLoaded = loadList.length
  for (const [filename, module] of Object.entries(require.cache ?? {})) {
    const origin = indexedModules.has(filename) ? undefined : originOfFile(filename)
    if (!origin || !module?.loaded) continue
    indexedModules.add(filename)
    indexModule(module.exports, { module: filename, path: [], origin })
  }
}

/** Where a worker finds its own copy of a function or a module. */
export function exportPathOf(value: object): ExportPath | undefined {
  return known.get(value)
}

export function loadExport({ module, path }: Pick<ExportPath, 'module' | 'path'>): unknown {
  const start: unknown = module === undefined ? globalThis : require(module)
  return path.reduce((holder, key) => (holder as Record<string, unknown> | undefined)?.[key], start)
}

/** What configuring an export would most likely change: its text, its members' names, its simple values. */
export function outlineOf(value: unknown, origin: ExportPath['origin']): string | undefined {
  if (origin === 'flintframe' || !isObject(value)) return undefined
  const text = typeof value === 'function' ? sourceOf(value).length : 0
  if (origin === 'node') return String(text)
  const members = (holder: unknown): string[] =>
    Object.entries(Object.getOwnPropertyDescriptors(isObject(holder) ? holder : {})).map(([key, property]) =>
      isObject(property.value) ? key : `${key}=${String(property.value)}`,
    )
  return JSON.stringify([text, members(value), members((value as { prototype?: unknown }).prototype)])
}

/** The members of the standard classes that are written in JavaScript, and so were added by the program. */
export function addedStandardMembers(): string[][] {
  return STANDARD_CLASSES.flatMap((name) => [[name], [name, 'prototype']]).flatMap((path) =>
    Object.entries(Object.getOwnPropertyDescriptors(loadExport({ path }) ?? {}))
      .filter(([, { value, get }]) => [value, get].some((member) => typeof member === 'function' && !isNative(member)))
      .map(([key]) => [...path, key]),
  )
}

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null)
}

function indexGlobals(): void {
  known.set(process, { path: ['process'], origin: 'node' })
  for (const [name, value] of membersOf(globalThis, false)) {
    if (value === globalThis || name === 'console' || !isStandardGlobal(globalThis, name)) continue
    indexModule(value, { path: [name], origin: 'node' })
    indexMembers((value as { prototype?: object }).prototype, { path: [name, 'prototype'], origin: 'node' })
  }
}

function indexModule(exports: unknown, at: ExportPath): void {
  if (!isObject(exports) || at.module === 'node:console') return
  // A package that exports plain data may have had it changed, so that goes by value.
  const functions = indexMembers(exports, at)
  if (!known.has(exports) && (typeof exports === 'function' || functions > 0)) known.set(exports, at)
  for (const [key, member] of membersOf(exports, false)) {
    if (key === 'default' || at.origin === 'node') indexMembers(member, { ...at, path: [...at.path, key] })
  }
}

/** Gives how many of the members are functions. */
function indexMembers(holder: object | undefined, at: ExportPath): number {
  if (!isObject(holder) || types.isProxy(holder)) return 0
  // Compilers write re-exports as getters. Other getters may load code or warn, so they are left alone.
  const functions = membersOf(holder, Object.hasOwn(holder, '__esModule')).filter(([, v]) => typeof v === 'function')
  for (const [key, fn] of functions) if (!known.has(fn)) known.set(fn, { ...at, path: [...at.path, key] })
  return functions.length
}

function membersOf(holder: object, withGetters: boolean): [string, object][] {
  return Object.getOwnPropertyNames(holder).flatMap((key): [string, object][] => {
    try {
      const member: unknown = withGetters
        ? Reflect.get(holder, key)
        : Object.getOwnPropertyDescriptor(holder, key)?.value
      return isObject(member) ? [[key, member]] : []
    } catch {
      // A getter that throws exports nothing.
      return []
    }
  })
}
