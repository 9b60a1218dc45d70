import type { Expr } from '../syntax/ast'
import { UNKNOWN } from '../types'
import type { Context } from './context'

/**
 * Translates what runs only if the test holds. Past `isinstance(x, T)`, the code may use `x` as a type that inference
 * never saw it have, so it is treated as unknown there.
 */
export function whereTrue<T>({ scope }: Context, test: Expr, translate: () => T): T {
  const [subject, wanted] = test.kind === 'Call' && test.callee.source === 'isinstance' ? test.args : []
  const known = subject?.kind === 'Name' ? scope.types.get(subject.name) : undefined
  if (subject?.kind !== 'Name' || !known || known.kind === wanted?.source) return translate()
  scope.types.set(subject.name, UNKNOWN)
  try {
    return translate()
  } finally {
    if (scope.types.get(subject.name) === UNKNOWN) scope.types.set(subject.name, known)
  }
}
