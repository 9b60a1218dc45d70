import type { AggregateCall, Attribute, Expr, Named } from '../../plan/expression'
import type { LogicalPlan } from '../../plan/logical'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'

/** A column as names see it. */
export interface ScopeColumn {
  readonly attribute: Attribute
  /** `['db', 't']` lets it be called `db.t.a` and `t.a`. */
  readonly qualifier: readonly string[]
  /**
   * What `df.col('a')` stands for. It lasts as long as Spark's expression id would, through unions and `distinct`,
   * while the attribute's id changes wherever the optimizer needs it to.
   */
  readonly identity: number
  /** The identities that it had on the right `side` of self-joins, which the left side kept. */
  readonly copyOf?: readonly { readonly identity: number; readonly side: UnresolvedPlan }[]
  /** Hidden from `*`, yet found by its bare name. */
  readonly isFileMetadata?: true
}

/** The columns that an expression may name, and the plan that gives them. */
export interface Scope {
  readonly plan: LogicalPlan
  /** One for each attribute of the plan's output, in its order. */
  readonly columns: readonly ScopeColumn[]
  /** The keys that a USING join merged. Only a qualified name or `df.col` reaches them. Also files' `_metadata`. */
  readonly hidden: readonly ScopeColumn[]
}

/** What an aggregate computes, kept so that HAVING and ORDER BY can use it and ask for more. */
export interface Grouping {
  readonly input: Scope
  /** Each key as an expression of the input, and the attribute that holds it after grouping. */
  readonly keys: readonly Named[]
  readonly aggregates: readonly Named<AggregateCall>[]
  /** With grouping sets: a bit for each key, set where the row's set leaves the key out. */
  readonly groupingId?: Expr
  /** Spark has put a projection above it, so a sort can reach only the keys that are plain columns. */
  readonly isCovered?: boolean
}

export interface Analyzed extends Scope {
  /** Where a filter or a sort looks for a column that this plan has dropped. */
  readonly below?: Analyzed
  /** Present on an aggregate, and on the filters directly above one. */
  readonly grouping?: Grouping
}

export function scopeColumn(attribute: Attribute, qualifier: readonly string[] = []): ScopeColumn {
  return { attribute, qualifier, identity: attribute.id }
}

/** A plan whose columns are all new. */
export function analyzedOf(plan: LogicalPlan, qualifier: readonly string[] = []): Analyzed {
  return { plan, columns: plan.output.map((attribute) => scopeColumn(attribute, qualifier)), hidden: [] }
}

/** `plan` has the same output as `child`, and other rows. */
export function over(child: Analyzed, plan: LogicalPlan): Analyzed {
  return { plan, columns: child.columns, hidden: child.hidden, below: child.below }
}

/** The same columns to a user, now held by `attributes`. */
export function heldBy(columns: readonly ScopeColumn[], attributes: readonly Attribute[]): ScopeColumn[] {
  return columns.map((column, i) =>
    column.attribute === attributes[i] ? column : { ...column, attribute: attributes[i] },
  )
}

/**
 * Marks common table expressions as seen from inside a definition or a subquery. Only there does a nested WITH that
 * repeats a name fall under `spark.sql.legacy.ctePrecedencePolicy`.
 */
export function asEnclosing(tables: ReadonlyMap<string, () => Analyzed>): Map<string, () => Analyzed> {
  return new Map([...tables].map(([name, table]) => [name, Object.assign(() => table(), { encloses: true })]))
}
