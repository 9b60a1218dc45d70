import type { Settings } from '../conf/setting'
import type { DataType, Field } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import type { EvaluationState } from '../plan/evaluation-state'
import type { Expr, SortOrder } from '../plan/expression'
import type { ArgType } from '../semantics/type-rules/coercion'

/** A built-in, declared once. SQL lookup, the `F.*` function and the reference page all derive from this. */
export type FunctionDefinition =
  ScalarFunction | RewriteFunction | AggregateFunction | WindowFunction | GeneratorFunction

/** One use of a function, as its definition sees it. */
export interface CallSite<Bound = unknown> {
  /** The name that it was called by: its own or an alias. During evaluation, always its own. */
  readonly name: string
  /** Constant arguments have been folded to literals if `constants` lists them. */
  readonly args: readonly Expr[]
  readonly settings: Settings
  /** What `bind` returned. */
  readonly bound: Bound
}
export interface TypedCallSite<Bound = unknown> extends CallSite<Bound> {
  readonly type: DataType
}

/** What SQL can write around the arguments. Only a function that lists a modifier in `modifiers` is given it. */
export interface CallModifiers {
  readonly distinct?: boolean
  readonly ignoreNulls?: boolean
  /** The expressions are appended to the call's arguments, and their names to those that `display` is given. */
  readonly withinGroup?: readonly SortOrder[]
}

interface Declaration<Bound> {
  readonly name: string
  readonly aliases?: readonly string[]
  /** One or two sentences, for the hover text and the reference page. */
  readonly doc: string
  /**
   * SQL expressions and their results as `show` prints them. The tests hold them to the answers that
   * `scripts/record-declared-examples.mjs` records from Spark.
   */
  readonly examples: Readonly<Record<string, string>>
  /**
   * The parameters under PySpark's names: `'col, scale?'`, `'sep: lit, ...cols'`. They give the arity, the named
   * arguments and the `F.*` signature. A string passed to `F.*` names a column, unless the parameter is marked `lit`;
   * `lambda` takes a JavaScript function of columns. `len = 1` is a default that `F.*` fills in, as PySpark does.
   */
  readonly params: string
  /** Called by the engine only: SQL cannot name it. */
  readonly internal?: true
  /** The arguments' types; the last one repeats. A function may look at the call, and throw if nothing fits. */
  readonly args: readonly ArgType[] | ((call: CallSite<undefined>, modifiers: CallModifiers) => readonly ArgType[])
  /** An argument of another type is refused rather than cast. Only an untyped NULL is still cast. */
  readonly strictArgs?: true
  /** Positions of the arguments that must be constant. They arrive as literals. */
  readonly constants?: readonly number[]
  /** Spark's condition for such an argument that is not constant, if not `DATATYPE_MISMATCH.NON_FOLDABLE_INPUT`; or its error. */
  readonly notConstant?: string | ((functionName: string, message: string) => Error)
  /** The position of a string that names a type. The analyzer parses it, and `typeAt` gives the type. */
  readonly typeArgument?: number
  /** For a higher-order function: the parameters of the lambda at `position`, given the arguments before it. */
  readonly lambda?: (position: number, call: CallSite<undefined>) => readonly Omit<Field, 'name'>[]
  readonly modifiers?: readonly (keyof CallModifiers)[]
  /** Runs once in analysis, after the casts: checks the call further, and returns plain data for evaluation. */
  readonly bind?: (call: CallSite<undefined>, modifiers: CallModifiers) => Bound
  /** The generated column name, from the arguments' own. By default `name(a, b)`. */
  readonly display?: (args: readonly string[], call: CallSite<Bound>, modifiers: CallModifiers) => string
}

interface Typed<Bound> {
  readonly returns: DataType | ((call: CallSite<Bound>) => DataType)
  /** By default a scalar is nullable when an argument is, and an aggregate always. */
  readonly nullable?: boolean | ((call: CallSite<Bound>) => boolean)
}

/** Takes engine values (see `Value`); a lambda arrives as a function of them. Each definition narrows the types. */
export type Evaluate = (...args: never[]) => Value

export interface ScalarFunction<Bound = unknown> extends Declaration<Bound>, Typed<Bound> {
  readonly kind: 'scalar'
  /**
   * `propagate`, the default: a null argument gives null, and the function is not called. `accept`: it is given the
   * nulls. `lazy`: it is given a thunk for each argument, and evaluates only those that it needs.
   */
  readonly nulls?: 'propagate' | 'accept' | 'lazy'
  /** Never folded, moved or evaluated twice; `prepare` runs anew for each partition. */
  readonly nondeterministic?: true
  /** Not evaluated ahead of time, even when its arguments are constant: `raise_error`. */
  readonly foldable?: false
  /** Tried before anything else: another call that stands for this one and names its column, as for `date + 1`. */
  readonly delegate?: (call: CallSite<undefined>, build: ExprBuilder) => Expr | undefined
  /** The logic for one value. The engine owns the loop. */
  readonly evaluate?: Evaluate
  /** In place of `evaluate`, when the logic depends on the types, constant arguments or settings. */
  readonly prepare?: (call: TypedCallSite<Bound>, state: EvaluationState) => Evaluate
}

/** Builds resolved expressions, with the casts and checks that a user's call would get. */
export interface ExprBuilder {
  call(name: string, ...args: Expr[]): Expr
  cast(child: Expr, to: DataType, mode?: 'try'): Expr
  /** For a body that uses `expr` more than once: a nondeterministic one is still evaluated only once. */
  share(expr: Expr, body: (shared: Expr) => Expr): Expr
}

/** A function that is shorthand for others: `nvl`, `count_if`. It keeps its own generated column name. */
export interface RewriteFunction<Bound = unknown> extends Declaration<Bound> {
  readonly kind: 'rewrite'
  readonly rewrite: (call: CallSite<Bound>, build: ExprBuilder) => Expr
}

/** The logic for one group. `State` is any JavaScript value; `update` and `merge` may change it and return it. */
export interface Aggregator<State> {
  create(): State
  update(state: State, ...args: never[]): State
  merge(state: State, other: State): State
  finish(state: State): Value
  /** The state as values of `stateTypes`, to cross a shuffle; and back. */
  save(state: State): readonly Value[]
  load(values: readonly Value[]): State
}

export interface AggregateFunction<Bound = unknown> extends Declaration<Bound>, Typed<Bound> {
  readonly kind: 'aggregate'
  /** `skip`, the default: a row with a null argument never reaches `update`. */
  readonly nulls?: 'skip' | 'accept'
  /** The result depends on the order of the rows: `first`, `collect_list`. */
  readonly orderSensitive?: true
  /** Seeing a row again does not change the result: `max`. */
  readonly ignoresRepeats?: true
  /** As a window function it takes whole partitions only: `median`. */
  readonly wholePartitions?: true
  readonly stateTypes: (call: TypedCallSite<Bound>) => readonly DataType[]
  readonly prepare: (call: TypedCallSite<Bound>) => Aggregator<unknown>
}

/** The rows that share a window's `partitionBy`, in its order. Rows count from 0, and ends are exclusive. */
export interface WindowPartition {
  readonly length: number
  argument(position: number, row: number): Value
  /** The run of rows that tie with `row` in the window's order. */
  peerStart(row: number): number
  peerEnd(row: number): number
  frameStart(row: number): number
  frameEnd(row: number): number
}

export interface WindowFunction<Bound = unknown> extends Declaration<Bound>, Typed<Bound> {
  readonly kind: 'window'
  /** The frame that it imposes, as rows from the current one; a user's frame must match. Absent if it takes any. */
  readonly frame?: (call: CallSite<Bound>) => readonly [lower: number, upper: number]
  /** What `frame` counts in, if not rows. */
  readonly frameUnit?: 'range'
  /** The inner function is called for each row of the partition, in order. */
  readonly prepare: (call: TypedCallSite<Bound>) => (partition: WindowPartition) => (row: number) => Value
}

export interface GeneratorFunction<Bound = unknown> extends Declaration<Bound> {
  readonly kind: 'generator'
  /** Gives a row of nulls when it would give none: `explode_outer`. */
  readonly outer?: true
  /** It gives the elements of its one array or map, so the engine may take them from the column as they lie. */
  readonly unnests?: { readonly positions: boolean }
  readonly columns: (call: CallSite<Bound>) => readonly Field[]
  /** The output rows for one input row. It is given the nulls. */
  readonly prepare: (call: CallSite<Bound>) => (...args: never[]) => Iterable<readonly Value[]>
}

export function defineScalar<Bound = undefined>(definition: Omit<ScalarFunction<Bound>, 'kind'>): ScalarFunction {
  return { kind: 'scalar', ...definition } as ScalarFunction
}

export function defineRewrite<Bound = undefined>(definition: Omit<RewriteFunction<Bound>, 'kind'>): RewriteFunction {
  return { kind: 'rewrite', ...definition } as RewriteFunction
}

export function defineAggregate<Bound = undefined>(
  definition: Omit<AggregateFunction<Bound>, 'kind'>,
): AggregateFunction {
  return { kind: 'aggregate', ...definition } as AggregateFunction
}

export function defineWindow<Bound = undefined>(definition: Omit<WindowFunction<Bound>, 'kind'>): WindowFunction {
  return { kind: 'window', ...definition } as WindowFunction
}

export function defineGenerator<Bound = undefined>(
  definition: Omit<GeneratorFunction<Bound>, 'kind'>,
): GeneratorFunction {
  return { kind: 'generator', ...definition } as GeneratorFunction
}
