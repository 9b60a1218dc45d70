import type { AggregateCall, Attribute, LambdaVariable } from '../../../plan/expression'
import type { ColumnName, UnresolvedExpr, UnresolvedSortOrder } from '../../../plan/unresolved-expression'
import type { Context } from '../analysis-context'
import type { Resolved, ResolvedOrder } from '../resolved'
import type { Scope } from '../scope'

/** Where in an expression a name stands. */
export interface Position {
  readonly variables: readonly LambdaVariable[]
  readonly inAggregate?: boolean
  readonly inWindow?: boolean
}

export type Lookup = (name: ColumnName, position: Position) => Resolved | undefined

/** How one operator's expressions see names. */
export interface Clause {
  /** The columns that `*` stands for and that errors suggest. */
  readonly input: Scope
  /** It is a select list, the one place for a generator. */
  readonly selects?: boolean
  /** Replaces the plain search of `input`. */
  readonly lookup?: Lookup
  /** Whether `df.col` may be one side's or the other's without an error: see `self-joins.ts`. */
  readonly unambiguous?: ReadonlySet<ColumnName>
  /** In HAVING, computes an aggregate that a subquery asks for. */
  readonly aggregate?: (call: AggregateCall) => Attribute
}

/** The resolver, as the modules for each kind of expression call it back. */
export interface Resolution {
  readonly context: Context
  readonly clause: Clause
  readonly position: Position
  resolve(expr: UnresolvedExpr): Resolved
  /** Like `resolve` on each, with stars expanded. */
  resolveAll(exprs: readonly UnresolvedExpr[]): Resolved[]
  resolveOrder(order: UnresolvedSortOrder): ResolvedOrder
  /** Looks only at this query's own columns. */
  find(name: ColumnName): Resolved | undefined
  /** Notes that the operator reads these columns of its input. */
  use(resolved: Resolved): Resolved
  at(position: Partial<Position>): Resolution
}
