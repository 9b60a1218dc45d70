import type { DataType } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import type { Literal } from '../plan/expression'
import type { CallSite } from './definition'

/** Small pieces that many definitions share. */
export type Thunk<T extends Value = Value> = () => T | null

export function firstArgType(call: CallSite): DataType {
  return call.args[0].type
}

export function everyArgNullable(call: CallSite): boolean {
  return call.args.every((arg) => arg.nullable)
}

/** The value of an argument that `constants` lists; `undefined` if it was left out. */
export function constantAt<T extends Value>(call: CallSite, position: number): T | null | undefined {
  return (call.args[position] as Literal | undefined)?.value as T | null | undefined
}

/** Names the column `(a + b)`. */
export function infix(symbol: string): (args: readonly string[]) => string {
  return ([left, right]) => `(${left} ${symbol} ${right})`
}

/** Names the column `name(a, b)` whichever alias was called. `defaults` stand for the arguments left out, by position. */
export function shownAs(
  name: string | undefined,
  ...defaults: string[]
): (args: readonly string[], call: CallSite) => string {
  return (args, call) => `${name ?? call.name}(${[...args, ...defaults.slice(args.length)].join(', ')})`
}
