import { internalError } from '../data/errors/exceptions'
import type { FunctionDefinition } from './definition'
import { FAMILIES } from './families'

const BY_NAME = new Map<string, FunctionDefinition>()
for (const definition of Object.values(FAMILIES).flatMap((family) => family.flatMap((file) => Object.values(file)))) {
  for (const name of [definition.name, ...(definition.aliases ?? [])]) {
    if (BY_NAME.has(name.toLowerCase())) throw internalError(`The function ${name} is declared twice.`)
    BY_NAME.set(name.toLowerCase(), definition)
  }
}

/** By name or alias, in any case. */
export function findFunction(name: string): FunctionDefinition | undefined {
  return BY_NAME.get(name.toLowerCase())
}

/** The definition behind a resolved call. */
export function definitionOf(name: string): FunctionDefinition {
  const definition = findFunction(name)
  if (!definition) throw internalError(`A plan calls ${name}, which is not declared.`)
  return definition
}

/** Every name and alias that SQL may call. */
export function functionNames(): string[] {
  return [...BY_NAME].filter(([, definition]) => !definition.internal).map(([name]) => name)
}
