import { BYTE, containsType, INT, LONG } from '../../../data/types/data-types'
import { isDeterministic, isFoldable } from '../../../functions/interpret'
import { findFunction } from '../../../functions/registry'
import {
  literal,
  named,
  passThrough,
  type AggregateCall,
  type Attribute,
  type Call,
  type Expr,
  type Named,
} from '../../../plan/expression'
import { canonicalKey, distinctExprs, sameExpr } from '../../../plan/expression-key'
import { exprChildren, mapExprChildren, mapSame, someExpr, withChanges } from '../../../plan/expression-tree'
import { mapExpressions, transformUp } from '../../../plan/plan-tree'
import { resolveOuter } from '../../optimizer/subqueries/correlation'
import { samePlan } from '../../plan-key'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import { groupingWithoutSets, hasAggregate, isGroupingCall } from '../expressions/expression-checks'
import { nodesOf } from '../expressions/subquery-checks'
import { hasWindow } from '../plans/extract-windows'
import type { Grouping } from '../scope'

/** A constant key splits nothing, and Spark leaves it out of the hash. One must stay, or no rows would give a row. */
export function plainKeys(exprs: readonly Expr[]): Named[] {
  const keys = distinctExprs(exprs, canonicalKey).filter((expr) => !isFoldable(expr))
  if (keys.length === 0 && exprs.length > 0) keys.push(literal(0, INT))
  return keys.map((expr) =>
    expr.kind === 'Attribute' && !hasMap(expr) ? passThrough(expr) : named('_groupingexpression', expr),
  )
}

function hasMap({ type }: Expr): boolean {
  return containsType(type, ({ kind }) => kind === 'map')
}

/** Maps that differ only in their order are one group. */
export function comparable({ build }: Context, expr: Expr): Expr {
  return hasMap(expr) ? build.call('sort_maps', expr) : expr
}

/** Rewrites expressions of an aggregate's input as expressions of its output, and gathers the aggregates they need. */
export class Grouper {
  readonly aggregates: Named<AggregateCall>[]
  readonly #context: Context
  readonly #grouping: Grouping
  /** The `aggregates`, by `canonicalKey`. */
  readonly #known: Map<string, Named<AggregateCall>>

  constructor(context: Context, grouping: Grouping) {
    this.#context = context
    this.#grouping = grouping
    this.aggregates = [...grouping.aggregates]
    this.#known = new Map(this.aggregates.map((column) => [canonicalKey(column.expr), column]))
  }

  get grouping(): Grouping {
    return { ...this.#grouping, aggregates: this.aggregates }
  }

  /** Makes each subquery that a key spells too into that key's own, and lets the others read the keys after grouping. */
  withKeySubqueries(expr: Expr): Expr {
    const { keys } = this.#grouping
    const known = keys.flatMap((key) => nodesOf('Subquery', [key.expr]))
    const grouped = (column: Attribute): Expr => {
      const attribute = keys.find((key) => sameExpr(key.expr, column))?.attribute ?? column
      return { kind: 'OuterReference', attribute, type: attribute.type, nullable: attribute.nullable }
    }
    const visit = (node: Expr, inAggregate: boolean): Expr => {
      const inner = mapExprChildren(node, (child) => visit(child, inAggregate || node.kind === 'AggregateCall'))
      if (inner.kind !== 'Subquery') return inner
      const same = known.find(({ plan }) => samePlan(plan, inner.plan))
      if (same) return { ...inner, id: same.id, plan: same.plan }
      if (inAggregate || keys.every((key) => key.expr.kind !== 'Attribute' || key.expr === key.attribute)) return inner
      return {
        ...inner,
        plan: transformUp(inner.plan, (plan) => mapExpressions(plan, (part) => resolveOuter(part, grouped))),
      }
    }
    return visit(expr, false)
  }

  /** `other` decides about a column that is neither a key nor inside an aggregate. */
  rewrite(expr: Expr, other: (attribute: Attribute) => Expr): Expr {
    if (expr.kind === 'AggregateCall') return this.aggregate(expr)
    if (isGroupingCall(expr)) return this.#groupingBits(expr)
    const key = this.#grouping.keys.find((candidate) => sameExpr(candidate.expr, expr))
    if (key) return key.attribute
    if (expr.kind === 'Attribute') return other(expr)
    const rewritten = mapExprChildren(expr, (child) => this.rewrite(child, other))
    return rewritten !== expr && this.#grouping.groupingId ? this.#withNullability(rewritten) : rewritten
  }

  aggregate(written: AggregateCall): Attribute {
    const call = this.#withSortedMaps(written)
    const key = canonicalKey(call)
    let found = this.#known.get(key)
    if (!found) {
      checkAggregate(call)
      this.aggregates.push((found = named(call.name, call)))
      this.#known.set(key, found)
    }
    return found.attribute
  }

  #withSortedMaps(call: AggregateCall): AggregateCall {
    const context = this.#context
    const maps = this.#grouping.keys.filter(({ expr }) => hasMap(expr))
    const asKey = (expr: Expr): Expr =>
      maps.some((key) => sameExpr(key.expr, expr)) ? comparable(context, expr) : mapExprChildren(expr, asKey)
    const args = mapSame(call.args, (arg) =>
      call.distinct && hasMap(arg) ? comparable(context, arg) : maps.length > 0 ? asKey(arg) : arg,
    )
    return withChanges(call, { args })
  }

  /** Grouping sets make every key nullable, and so whatever is computed from one. */
  #withNullability(expr: Expr): Expr {
    const anyNullable = exprChildren(expr).some(({ nullable }) => nullable)
    if (expr.nullable || !anyNullable) return expr
    if (expr.kind === 'Cast') return { ...expr, nullable: true }
    const definition = expr.kind === 'Call' ? findFunction(expr.name) : undefined
    if (expr.kind !== 'Call' || definition?.kind !== 'scalar') return expr
    const site = { name: expr.name, args: expr.args, settings: this.#context.settings, bound: expr.bound }
    const { nullable = true, returns } = definition
    return {
      ...expr,
      type: typeof returns === 'function' ? returns(site) : returns,
      nullable: typeof nullable === 'function' ? nullable(site) : nullable,
    }
  }

  #groupingBits({ name, args }: Call): Expr {
    const { keys, groupingId } = this.#grouping
    if (!groupingId) throw groupingWithoutSets()
    const positions = args.map((arg) =>
      keys.findIndex((key) => sameExpr(key.expr, arg) || sameExpr(key.attribute, arg)),
    )
    if (name === 'grouping_id') {
      if (args.length === 0 || (args.length === keys.length && positions.every((at, i) => at === i))) return groupingId
      const message = 'grouping_id takes no arguments, or all the grouping columns in their order.'
      throw analysisError('GROUPING_ID_COLUMN_MISMATCH', message)
    }
    if (positions[0] < 0) throw analysisError('GROUPING_COLUMN_MISMATCH', 'grouping takes one of the grouping columns.')
    const { build } = this.#context
    const shifted = build.call('shiftright', groupingId, literal(keys.length - 1 - positions[0], INT))
    return { ...build.cast(build.call('&', shifted, literal(1, LONG)), BYTE), nullable: false }
  }
}

function checkAggregate(call: AggregateCall): void {
  const inputs = exprChildren(call)
  if (inputs.some(hasWindow)) {
    const message = `The aggregate ${call.name} cannot hold a window function. Select that first.`
    throw analysisError('_LEGACY_ERROR_TEMP_1031', message)
  }
  if (inputs.some(hasAggregate)) {
    const message = `The aggregate ${call.name} cannot hold another aggregate. Aggregate in two steps.`
    throw analysisError('NESTED_AGGREGATE_FUNCTION', message)
  }
  if (inputs.some((input) => someExpr(input, isGroupingCall))) throw groupingWithoutSets()
  if (!inputs.every(isDeterministic)) {
    const message = `The arguments of the aggregate ${call.name} must be deterministic. Select the random value first.`
    throw analysisError('AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION', message)
  }
}
