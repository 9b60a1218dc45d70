import type { Settings } from '../../conf/setting'
import type { DataType } from '../../data/types/data-types'
import type { Batch } from '../../data/vectors/vector'
import type { ExprBuilder } from '../../functions/definition'
import type { AggregateCall, Attribute, Expr } from '../../plan/expression'
import type { LogicalPlan } from '../../plan/logical'
import type { ExternalSource } from '../../plan/sources'
import type { QualifiedName, Statement } from '../../plan/statement'
import type {
  ColumnName,
  UnresolvedCall,
  UnresolvedExpr,
  UnresolvedLiteral,
  UserFunction,
} from '../../plan/unresolved-expression'
import type { Read, Sql, TableFunction, UnresolvedPlan } from '../../plan/unresolved-plan'
import type { Origin } from '../../tables/table-definitions'
import type { Clause, Resolution } from './expressions/resolution'
import type { Resolved } from './resolved'
import type { Analyzed } from './scope'

/** Made by DECLARE. */
export interface Variable {
  readonly current: UnresolvedLiteral
  readonly initial: UnresolvedExpr
  /** How a column's name qualifies it, if it is a script's. */
  readonly owner?: string
}

/** A function written in SQL. Its body takes the place of each call. */
export interface Routine {
  /** Of one part, if it is temporary. */
  readonly name: QualifiedName
  resolveCall(resolver: Resolution, call: UnresolvedCall): Resolved
  analyzeCall(context: Context, call: TableFunction): Analyzed
}

/** What the analyzer needs of a session. `from` is the origin of the view or function whose text holds the name. */
export interface AnalyzerEnvironment {
  settings(): Settings
  readonly defaultParallelism: number
  lookupTable(parts: readonly string[], from?: Origin): Analyzed | undefined
  resolveRead(read: Read): ExternalSource
  lookupFunction(parts: readonly string[], from?: Origin): UserFunction | Routine | 'built-in' | undefined
  lookupVariable(name: string, qualifier?: readonly string[], from?: Origin): Variable | undefined
  /** Runs a plan, for a statement that needs its rows. */
  collect(plan: LogicalPlan): Batch[]
}

/** The query around a subquery, or the left side of a lateral join. */
export interface OuterQuery {
  find(name: ColumnName): Resolved | undefined
  /** The columns of `target.*`, if it has such a table or struct. */
  star?(target: readonly string[]): Resolved[] | undefined
  /** Computes an aggregate of its own columns, if it is in a clause that can. */
  aggregate(call: AggregateCall): Attribute
}

/** What the surroundings of a plan give a meaning to. */
export interface Bindings {
  /** Common table expressions, by folded name. */
  readonly tables: ReadonlyMap<string, () => Analyzed>
  readonly parameters: ReadonlyMap<string | number, UnresolvedExpr>
  readonly outer?: OuterQuery
  /** The arguments of the SQL function whose body this is. */
  readonly constants?: OuterQuery['find']
}

export interface Context extends Bindings {
  readonly env: AnalyzerEnvironment
  readonly settings: Settings
  readonly build: ExprBuilder
  /** A name in the form in which equal names are the same text. */
  fold(name: string): string
  sameName(a: string, b: string): boolean
  /** Casts only if the types differ. */
  cast(expr: Expr, to: DataType): Expr
  analyze(plan: UnresolvedPlan): Analyzed
  /** The result for a plan, if it has been analyzed. */
  known(plan: UnresolvedPlan): Analyzed | undefined
  /** Parses the text, once, under the settings and variables of that moment. */
  statementOf(sql: Sql): Statement
  resolver(clause: Clause): Resolution
  nested(bindings: Partial<Bindings>): Context
}
