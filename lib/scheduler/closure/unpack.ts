import { host } from '../../host/index'
import { loadExport, outlineOf } from './exports'
import { type AnyFunction, BASE_CLASS } from './function-syntax'
import { NeedsCallingThread } from './packed'
import type {
  PackedClosure,
  PackedExport,
  PackedFunction,
  PackedMembers,
  PackedNode,
  PackedObject,
  Slot,
} from './packed'
import { type SharedObjects, sharedCopies } from './shared'
import { scriptNameOf } from './stacks'

export interface UnpackedClosure {
  readonly value: unknown
  readonly shared: SharedObjects
  /** The objects that a user's function can reach. */
  readonly watched: readonly object[]
}

/** Rebuilds what `packClosure` packed. Throws `NeedsCallingThread` if this thread cannot do so faithfully. */
export function unpackClosure(packed: PackedClosure): UnpackedClosure {
  for (const path of packed.standardMembers) {
    if (Object.hasOwn(loadExport({ path: path.slice(0, -1) }) as object, path.at(-1) as string)) continue
    throw new NeedsCallingThread(`the program added ${path.join('.')}, which other threads lack`)
  }
  if (packed.environment) adoptEnvironment(packed.environment)
  const unpacker = new Unpacker(packed.nodes)
  const value = unpacker.complete(packed.root)
  const objectAt = (node: number): object => unpacker.complete([node]) as object
  const shared = sharedCopies(new Map(packed.shared.map(([id, node]) => [id, objectAt(node)])))
  return { value, shared, watched: packed.watched.map(objectAt) }
}

/** Each object is made empty and filled later, which is what lets values and functions refer to one another. */
class Unpacker {
  readonly #nodes: readonly PackedNode[]
  readonly #made = new Map<number, unknown>()
  #unfilled: (() => void)[] = []

  constructor(nodes: readonly PackedNode[]) {
    this.#nodes = nodes
  }

  /** The value, with everything that it newly reaches filled in. */
  complete(slot: Slot): unknown {
    const outer = this.#unfilled
    this.#unfilled = []
    const value = this.#get(slot)
    for (let fill; (fill = this.#unfilled.pop());) fill()
    this.#unfilled = outer
    return value
  }

  readonly #get = (slot: Slot): unknown => {
    if (typeof slot !== 'object' || slot === null) return slot
    const [index] = slot
    if (!this.#made.has(index)) {
      const made = this.#make(this.#nodes[index])
      // Making a value's parts may have come round to the value itself.
      if (!this.#made.has(index)) this.#made.set(index, made)
    }
    return this.#made.get(index)
  }

  #make(node: PackedNode): unknown {
    switch (node.kind) {
      case 'export':
        return loadChecked(node)
      case 'require':
        return requireFrom(node.filename)
      case 'symbol':
        if (node.scope === 'unique') return Symbol(node.name)
        return node.scope === 'registry' ? Symbol.for(node.name as string) : Reflect.get(Symbol, node.name as string)
      case 'prototype':
        return (this.#get(node.of) as { prototype: unknown }).prototype
      case 'bound':
        return (this.#get(node.target) as AnyFunction).bind(
          this.#get(node.receiver),
          ...(node.args.map(this.#get) as never[]),
        )
      case 'revived':
        return (this.#get(node.revive) as AnyFunction)(...(node.parts.map((part) => this.complete(part)) as never[]))
      case 'function':
        return this.#makeFunction(node)
      default:
        return this.#makeObject(node)
    }
  }

  #makeObject(node: PackedObject): object {
    const object = node.cloned ?? EMPTY[node.kind]()
    this.#unfilled.push(() => {
      const items = node.items?.map(this.#get) ?? []
      if (object instanceof Map) for (let i = 0; i < items.length; i += 2) object.set(items[i], items[i + 1])
      else if (object instanceof Set) for (const item of items) object.add(item)
      else for (const item of items) (object as unknown[]).push(item)
      this.#fill(object, node)
    })
    return object
  }

  #makeFunction(node: PackedFunction): object {
    // Defining a class reads its base and its computed keys. Nothing else is read until the function is called.
    const early = node.variables.map(([name, slot]) =>
      name === BASE_CLASS || this.#isLeaf(slot) ? this.#get(slot) : undefined,
    )
    const [assign, fn] = definerOf(node)(...early) as [(...values: unknown[]) => void, { prototype: object }]
    this.#unfilled.push(() => {
      assign(...node.variables.map(([, slot]) => this.#get(slot)))
      if (node.instanceMembers) this.#fill(fn.prototype, node.instanceMembers)
      this.#fill(fn, node)
    })
    return fn
  }

  #isLeaf(slot: Slot): boolean {
    return typeof slot !== 'object' || slot === null || ['symbol', 'export'].includes(this.#nodes[slot[0]].kind)
  }

  #fill(object: object, { prototype, properties, extensible }: PackedMembers): void {
    if (prototype !== undefined) Object.setPrototypeOf(object, this.#get(prototype) as object | null)
    for (const [key, value, traits = ORDINARY] of properties) {
      const { accessors, ...flags } = traits
      const [get, set] = (accessors?.map(this.#get) ?? []) as (() => unknown)[]
      const content = accessors ? { get, set } : { value: this.#get(value) }
      Object.defineProperty(object, this.#get(key) as PropertyKey, { ...flags, ...content })
    }
    if (!extensible) Object.preventExtensions(object)
  }
}

const ORDINARY: NonNullable<PackedMembers['properties'][number][2]> = {
  writable: true,
  enumerable: true,
  configurable: true,
}

const EMPTY: Readonly<Record<PackedObject['kind'], () => object>> = {
  object: () => ({}),
  cloned: () => ({}),
  array: () => [],
  map: () => new Map(),
  set: () => new Set(),
  error: () => new Error(),
}

type Definer = (...values: unknown[]) => unknown

const MAX_COMPILED = 1000
const compiled = new Map<string, Definer>()

/**
 * Compiles a function that takes the variables' first values, and gives a setter of them and the user's function. Each
 * call makes a new scope, so later stages use it again, and keep the code that V8 has optimized.
 */
function definerOf({ source, strict, variables, location }: PackedFunction): Definer {
  const names = variables.map(([name]) => name)
  const stores = names.map((name, i) => `${name} = arguments[${i}];`).join('')
  const prefix = `${strict ? "'use strict';" : ''}return [function () { ${stores} }, `
  const { scriptId, line, column } = location
  const key = `${scriptId}:${line}:${column}:${prefix}${source}`
  let definer = compiled.get(key)
  if (!definer) {
    const position = { filename: scriptNameOf(scriptId), lineOffset: line, columnOffset: column - prefix.length }
    if (compiled.size >= MAX_COMPILED) compiled.clear()
    compiled.set(key, (definer = host.modules.compile(`${prefix}${source}]`, names, position)))
  }
  return definer
}

function loadChecked(node: PackedExport): unknown {
  const value = loadExport(node)
  if (value !== undefined && (node.outline === undefined || outlineOf(value, node.origin) === node.outline))
    return value
  const name = [node.module, ...node.path].filter(Boolean).join(' ')
  throw new NeedsCallingThread(`the program has changed ${name}, which a worker would load afresh`)
}

/** The program's own modules are refused: loading one again would repeat its effects, and lose its state. */
function requireFrom(filename: string): unknown {
  const load = host.modules.loaderFor(filename)
  const guarded = (id: string): unknown => {
    if (host.modules.originOf(load.resolve(id))) return load(id)
    throw new NeedsCallingThread(`a function calls require('${id}'), a module of the program's own`)
  }
  return Object.assign(guarded, { resolve: load.resolve })
}

function adoptEnvironment(environment: Readonly<Record<string, string | undefined>>): void {
  const { env } = host.system
  for (const name of Object.keys(env)) if (!Object.hasOwn(environment, name)) delete env[name]
  Object.assign(env, environment)
}
