import type { Settings } from '../../conf/setting'
import { BOOLEAN, INT } from '../../data/types/data-types'
import { exprBuilder } from '../../functions/bind'
import type { AggregateFunction } from '../../functions/definition'
import { definitionOf } from '../../functions/registry'
import { literal, named, newAttribute, passThrough } from '../../plan/expression'
import type { AggregateCall, Attribute, Expr, Named } from '../../plan/expression'
import { distinctExprs, exprKey } from '../../plan/expression-key'
import type { Aggregate, LogicalPlan } from '../../plan/logical'
import { project, transformUp } from '../../plan/plan-tree'
import { predicate, splitBy } from './predicates'
import type { Rule } from './rule'

export function aggregate(
  keys: readonly Named[],
  aggregates: readonly Named<AggregateCall>[],
  child: LogicalPlan,
): Aggregate {
  return {
    kind: 'Aggregate',
    keys,
    aggregates,
    child,
    output: [...keys, ...aggregates].map(({ attribute }) => attribute),
  }
}

/** Constant and repeated keys do not tell groups apart, and Spark leaves them out of the shuffle's hash. */
export const removeRedundantKeys: Rule = {
  name: 'RemoveLiteralFromGroupExpressions',
  on: ['Aggregate'],
  apply: (plan) =>
    transformUp(plan, (node) => {
      if (node.kind !== 'Aggregate') return node
      const kept = new Map<string, Named>()
      for (const key of node.keys)
        if (key.expr.kind !== 'Literal' && !kept.has(exprKey(key.expr))) kept.set(exprKey(key.expr), key)
      if (kept.size === node.keys.length) return node
      // With no key at all, an empty input would give a row.
      const keys = kept.size > 0 ? [...kept.values()] : [named('0', literal(0, INT))]
      const restored = node.keys.map(({ attribute, expr }) => ({
        attribute,
        expr: kept.get(exprKey(expr))?.attribute ?? expr,
      }))
      return project(
        [...restored, ...node.aggregates.map(({ attribute }) => passThrough(attribute))],
        aggregate(keys, node.aggregates, node.child),
      )
    }),
}

/** The arguments whose repeats a DISTINCT aggregate drops. */
export function distinctArguments(call: AggregateCall): Expr[] {
  const varying = call.args.filter((arg) => arg.kind !== 'Literal')
  return distinctExprs(varying.length > 0 ? varying : call.args.slice(0, 1))
}

/** The physical planner handles one set of DISTINCT arguments. For more, each row is copied once per set. */
export const rewriteDistinctAggregates: Rule = {
  name: 'RewriteDistinctAggregates',
  on: ['Aggregate'],
  required: true,
  apply: (plan, settings) =>
    transformUp(plan, (node) => {
      if (node.kind !== 'Aggregate') return node
      const calls = node.aggregates.map(({ expr }) => expr).filter((call) => call.distinct)
      return new Set(calls.map(groupOf)).size > 1 || calls.some((call) => call.filter)
        ? expandDistinct(node, settings)
        : node
    }),
}

function groupOf(call: AggregateCall): string {
  return distinctArguments(call).map(exprKey).sort().join() + (call.filter ? ` if ${exprKey(call.filter)}` : '')
}

/** A column for each expression, which is null in the copies of a row that do not need it. */
function slotsFor(exprs: readonly Expr[]): Map<string, Named> {
  const slot = (expr: Expr): Attribute =>
    newAttribute({ name: expr.kind === 'Attribute' ? expr.name : 'value', type: expr.type, nullable: true })
  return new Map(distinctExprs(exprs).map((expr) => [exprKey(expr), { attribute: slot(expr), expr }]))
}

function expandDistinct(plan: Aggregate, settings: Settings): LogicalPlan {
  const [distinct, plain] = splitBy(plan.aggregates, ({ expr }) => expr.distinct)
  const inputsOf = (call: AggregateCall): Expr[] => [
    ...(call.distinct ? distinctArguments(call) : call.args.filter((arg) => arg.kind !== 'Literal')),
    ...(call.filter ? [call.filter] : []),
  ]
  const distinctSlots = slotsFor(distinct.flatMap(({ expr }) => inputsOf(expr)))
  const plainSlots = slotsFor(plain.flatMap(({ expr }) => inputsOf(expr)))
  const groups = [...new Map(distinct.map(({ expr }) => [groupOf(expr), expr]))]
  const gid = newAttribute({ name: 'gid', type: INT, nullable: false })

  const valuesOf = (slots: Map<string, Named>, used: readonly Expr[]): Expr[] =>
    [...slots].map(([key, { expr }]) =>
      used.some((input) => exprKey(input) === key) ? expr : literal(null, expr.type),
    )
  const copy = (id: number, distinctInputs: readonly Expr[], plainInputs: readonly Expr[]): Expr[] => [
    ...plan.keys.map(({ expr }) => expr),
    ...valuesOf(distinctSlots, distinctInputs),
    literal(id, INT),
    ...valuesOf(plainSlots, plainInputs),
  ]
  const projections = groups.map(([, call], i) => copy(i + 1, inputsOf(call), []))
  if (plain.length > 0)
    projections.unshift(
      copy(
        0,
        [],
        [...plainSlots.values()].map(({ expr }) => expr),
      ),
    )
  const keys = plan.keys.map(({ attribute }) => attribute)
  const innerKeys = [...keys, ...[...distinctSlots.values()].map(({ attribute }) => attribute), gid]
  const output = [...innerKeys, ...[...plainSlots.values()].map(({ attribute }) => attribute)]
  const expanded: LogicalPlan = { kind: 'Expand', projections, output, child: plan.child }

  const over = (call: AggregateCall, slots: Map<string, Named>, id: number): AggregateCall => {
    const slotOf = (expr: Expr): Expr => slots.get(exprKey(expr))?.attribute ?? expr
    const inCopy = predicate('=', gid, literal(id, INT))
    const args = call.args.map((arg) => (arg.kind === 'Literal' ? arg : slotOf(arg)))
    return {
      ...call,
      distinct: false,
      args,
      filter: call.filter ? predicate('and', inCopy, slotOf(call.filter)) : inCopy,
    }
  }
  const partial = plain.map(({ attribute, expr }) => named(attribute.name, over(expr, plainSlots, 0)))
  const build = exprBuilder(settings)
  const results = plan.aggregates.map((column): Named<AggregateCall> => {
    if (column.expr.distinct)
      return {
        ...column,
        expr: over(column.expr, distinctSlots, groups.findIndex(([key]) => key === groupOf(column.expr)) + 1),
      }
    const first = build.call('first', partial[plain.indexOf(column)].attribute, literal(true, BOOLEAN)) as AggregateCall
    return named(column.attribute.name, { ...first, filter: predicate('=', gid, literal(0, INT)) })
  })
  const outer = aggregate(keys.map(passThrough), results, aggregate(innerKeys.map(passThrough), partial, expanded))
  const restored = plan.aggregates.map(({ attribute, expr }, i) => ({
    attribute,
    expr: expr.distinct ? attribute : orEmptyResult(results[i].attribute, expr, settings),
  }))
  return project([...keys.map(passThrough), ...restored], outer)
}

/** `value` stands for the call's result, but is null where the call saw no rows. A count must then give 0. */
export function orEmptyResult(value: Expr, call: AggregateCall, settings: Settings): Expr {
  const definition = definitionOf(call.name) as AggregateFunction
  const aggregator = definition.prepare({ ...call, bound: call.bound, settings })
  const onEmpty = aggregator.finish(aggregator.create())
  const nullable = value.nullable ? value : { ...value, nullable: true }
  return onEmpty === null ? nullable : exprBuilder(settings).call('coalesce', nullable, literal(onEmpty, call.type))
}
