import { BOOLEAN } from '../../data/types/data-types'
import type { FixedVector, Vector } from '../../data/vectors/vector'
import { type AggregateCall, type Expr, literal } from '../../plan/expression'

/** An aggregate's `FILTER` as a boolean that is never null. */
export function filterFlagOf({ filter }: AggregateCall): Expr | undefined {
  return filter && onlyIf(filter, literal(true, BOOLEAN), false)
}

/** An evaluated `filterFlagOf`: 1 for the rows that count. */
export function flagsOf(column: Vector): Uint8Array {
  return (column as FixedVector).values as Uint8Array
}

/** A row that the filter rejects must not have its arguments evaluated: they might throw. */
export function argumentsOf({ args, filter }: AggregateCall): readonly Expr[] {
  const cannotThrow = (arg: Expr): boolean => arg.kind === 'Attribute' || arg.kind === 'Literal'
  return filter ? args.map((arg) => (cannotThrow(arg) ? arg : onlyIf(filter, arg, null))) : args
}

function onlyIf(condition: Expr, value: Expr, otherwise: false | null): Expr {
  const { type } = value
  return { kind: 'Call', name: 'if', args: [condition, value, literal(otherwise, type)], type, nullable: true }
}
