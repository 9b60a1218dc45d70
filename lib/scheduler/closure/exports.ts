import { host } from '../../host/index'
import { isNative, sourceOf } from './function-syntax'
import type { ExportPath } from './packed'

/** Classes that programs and polyfills add members to. */
const STANDARD_CLASSES = ['Object', 'Array', 'String', 'Number', 'Date', 'Map', 'Set', 'Math', 'RegExp', 'JSON']

const known = new WeakMap<object, ExportPath>()
let hasIndexedGlobals = false

/** Takes in the modules loaded since the last call. The program's own are left out: they travel by value. */
export function indexExports(): void {
  if (!hasIndexedGlobals) indexGlobals()
  hasIndexedGlobals = true
  for (const { id, origin, exports } of host.modules.newlyLoaded())
    indexModule(exports, { module: id, path: [], origin })
}

/** Where a worker finds its own copy of a function or a module. */
export function exportPathOf(value: object): ExportPath | undefined {
  return known.get(value)
}

export function loadExport({ module, path }: Pick<ExportPath, 'module' | 'path'>): unknown {
  const start: unknown = module === undefined ? globalThis : host.modules.load(module)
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
  if (host.system.process) known.set(host.system.process, { path: ['process'], origin: 'node' })
  for (const [name, value] of membersOf(globalThis, false)) {
    if (value === globalThis || name === 'console' || !host.modules.isStandardGlobal(globalThis, name)) continue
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
  if (!isObject(holder) || host.values.isProxy(holder)) return 0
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
