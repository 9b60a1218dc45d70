import { inspect, types } from 'node:util'

/** What a thread threw as it died, in a line or so. */
export function describeFailure(thrown: unknown): string {
  if (types.isNativeError(thrown) || thrown instanceof Error) return `${thrown.name}: ${thrown.message}`
  return typeof thrown === 'string' ? thrown : inspect(thrown)
}
