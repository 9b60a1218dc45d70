import type { Settings } from '../conf/setting'
import { structType, type DataType, type Field, type Metadata, type StructType } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import type { LogicalPlan } from './logical'
import type { UserFunction, WindowFrame } from './unresolved-expression'

/** A resolved expression: every node knows its type, and every implicit cast is written out. */
export type Expr =
  | Attribute
  | Literal
  | Call
  | Cast
  | Lambda
  | LambdaVariable
  | Udf
  | AggregateCall
  | WindowCall
  | Subquery
  | OuterReference

interface Typed {
  readonly type: DataType
  readonly nullable: boolean
}

/** A column. Its `id` is its identity, and is unique within the output of any plan node's children. */
export interface Attribute extends Typed {
  readonly kind: 'Attribute'
  readonly id: number
  readonly name: string
  readonly metadata?: Metadata
}
export interface Literal extends Typed {
  readonly kind: 'Literal'
  readonly value: Value
}
/** A scalar function, operator or generator from the registry, by its main name. */
export interface Call extends Typed {
  readonly kind: 'Call'
  readonly name: string
  readonly args: readonly Expr[]
  /** What binding decided and evaluation needs: a seed, a parsed schema. Plain data. */
  readonly bound?: unknown
  /** The settings of the view or the function that it comes from, where they are not the session's. */
  readonly pinned?: Settings
}
export type CastMode = 'ansi' | 'legacy' | 'try'
export interface Cast extends Typed {
  readonly kind: 'Cast'
  readonly child: Expr
  readonly mode: CastMode
  readonly pinned?: Settings
}
/** An argument of a higher-order function. Its type is its body's. */
export interface Lambda extends Typed {
  readonly kind: 'Lambda'
  readonly parameters: readonly LambdaVariable[]
  readonly body: Expr
}
export interface LambdaVariable extends Typed {
  readonly kind: 'LambdaVariable'
  readonly id: number
  readonly name: string
}
export interface Udf extends Typed {
  readonly kind: 'Udf'
  readonly udf: UserFunction
  readonly args: readonly Expr[]
}

/** In a finished plan, only in `Aggregate.aggregates` and inside a `WindowCall`. */
export interface AggregateCall extends Typed {
  readonly kind: 'AggregateCall'
  readonly name: string
  readonly args: readonly Expr[]
  readonly distinct: boolean
  readonly filter?: Expr
  readonly bound?: unknown
}
/** In a finished plan, only in `Window.functions`. A `Call` inside it is a window function such as `rank`. */
export interface WindowCall extends Typed {
  readonly kind: 'WindowCall'
  readonly call: AggregateCall | Call
  readonly partitionBy: readonly Expr[]
  readonly orderBy: readonly SortOrder[]
  readonly frame: WindowFrame<Literal>
}
/** The optimizer turns these into joins. An uncorrelated scalar one remains, and runs before its query. */
export interface Subquery extends Typed {
  readonly kind: 'Subquery'
  /** From `nextId`: its identity, which it keeps while rules rewrite its plan. */
  readonly id: number
  readonly form: 'scalar' | 'exists' | 'in'
  readonly plan: LogicalPlan
  /** The left side of IN, with the types of the plan's columns. */
  readonly values: readonly Expr[]
}
/** Inside a subquery or the right side of a lateral join, a column of the query around it. */
export interface OuterReference extends Typed {
  readonly kind: 'OuterReference'
  readonly attribute: Attribute
}

export interface SortOrder {
  readonly expr: Expr
  readonly ascending: boolean
  readonly nullsFirst: boolean
}

/** An output column and its value. A column that passes through is its own value. */
export interface Named<E extends Expr = Expr> {
  readonly attribute: Attribute
  readonly expr: E
}

let lastId = 0

export function nextId(): number {
  return ++lastId
}

export function newAttribute({ name, type, nullable, metadata }: Field): Attribute {
  return { kind: 'Attribute', id: nextId(), name, type, nullable, ...(metadata && { metadata }) }
}

export function literal(value: Value, type: DataType): Literal {
  return { kind: 'Literal', value, type, nullable: value === null }
}

export function named<E extends Expr>(name: string, expr: E): Named<E> {
  return { attribute: newAttribute({ name, type: expr.type, nullable: expr.nullable }), expr }
}

export function passThrough(attribute: Attribute): Named {
  return { attribute, expr: attribute }
}

export function schemaFrom(output: readonly Attribute[]): StructType {
  return structType(
    output.map(({ name, type, nullable, metadata }) => ({ name, type, nullable, ...(metadata && { metadata }) })),
  )
}
