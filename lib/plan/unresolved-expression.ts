import type { DataType, Metadata } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import type { UnresolvedPlan } from './unresolved-plan'

/** An expression as the Column API or the SQL parser wrote it: names, not yet columns and types. */
export type UnresolvedExpr =
  | ColumnName
  | Star
  | UnresolvedLiteral
  | UnresolvedCall
  | UnresolvedCast
  | UnresolvedAlias
  | ExtractValue
  | UpdateField
  | UnresolvedSortOrder
  | UnresolvedWindow
  | UnresolvedLambda
  | LambdaParameter
  | UnresolvedSubquery
  | UnresolvedUdf
  | SqlExpression
  | Parameter

export interface ColumnName {
  readonly kind: 'ColumnName'
  readonly parts: readonly string[]
  /** The frame whose `col` gave the name, which tells the sides of a join apart. */
  readonly origin?: UnresolvedPlan
  /** Marked by `Column.outer()`: it belongs to the query around a subquery. */
  readonly outer?: boolean
}
/** `*`, `t.*`, `* EXCEPT (a)`, and with `regex` the columns of `colRegex`. */
export interface Star {
  readonly kind: 'Star'
  readonly target?: readonly string[]
  readonly origin?: UnresolvedPlan
  readonly except?: readonly (readonly string[])[]
  readonly regex?: string
}
export interface UnresolvedLiteral {
  readonly kind: 'Literal'
  readonly value: Value
  readonly type: DataType
}
/**
 * A function or an operator, under the name that Spark Connect knows it by: `+`, `=`, `<=>`, `and`, `not`, `negative`,
 * `isnull`, `in` (value, ...list), `like`, `when` (condition, value, ..., otherwise?), `struct`, `count`.
 */
export interface UnresolvedCall {
  readonly kind: 'Call'
  readonly name: string
  /** The name as SQL wrote it, where a qualifier or SET PATH may put another function before a built-in one. */
  readonly nameParts?: readonly string[]
  readonly args: readonly UnresolvedExpr[]
  readonly namedArgs?: readonly (readonly [string, UnresolvedExpr])[]
  readonly distinct?: boolean
  readonly filter?: UnresolvedExpr
  readonly ignoreNulls?: boolean
  readonly withinGroup?: readonly UnresolvedSortOrder[]
}
export interface UnresolvedCast {
  readonly kind: 'Cast'
  readonly child: UnresolvedExpr
  readonly to: DataType
  readonly try?: boolean
}
/** Several names alias the columns of a generator. */
export interface UnresolvedAlias {
  readonly kind: 'Alias'
  readonly child: UnresolvedExpr
  readonly names: readonly string[]
  readonly metadata?: Metadata
}
/** `child[key]` and `child.key`: a struct's field, an array's element or a map's value. */
export interface ExtractValue {
  readonly kind: 'ExtractValue'
  readonly child: UnresolvedExpr
  readonly key: UnresolvedExpr
}
/** `withField`, or without a value `dropFields`. `path` may be dotted. */
export interface UpdateField {
  readonly kind: 'UpdateField'
  readonly child: UnresolvedExpr
  readonly path: string
  readonly value?: UnresolvedExpr
}
export interface UnresolvedSortOrder {
  readonly kind: 'SortOrder'
  readonly child: UnresolvedExpr
  readonly ascending: boolean
  readonly nullsFirst: boolean
}

/** An `offset` is negative before the current row. */
export type FrameBound<E> = 'unbounded' | 'current' | { readonly offset: E }
export interface WindowFrame<E> {
  readonly unit: 'rows' | 'range'
  readonly lower: FrameBound<E>
  readonly upper: FrameBound<E>
}
export interface UnresolvedWindow {
  readonly kind: 'Window'
  readonly child: UnresolvedExpr
  readonly partitionBy: readonly UnresolvedExpr[]
  readonly orderBy: readonly UnresolvedSortOrder[]
  readonly frame?: WindowFrame<UnresolvedExpr>
}
/** In SQL the body names its parameters with `ColumnName`s; the Column API uses `LambdaParameter`s. */
export interface UnresolvedLambda {
  readonly kind: 'Lambda'
  readonly parameters: readonly string[]
  readonly body: UnresolvedExpr
}
export interface LambdaParameter {
  readonly kind: 'LambdaParameter'
  readonly name: string
}
/** `values` are the left side of `IN (query)`. */
export interface UnresolvedSubquery {
  readonly kind: 'Subquery'
  readonly form: 'scalar' | 'exists' | 'in'
  readonly plan: UnresolvedPlan
  readonly values?: readonly UnresolvedExpr[]
}

/** A user's JavaScript function. It is packed for the workers when a stage that calls it starts. */
export interface UserFunction {
  /** From `nextId`. A function has no value to compare, so this tells two apart. */
  readonly id: number
  readonly name: string
  readonly run: (...args: never[]) => unknown
  readonly returnType: DataType
  readonly deterministic: boolean
  /** Which of PySpark's two ways of converting results to follow. The session's setting decides by default. */
  readonly useArrow?: boolean
  /** For `applyInArrow`: how many of the input's columns the function sees. Any others are computed keys. */
  readonly inputColumns?: number
  /** For a cogroup: how many columns of the other frame follow those. The next one is true in that frame's rows. */
  readonly otherColumns?: number
}
export interface UnresolvedUdf {
  readonly kind: 'Udf'
  readonly udf: UserFunction
  readonly args: readonly UnresolvedExpr[]
}
/** `F.expr`: each back end parses the text for itself. */
export interface SqlExpression {
  readonly kind: 'SqlExpression'
  readonly text: string
}
/** `:name`, or the n-th `?` counted from 0. */
export interface Parameter {
  readonly kind: 'Parameter'
  readonly key: string | number
}
