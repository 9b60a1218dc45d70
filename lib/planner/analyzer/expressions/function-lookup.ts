import { findFunction } from '../../../functions/registry'
import { parseAttributeName, quoteName } from '../../../plan/names'
import type { UnresolvedCall, UserFunction } from '../../../plan/unresolved-expression'
import type { Context, Routine } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import { GROUPING_FUNCTIONS } from './expression-checks'

/** Spark's SQL lacks `product`, so a user's function of that name must not be hidden. */
export function isBuiltIn(name: string): boolean {
  const key = name.toLowerCase()
  const definition = findFunction(key)
  return definition ? !definition.internal && key !== 'product' : key === 'struct' || GROUPING_FUNCTIONS.includes(key)
}

/** The user's function that a call names. `undefined` leaves the call to the built-in ones. */
export function findOwnFunction(
  { env }: Context,
  { name, nameParts }: Pick<UnresolvedCall, 'name' | 'nameParts'>,
): UserFunction | Routine | undefined {
  const parts = nameParts ?? (/^[\w`].*[.`]/.test(name) ? parseAttributeName(name) : [name])
  if (!nameParts && isBuiltIn(name)) return undefined
  const found = env.lookupFunction(parts)
  if (found) return found === 'built-in' ? undefined : found
  if (!isBuiltIn(name)) return undefined
  throw analysisError('UNRESOLVED_ROUTINE', `${quoteName(parts)} is built in, and system.builtin is not on the path.`)
}
