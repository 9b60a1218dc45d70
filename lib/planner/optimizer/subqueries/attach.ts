import type { Settings } from '../../../conf/setting'
import { BOOLEAN, INT } from '../../../data/types/data-types'
import { exprBuilder } from '../../../functions/bind'
import { literal, named, newAttribute, passThrough } from '../../../plan/expression'
import type { AggregateCall, Expr, Subquery } from '../../../plan/expression'
import { conjunctsOf } from '../../../plan/expression-tree'
import type { Aggregate, Join, LogicalPlan } from '../../../plan/logical'
import { mapExpressions, project } from '../../../plan/plan-tree'
import { allOf, byPosition, definitionsOf, filterBy, predicate, substitute } from '../predicates'
import { aggregate, orEmptyResult } from '../rewrite-aggregates'
import { asNullableColumns, isCorrelated, isCorrelatedExpr, resolveOuter, type Decorrelated } from './correlation'
import { decorrelateWithDomain } from './domain-join'
import { groupByCorrelation, pullUpCorrelation } from './pull-up'

/** The outer plan with a subquery joined to it, and the expression that now gives the subquery's value. */
export interface Attached {
  readonly plan: LogicalPlan
  readonly value: Expr
}

function decorrelate(subquery: LogicalPlan, outer: LogicalPlan, settings: Settings): Decorrelated {
  return pullUpCorrelation(subquery) ?? decorrelateWithDomain(subquery, outer, settings)
}

function joined(joinType: Join['joinType'], left: LogicalPlan, right: Decorrelated, extra: Join['output']): Join {
  const condition = allOf(right.conditions.map((conjunct) => resolveOuter(conjunct)))
  return { kind: 'Join', joinType, left, right: right.plan, condition, output: [...left.output, ...extra] }
}

/** What a row of the subquery must satisfy to match. For NOT IN, an unknown comparison also counts as a match. */
function matches(subquery: Subquery, outer: LogicalPlan, negated: boolean, settings: Settings): Decorrelated {
  const { plan, conditions } = decorrelate(subquery.plan, outer, settings)
  const equalities = subquery.values.map((value, i) => {
    const equal = predicate('=', value, subquery.plan.output[i])
    return negated && equal.nullable ? predicate('or', equal, predicate('isnull', equal)) : equal
  })
  return { plan, conditions: [...equalities, ...conditions] }
}

/** `WHERE [NOT] EXISTS …` and `WHERE x [NOT] IN …`. */
export function filterBySubquery(
  outer: LogicalPlan,
  subquery: Subquery,
  negated: boolean,
  settings: Settings,
): LogicalPlan {
  const join = joined(negated ? 'left_anti' : 'left_semi', outer, matches(subquery, outer, negated, settings), [])
  return { ...join, fromSubquery: true }
}

/** EXISTS or IN anywhere else. `negated` says that a NOT stands directly around it. */
export function attachExistence(
  outer: LogicalPlan,
  subquery: Subquery,
  negated: boolean,
  settings: Settings,
): Attached {
  const value = newAttribute({ name: 'exists', type: BOOLEAN, nullable: false })
  return { value, plan: joined('existence', outer, matches(subquery, outer, negated, settings), [value]) }
}

export function attachScalar(outer: LogicalPlan, subquery: LogicalPlan, settings: Settings): Attached {
  const build = exprBuilder(settings)
  // Whatever stands above a single row is computed outside, where it also sees the outer rows that have no match.
  let value: Expr = subquery.output[0]
  let core = subquery
  for (; (core.kind === 'Project' || core.kind === 'Filter') && givesOneRow(core.child); core = core.child) {
    value =
      core.kind === 'Project'
        ? substitute(value, definitionsOf(core.columns))
        : build.call('if', core.condition, value, literal(null, value.type))
  }
  if (isOneRow(core)) return { plan: outer, value: resolveOuter(value) }
  if (core.kind !== 'Aggregate' || core.keys.length > 0) {
    const [first, count] = [build.call('first', value), build.call('count', literal(1, INT))].map((call) =>
      named('value', call as AggregateCall),
    )
    core = aggregate([], [first, count], core)
    value = {
      kind: 'Call',
      name: 'single_row',
      args: [first.attribute, count.attribute],
      type: value.type,
      nullable: true,
    }
  }
  const results = core.aggregates.map(({ attribute, expr }) => orEmptyResult(attribute, expr, settings))
  value = resolveOuter(substitute(value, byPosition(core.output, results)))
  // BETWEEN and its like repeat their operand, so this very subquery may have been joined already.
  const [result] = core.output
  if (outer.output.some(({ id }) => id === result?.id)) return { plan: outer, value }
  const right = decorrelateAggregate(core, outer, settings)
  return { plan: joined('left_outer', outer, right, asNullableColumns(right.plan.output)), value }
}

function decorrelateAggregate(core: Aggregate, outer: LogicalPlan, settings: Settings): Decorrelated {
  const below = core.aggregates.some(({ expr }) => isCorrelatedExpr(expr)) ? undefined : pullUpCorrelation(core.child)
  return (below && groupByCorrelation(core, below)) ?? decorrelateWithDomain(core, outer, settings)
}

function isOneRow(plan: LogicalPlan): boolean {
  return plan.kind === 'LocalRelation' && plan.output.length === 0 && plan.batch.length === 1
}

function givesOneRow(plan: LogicalPlan): boolean {
  if (plan.kind === 'Project' || plan.kind === 'Filter') return givesOneRow(plan.child)
  return isOneRow(plan) || (plan.kind === 'Aggregate' && plan.keys.length === 0)
}

export function rewriteLateralJoin(join: Join, settings: Settings): LogicalPlan {
  if (!isCorrelated(join.right)) return { ...join, lateral: false }
  const isOuter = join.joinType === 'left_outer'
  const grafted = isOuter ? undefined : graft(join.right, join.left)
  if (grafted) return project(join.output.map(passThrough), filterBy(conjunctsOf(join.condition), grafted))
  const { plan, conditions } = decorrelate(join.right, join.left, settings)
  const right = { plan, conditions: [...conditions, ...conjunctsOf(join.condition)] }
  const extra = isOuter ? asNullableColumns(plan.output) : plan.output
  return project(join.output.map(passThrough), joined(isOuter ? 'left_outer' : 'inner', join.left, right, extra))
}

/** A lateral query with no table of its own, such as `explode(x)`, runs straight on the outer rows. */
function graft(plan: LogicalPlan, outer: LogicalPlan): LogicalPlan | undefined {
  if (isOneRow(plan)) return outer
  const node = mapExpressions(plan, (expr) => resolveOuter(expr))
  if (node.kind !== 'Project' && node.kind !== 'Filter' && node.kind !== 'Generate') return undefined
  const child = graft(node.child, outer)
  if (!child) return undefined
  if (node.kind === 'Project') return project([...outer.output.map(passThrough), ...node.columns], child)
  return { ...node, child, output: [...outer.output, ...node.output] }
}
