import type { SourceLocation } from '../../host/inspector'
import type { Origin } from '../../host/modules'

/** A graph of values and functions as plain data, which survives a structured clone. */
export interface PackedClosure {
  readonly nodes: readonly PackedNode[]
  readonly root: Slot
  /** The objects that threads know by number (see `shared.ts`), and their nodes. */
  readonly shared: readonly (readonly [id: number, node: number])[]
  /** The nodes that a user's function can reach. No task may change them. */
  readonly watched: readonly number[]
  /** The members of the standard classes that the functions seem to use, as paths from the global object. */
  readonly standardMembers: readonly (readonly string[])[]
  /** Present when a function reads `process.env`. */
  readonly environment?: Readonly<Record<string, string | undefined>>
}

/** A primitive, or the index of a node. */
export type Slot = null | undefined | boolean | number | bigint | string | readonly [node: number]

export type PackedNode =
  | PackedObject
  | PackedFunction
  | PackedExport
  | { readonly kind: 'prototype'; readonly of: Slot }
  | { readonly kind: 'bound'; readonly target: Slot; readonly receiver: Slot; readonly args: readonly Slot[] }
  | { readonly kind: 'revived'; readonly revive: Slot; readonly parts: readonly Slot[] }
  | { readonly kind: 'require'; readonly filename: string }
  | { readonly kind: 'symbol'; readonly scope: 'unique' | 'registry' | 'well-known'; readonly name?: string }

/** With no `traits`, an ordinary property: writable, enumerable and configurable. */
export type PackedProperty = readonly [key: Slot, value: Slot, traits?: PropertyTraits]

export interface PropertyTraits {
  readonly writable?: boolean
  readonly enumerable?: boolean
  readonly configurable?: boolean
  readonly accessors?: readonly [get: Slot, set: Slot]
}

/** What an object has, whatever kind it is. */
export interface PackedMembers {
  /** Absent when it is the usual one for the kind. */
  readonly prototype?: Slot
  readonly properties: readonly PackedProperty[]
  readonly extensible: boolean
}

export interface PackedObject extends PackedMembers {
  readonly kind: 'object' | 'array' | 'map' | 'set' | 'error' | 'cloned'
  /** Elements, or a map's keys and values in turn. */
  readonly items?: readonly Slot[]
  /** A date, regular expression or buffer, which a structured clone copies well. */
  readonly cloned?: object
}

export interface PackedFunction extends PackedMembers {
  readonly kind: 'function'
  /** An expression that gives the function, once `variables` are in scope. */
  readonly source: string
  readonly strict: boolean
  readonly variables: readonly (readonly [name: string, value: Slot])[]
  /** What its `prototype` has beyond what the source gives it. */
  readonly instanceMembers?: PackedMembers
  readonly location: SourceLocation
}

/** Something that each thread loads for itself. With no `module`, the path starts at the global object. */
export interface ExportPath {
  readonly module?: string
  readonly path: readonly string[]
  readonly origin: Origin
}

export interface PackedExport extends ExportPath {
  readonly kind: 'export'
  /** How it looked on the calling thread, so that a worker notices one that the program has configured. */
  readonly outline?: string
}

/** Says that some work gives the right result only on the calling thread. The message completes "because …". */
export class NeedsCallingThread extends Error {}

/** The method by which one of flintframe's own classes says how its instances travel. */
export const SHIP = Symbol('ship')

export interface Shipment {
  /** An export of one of flintframe's modules. It is called on the worker, with the parts. */
  readonly revive: (...parts: never[]) => unknown
  readonly parts: readonly unknown[]
}

export interface Shippable {
  [SHIP](): Shipment
}

/** Wraps flintframe's own data inside a closure, so that tasks are not checked for changes to it. */
export function unwatched<T>(value: T): { readonly value: T } & Shippable {
  return { value, [SHIP]: () => ({ revive: unwatched, parts: [value] }) }
}
