import type { Long } from '../../data/values/long'

export interface Scalars {
  string: string
  bytes: Uint8Array
  bool: boolean
  int32: number
  int64: Long
  float: number
  double: number
}

/** An enum's values. Each name is the end of the protocol's, in lower case. */
export type EnumDeclaration = Readonly<Record<string, number>>

/** The type is a scalar, an enum, or a message of ours. A map is a repeated message of `key` and `value`. */
export type FieldDeclaration = readonly [number: number, type: string | EnumDeclaration, label?: 'repeated']

/**
 * The part of each message that flintframe uses. Fields have the protocol's names in camel case. The messages' names
 * are ours, and one may serve for several that have the same shape.
 */
export type Declarations = Readonly<Record<string, Readonly<Record<string, FieldDeclaration>>>>
