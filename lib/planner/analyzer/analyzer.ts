import { readSetting, type Settings } from '../../conf/setting'
import { CASE_SENSITIVE } from '../../conf/settings/sql-settings'
import type { DataType } from '../../data/types/data-types'
import { castIfNeeded, exprBuilder } from '../../functions/bind'
import type { ExprBuilder } from '../../functions/definition'
import { evaluateConstant, isFoldable } from '../../functions/interpret'
import type { Expr } from '../../plan/expression'
import type { LogicalPlan } from '../../plan/logical'
import { newPlanId } from '../../plan/plan-ids'
import type { Statement } from '../../plan/statement'
import type { UnresolvedExpr, UnresolvedLiteral } from '../../plan/unresolved-expression'
import type { Sql, UnresolvedPlan } from '../../plan/unresolved-plan'
import { parser } from '../lazy-parser'
import type { AnalyzerEnvironment, Bindings, Context, OuterQuery } from './analysis-context'
import { analysisError } from './analysis-errors'
import type { Clause, Resolution } from './expressions/resolution'
import { Resolver } from './expressions/resolver'
import { resolveAlone } from './relations/leaves'
import { analyzeNode, prerequisitesOf } from './relations/resolve-relation'
import type { Analyzed } from './scope'

export type { AnalyzerEnvironment } from './analysis-context'
export type { Analyzed } from './scope'

export type Results = WeakMap<UnresolvedPlan, Analyzed>

function constantOf(context: Context, written: UnresolvedExpr): UnresolvedLiteral {
  const resolved = written.kind === 'Subquery' ? undefined : resolveAlone(context, written).expr
  if (resolved && isFoldable(resolved))
    return { kind: 'Literal', value: evaluateConstant(resolved, context.settings), type: resolved.type }
  throw analysisError('NOT_A_CONSTANT_STRING.NOT_CONSTANT', 'IDENTIFIER takes a constant.')
}

/** A context, with the results that hold in it. Those of the contexts around it hold too. */
class Analysis implements Context {
  readonly settings: Settings
  readonly build: ExprBuilder
  readonly tables: Bindings['tables']
  readonly parameters: Bindings['parameters']
  readonly outer?: OuterQuery
  readonly constants?: Bindings['constants']
  readonly fold: (name: string) => string

  constructor(
    readonly env: AnalyzerEnvironment,
    bindings: Bindings,
    private readonly results: readonly Results[],
    private readonly statements: WeakMap<Sql, Statement>,
  ) {
    this.settings = env.settings()
    this.build = exprBuilder(this.settings)
    this.tables = bindings.tables
    this.parameters = bindings.parameters
    this.outer = bindings.outer
    this.constants = bindings.constants
    this.fold = readSetting(this.settings, CASE_SENSITIVE) ? (name) => name : (name) => name.toLowerCase()
  }

  sameName(a: string, b: string): boolean {
    return a === b || (a.length === b.length && this.fold(a) === this.fold(b))
  }

  cast(expr: Expr, to: DataType): Expr {
    return castIfNeeded(expr, to, this.settings)
  }

  statementOf(sql: Sql): Statement {
    const { env, statements } = this
    if (!statements.has(sql)) {
      const evaluate = (expr: UnresolvedExpr): UnresolvedLiteral =>
        constantOf(this.nested({ parameters: sql.args }), expr)
      statements.set(sql, parser().parseStatement(sql.text, env.settings(), sql.args, evaluate))
    }
    return statements.get(sql)!
  }

  resolver(clause: Clause): Resolution {
    return new Resolver(this, clause)
  }

  nested(bindings: Partial<Bindings>): Context {
    const { tables, parameters, outer, constants } = this
    return new Analysis(
      this.env,
      { tables, parameters, outer, constants, ...bindings },
      [new WeakMap(), ...this.results],
      this.statements,
    )
  }

  /** Inputs first, with a stack of its own: a plan may be deeper than the call stack. */
  analyze(plan: UnresolvedPlan): Analyzed {
    const pending = [plan]
    for (let node = pending.at(-1); node; node = pending.at(-1)) {
      const input = this.known(node) ? undefined : prerequisitesOf(node).find((other) => !this.known(other))
      if (input) pending.push(input)
      else if (!this.known(pending.pop()!)) this.results[0].set(node, analyzeNode(this, node))
    }
    return this.known(plan)!
  }

  known(plan: UnresolvedPlan): Analyzed | undefined {
    return this.results.find((results) => results.has(plan))?.get(plan)
  }
}

/**
 * Resolves names and types in one pass from the leaves up. A node is analyzed once, under the settings and views of
 * that moment, so each DataFrame call costs only its own node.
 */
export class Analyzer {
  readonly #env: AnalyzerEnvironment
  readonly #results: Results = new WeakMap()
  readonly #standIns: Results
  readonly #statements = new WeakMap<Sql, Statement>()

  /** Sessions that share `standIns` can read each other's. */
  constructor(env: AnalyzerEnvironment, standIns: Results = new WeakMap()) {
    this.#env = env
    this.#standIns = standIns
  }

  analyze(plan: UnresolvedPlan): Analyzed {
    return this.#results.get(plan) ?? this.context().analyze(plan)
  }

  /** A frame of `plan`, such as a checkpoint, whose columns answer to the names and `df.col`s of `original`'s. */
  standIn(plan: LogicalPlan, original: UnresolvedPlan): UnresolvedPlan {
    const columns = this.analyze(original).columns.map(({ qualifier, identity }, i) => ({
      attribute: plan.output[i],
      qualifier,
      identity,
    }))
    const frame: UnresolvedPlan = { kind: 'ServerRelation', planId: newPlanId() }
    this.#standIns.set(frame, { plan, columns, hidden: [] })
    return frame
  }

  /** A context for a statement's own expressions and plans. */
  context(): Context {
    return new Analysis(
      this.#env,
      { tables: new Map(), parameters: new Map() },
      [this.#results, this.#standIns],
      this.#statements,
    )
  }
}
