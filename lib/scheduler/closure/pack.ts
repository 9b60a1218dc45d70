import { fromPortable, toPortable } from '../../data/js/portable-values'
import { host } from '../../host/index'
import type { FunctionInternals, SourceLocation } from '../../host/inspector'
import { capturesOf, describeFunction } from './captures'
import { addedStandardMembers, exportPathOf, indexExports, isObject, outlineOf } from './exports'
import { type FunctionSyntax, isNative, sourceOf, syntaxOf } from './function-syntax'
import { constructorOf, describeIfOpaque, standardClassOf } from './instances'
import { NeedsCallingThread, SHIP } from './packed'
import type { PackedClosure, PackedMembers, PackedNode, PackedObject, PackedProperty } from './packed'
import type { Shipment, Shippable, Slot } from './packed'
import { ORIGINALS, isShared } from './shared'

export type PackResult = { readonly packed: PackedClosure } | { readonly pinnedBecause: string }

/**
 * Packs a function, or any value that holds functions, with all that they capture. Or says why it cannot be done.
 * `shared` are further objects that the workers must know by their ids.
 */
export function packClosure(value: unknown, shared: readonly object[] = []): PackResult {
  indexExports()
  try {
    return { packed: new Packer().packRoot(value, shared) }
  } catch (error) {
    if (error instanceof NeedsCallingThread) return { pinnedBecause: error.message }
    if (error instanceof RangeError) return { pinnedBecause: 'a captured value is nested too deeply to be copied' }
    // A module that is still loading has bindings that cannot be read yet.
    if (error instanceof ReferenceError) return { pinnedBecause: `a captured value is not ready (${error.message})` }
    throw error
  }
}

/** Each takes the inspector a moment, so a whole library that came by `import` is not worth copying. */
const MAX_FUNCTIONS = 5000
const FUNCTION_BUILT_INS = new Set<PropertyKey>(['length', 'prototype', 'arguments', 'caller'])
const USUAL_CLASS = { object: 'Object', array: 'Array', map: 'Map', set: 'Set', error: 'Error', cloned: undefined }

class Packer {
  readonly #nodes: PackedNode[] = []
  readonly #indexes = new Map<unknown, number>()
  readonly #shared: [number, number][] = []
  readonly #watched = new Set<number>()
  readonly #sources: string[] = []
  /** The innermost function and variable through which the current value was reached. */
  #capturedBy: string | undefined
  #readsEnvironment = false

  packRoot(value: unknown, shared: readonly object[]): PackedClosure {
    const root = this.#pack(value)
    shared.forEach(this.#pack)
    const isUsed = (path: string[]): boolean => this.#sources.some((source) => source.includes(`.${path.at(-1)}`))
    return {
      root,
      nodes: this.#nodes,
      shared: this.#shared,
      watched: [...this.#watched],
      standardMembers: addedStandardMembers().filter(isUsed),
      environment: this.#readsEnvironment ? { ...host.system.env } : undefined,
    }
  }

  readonly #pack = (value: unknown): Slot => {
    if (!isObject(value) && typeof value !== 'symbol') return value as Slot
    let index = this.#indexes.get(value)
    if (index !== undefined) return [index]
    index = this.#nodes.length++
    this.#indexes.set(value, index)
    const node = typeof value === 'symbol' ? packSymbol(value) : this.#describe(value)
    this.#nodes[index] = node
    if (typeof value === 'symbol') return [index]
    if (node.kind === 'function' || (this.#capturedBy && 'properties' in node)) this.#watched.add(index)
    const isClass = typeof value === 'function' && value.prototype !== undefined
    if (isShared(value) || SHIP in value || isClass) {
      this.#shared.push([ORIGINALS.idOf(value), index])
    }
    // Instances of one of our stand-in classes belong to the class behind it.
    if (isClass && host.values.isProxy(value)) this.#pack(constructorOf(value.prototype as object))
    return [index]
  }

  #describe(value: object): PackedNode {
    const exported = exportPathOf(value)
    if (exported) return { kind: 'export', ...exported, outline: outlineOf(value, exported.origin) }
    if (host.values.isProxy(value)) this.#refuse('a Proxy')
    const owner = constructorOf(value)
    if (owner) return { kind: 'prototype', of: this.#pack(owner) }
    if (SHIP in value) return this.#packShipment((value as Shippable)[SHIP]())
    if (typeof value === 'function' && Object.getPrototypeOf(value) === Function.prototype)
      return this.#packFunction(value)
    const portable = toPortable(value)
    if (portable) return this.#packShipment({ revive: fromPortable, parts: [portable] })
    return typeof value === 'function' ? this.#packFunction(value) : this.#packObject(value)
  }

  #packShipment({ revive, parts }: Shipment): PackedNode {
    return this.#within(undefined, () => ({
      kind: 'revived',
      revive: this.#pack(revive),
      parts: parts.map(this.#pack),
    }))
  }

  #packObject(value: object): PackedObject {
    if (value === globalThis || value === console) this.#refuse(value === console ? 'the console' : 'the global object')
    if (host.values.isModuleNamespaceObject(value)) return this.#packObject({ ...value })
    const prototype = Object.getPrototypeOf(value) as object | null
    const opaque = describeIfOpaque(prototype)
    if (opaque) this.#refuse(opaque)
    const kind = kindOf(value)
    const standardClass = prototype && standardClassOf(prototype)
    const isUsual = kind === 'cloned' ? Boolean(standardClass) : standardClass === USUAL_CLASS[kind]
    const keys = keysBesideItems(value)
    const owner = prototype && !isUsual && constructorOf(prototype)
    if (owner && exportPathOf(owner) && keys.some((key) => typeof key === 'symbol' && !Symbol.keyFor(key))) {
      this.#refuse(`an instance of ${owner.name}, with private fields`)
    }
    const members = this.#packMembers(value, keys, isUsual)
    if (kind === 'cloned') return { kind, cloned: value, ...members }
    const items =
      kind === 'map'
        ? [...(value as Map<unknown, unknown>)].flat()
        : kind === 'set'
          ? [...(value as Set<unknown>)]
          : value
    return {
      kind,
      items: Array.isArray(items) ? (Array.prototype.map.call([...items], this.#pack) as Slot[]) : undefined,
      ...members,
    }
  }

  #packFunction(fn: object): PackedNode {
    const internals = inspectFunction(fn)
    if (internals.bound) {
      const { target, receiver, args } = internals.bound
      return this.#within(`${describeFunction(fn)} is bound to`, () => ({
        kind: 'bound',
        target: this.#pack(target),
        receiver: this.#pack(receiver),
        args: Array.from(args, this.#pack),
      }))
    }
    const filename = requiringFile(fn, internals)
    if (filename) return { kind: 'require', filename }
    if (isNative(fn)) return this.#packForeignStandard(fn)
    const syntax = syntaxOf(fn)
    if (!syntax || syntax.privateMembers.static) {
      const uses = syntax
        ? 'has private static fields'
        : 'uses `super`, `import.meta` or a #private name from around it'
      throw new NeedsCallingThread(`${describeFunction(fn, syntax)} ${uses}`)
    }
    return this.#packSource(fn, syntax, internals)
  }

  /** A standard class of another realm, as in a REPL or under a test runner. */
  #packForeignStandard(fn: object): PackedNode {
    const { name } = fn as { name: string }
    const counterpart: unknown = Reflect.get(globalThis, name)
    if (typeof counterpart !== 'function' || !isNative(counterpart)) this.#refuse(`the native function ${name}`)
    return { kind: 'export', path: [name], origin: 'node' }
  }

  #packSource(fn: object, syntax: FunctionSyntax, internals: FunctionInternals): PackedNode {
    const { values, readsEnvironment } = capturesOf(fn, syntax, internals)
    this.#readsEnvironment ||= readsEnvironment
    if (this.#sources.push(syntax.source) > MAX_FUNCTIONS) {
      throw new NeedsCallingThread(`its functions reach more than ${MAX_FUNCTIONS} others`)
    }
    const description = describeFunction(fn, syntax)
    const variables = [...values].map(([name, value]) =>
      this.#within(`${description} captures \`${name}\`, which holds`, () => [name, this.#pack(value)] as const),
    )
    const addedKeys = (holder: object): (string | symbol)[] =>
      Reflect.ownKeys(holder).filter((key) => !syntax.isClass || !isDeclaredIn(sourceOf(fn), holder, key))
    const { prototype } = fn as { prototype?: object }
    return this.#within(`${description} holds`, () => ({
      kind: 'function',
      source: syntax.source,
      // Only a sloppy function has a `caller` of its own.
      strict: syntax.strict && !Object.hasOwn(fn, 'caller'),
      variables,
      location: startOf(internals.location, syntax.lead),
      ...this.#packMembers(
        fn,
        addedKeys(fn).filter((key) => !FUNCTION_BUILT_INS.has(key)),
        true,
      ),
      instanceMembers: isObject(prototype)
        ? this.#packMembers(prototype, addedKeys(prototype), !hasAssignedParent(prototype, syntax))
        : undefined,
    }))
  }

  #packMembers(value: object, keys: readonly (string | symbol)[], hasUsualPrototype: boolean): PackedMembers {
    const properties = keys.map((key): PackedProperty => {
      const { value: held, get, set, ...flags } = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor
      if (get || set) return [this.#pack(key), undefined, { ...flags, accessors: [this.#pack(get), this.#pack(set)] }]
      const isOrdinary = flags.writable && flags.enumerable && flags.configurable
      return isOrdinary ? [this.#pack(key), this.#pack(held)] : [this.#pack(key), this.#pack(held), flags]
    })
    const prototype = hasUsualPrototype ? undefined : this.#pack(Object.getPrototypeOf(value))
    return { properties, prototype, extensible: Object.isExtensible(value) }
  }

  #within<T>(capturedBy: string | undefined, action: () => T): T {
    const outer = this.#capturedBy
    this.#capturedBy = capturedBy
    const result = action()
    this.#capturedBy = outer
    return result
  }

  #refuse(what: string): never {
    throw new NeedsCallingThread(`${this.#capturedBy ?? 'the data holds'} ${what}`)
  }
}

function kindOf(value: object): PackedObject['kind'] {
  if (Array.isArray(value)) return 'array'
  if (host.values.isMap(value)) return 'map'
  if (host.values.isSet(value)) return 'set'
  if (host.values.isNativeError(value)) return 'error'
  const checks = [
    ArrayBuffer.isView,
    host.values.isAnyArrayBuffer,
    host.values.isDate,
    host.values.isRegExp,
    host.values.isBoxedPrimitive,
  ]
  return checks.some((is) => is(value)) ? 'cloned' : 'object'
}

/** Listing the indexes of a large array just to skip them would cost more than copying it. */
function keysBesideItems(value: object): (string | symbol)[] {
  if (ArrayBuffer.isView(value) || host.values.isStringObject(value)) return []
  if (!Array.isArray(value)) return Reflect.ownKeys(value)
  if (value.length > 10_000) return []
  return Reflect.ownKeys(value).filter((key) => typeof key === 'symbol' || !/^(\d+|length)$/.test(key))
}

function packSymbol(symbol: symbol): PackedNode {
  const name = Symbol.keyFor(symbol)
  if (name !== undefined) return { kind: 'symbol', scope: 'registry', name }
  const wellKnown = symbol.description?.replace(/^Symbol\./, '') ?? ''
  if (Reflect.get(Symbol, wellKnown) === symbol) return { kind: 'symbol', scope: 'well-known', name: wellKnown }
  return { kind: 'symbol', scope: 'unique', name: symbol.description }
}

/** Whether evaluating the class makes this member again. One that was patched in later must travel by itself. */
function isDeclaredIn(classSource: string, holder: object, key: string | symbol): boolean {
  const { value, get, set, enumerable } = Object.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor
  const member: unknown = value ?? get ?? set
  return !enumerable && typeof member === 'function' && classSource.includes(sourceOf(member))
}

/** Inheritance from before `class`: `Child.prototype = Object.create(Parent.prototype)`. */
function hasAssignedParent(prototype: object, syntax: FunctionSyntax): boolean {
  const parent = Object.getPrototypeOf(prototype) as object | null
  return (
    !syntax.isClass && parent !== null && constructorOf(parent) !== undefined && standardClassOf(parent) !== 'Object'
  )
}

function inspectFunction(fn: object): FunctionInternals {
  try {
    return host.inspector.inspectFunction(fn)
  } catch (error) {
    if (error instanceof RangeError) throw error
    throw new NeedsCallingThread(`Node's inspector, which reads closures, is unavailable (${(error as Error).message})`)
  }
}

/** If this is a module's `require`, the module's file. */
function requiringFile(fn: object, { scopes }: FunctionInternals): string | undefined {
  if (!('resolve' in fn && 'cache' in fn && 'extensions' in fn)) return undefined
  const module = scopes.find((scope) => 'mod' in scope)?.mod as { filename?: string } | undefined
  return module?.filename ?? `${host.system.workingFolder()}/`
}

function startOf({ scriptId, line, column }: SourceLocation, lead: string): SourceLocation {
  const leadLines = lead.split('\n').length - 1
  return { scriptId, line: line - leadLines, column: leadLines > 0 ? 0 : column - lead.length }
}
