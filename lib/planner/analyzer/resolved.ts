import { quoteIfNeeded, type Metadata } from '../../data/types/data-types'
import type { Expr, SortOrder } from '../../plan/expression'
import type { ScopeColumn } from './scope'

/** A resolved expression, with what decides the name of its column. */
export interface Resolved {
  readonly expr: Expr
  /** How it reads in a generated column name: as it was written, without implicit casts. */
  readonly text: string
  /** How it reads as an argument of a UDF, where that differs. */
  readonly udfText?: string
  /** A session variable names its column, but is no alias for later entries. */
  readonly isVariable?: boolean
  /** The name that it gives a column or a struct's field, if it is a column, a nested field or an alias. */
  readonly name?: string
  /** Present if it is a column and nothing more. */
  readonly column?: ScopeColumn
  /** The names that the user gave it. Several name the columns of a generator. */
  readonly aliases?: readonly string[]
  readonly metadata?: Metadata
  /** For a cast of a column or an alias: the name that it inherits. */
  readonly castName?: string
  /** In SQL and `agg`, only a single cast inherits the name. */
  readonly nestedCast?: boolean
  /** For `column['key']`: the name that it gives a field of `struct(…)`, though not a column. */
  readonly fieldName?: string
  /** A literal, or a path into a column. Spark does not mark such a column's name as generated. */
  readonly plain?: boolean
}

export interface ResolvedOrder {
  readonly order: SortOrder
  readonly text: string
}

export function resolvedColumn(column: ScopeColumn, name = column.attribute.name): Resolved {
  const { attribute } = column
  return { expr: name === attribute.name ? attribute : { ...attribute, name }, text: name, name, column, plain: true }
}

export function aliased({ expr, text, metadata }: Resolved, names: readonly string[]): Resolved {
  const label = names.length === 1 ? quoteIfNeeded(names[0]) : `(${names.map(quoteIfNeeded).join(', ')})`
  return { expr, text: `${text} AS ${label}`, name: names[0], aliases: names, metadata }
}

export function columnNameOf(resolved: Resolved): string {
  return resolved.name ?? resolved.castName ?? resolved.text
}
