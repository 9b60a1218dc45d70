import type { Settings } from '../../../conf/setting'
import { internalError } from '../../../data/errors/exceptions'
import { INT } from '../../../data/types/data-types'
import { exprBuilder } from '../../../functions/bind'
import { isDeterministic } from '../../../functions/interpret'
import { literal, named, nextId, passThrough, type Expr, type Subquery } from '../../../plan/expression'
import { conjunctsOf, mapExprChildren, someExpr } from '../../../plan/expression-tree'
import type { Filter, Join, LogicalPlan } from '../../../plan/logical'
import { expressionsOf, filter, idsOf, mapExpressions, project, transformUp } from '../../../plan/plan-tree'
import { isInnerLike } from '../join-predicates'
import { filterBy, predicate, readsOnly, splitBy } from '../predicates'
import type { Rule } from '../rule'
import { attachExistence, attachScalar, filterBySubquery, rewriteLateralJoin } from './attach'
import { isCorrelated, outerColumnsOf } from './correlation'
import { withJoinNullRules } from './in-join-condition'
import { pushNegations } from './push-negations'

/** Turns lateral joins, and every subquery but the uncorrelated scalar ones, into ordinary joins. */
export const rewriteSubqueries: Rule = { name: 'RewriteSubquery', required: true, apply: rewrite }

function rewrite(plan: LogicalPlan, settings: Settings): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind === 'Join' && node.lateral) return rewrite(rewriteLateralJoin(node, settings), settings)
    if (!expressionsOf(node).some(needsJoin)) return node
    const plain = mapExpressions(node, (expr) => pushNegations(expr))
    if (plain.kind === 'Filter') return rewriteFilter(plain, settings)
    return plain.kind === 'Join'
      ? rewriteJoin(withJoinNullRules(plain, exprBuilder(settings)), settings)
      : rewriteUnary(plain, settings)
  })
}

function needsJoin(expr: Expr): boolean {
  return someExpr(expr, (node) => node.kind === 'Subquery' && (node.form !== 'scalar' || isCorrelated(node.plan)))
}

/** A subquery and whether a NOT stands around it, if the expression is nothing else. */
function asSubquery(expr: Expr, settings: Settings): { subquery: Subquery; negated: boolean } | undefined {
  const negated = expr.kind === 'Call' && expr.name === 'not'
  const inner = negated ? expr.args[0] : expr
  return inner.kind === 'Subquery' && needsJoin(inner)
    ? { negated, subquery: { ...inner, plan: rewrite(inner.plan, settings) } }
    : undefined
}

/** Joins the subqueries of the expressions given to `replace` onto `plan`, which grows with each. */
class Attachments {
  constructor(
    public plan: LogicalPlan,
    private readonly settings: Settings,
  ) {}

  replace(expr: Expr): Expr {
    const found = asSubquery(expr, this.settings)
    if (!found) return mapExprChildren(expr, (child) => this.replace(child))
    const value = this.#attach(
      mapExprChildren(found.subquery, (child) => this.replace(child)) as Subquery,
      found.negated,
    )
    return found.negated ? predicate('not', value) : value
  }

  #attach(subquery: Subquery, negated: boolean): Expr {
    if (!isCorrelated(subquery.plan) && subquery.form !== 'in')
      return subquery.form === 'exists' ? hasRows(subquery.plan) : subquery
    const { plan, value } =
      subquery.form === 'scalar'
        ? attachScalar(this.plan, subquery.plan, this.settings)
        : attachExistence(this.plan, subquery, negated, this.settings)
    this.plan = plan
    return value
  }
}

function hasRows(subquery: LogicalPlan): Expr {
  const child = project([named('one', literal(1, INT))], subquery)
  const plan: LogicalPlan = { kind: 'Limit', offset: 0, count: 1, child, output: child.output }
  return predicate('isnotnull', {
    kind: 'Subquery',
    id: nextId(),
    form: 'scalar',
    plan,
    values: [],
    type: INT,
    nullable: true,
  })
}

function withOutputOf(original: LogicalPlan, plan: LogicalPlan): LogicalPlan {
  return project(original.output.map(passThrough), plan)
}

function rewriteFilter(node: Filter, settings: Settings): LogicalPlan {
  const [withSubqueries, plain] = splitBy(
    conjunctsOf(node.condition),
    (conjunct) => needsJoin(conjunct) || !isDeterministic(conjunct),
  )
  const attachments = new Attachments(filterBy(plain, node.child), settings)
  for (const conjunct of withSubqueries) {
    const found = asSubquery(conjunct, settings)
    const isSemiJoin =
      found?.subquery.form === 'in' || (found?.subquery.form === 'exists' && isCorrelated(found.subquery.plan))
    if (found && isSemiJoin) {
      const values = found.subquery.values.map((value) => attachments.replace(value))
      attachments.plan = filterBySubquery(attachments.plan, { ...found.subquery, values }, found.negated, settings)
    } else {
      const condition = attachments.replace(conjunct)
      attachments.plan = filter(condition, attachments.plan)
    }
  }
  return withOutputOf(node, attachments.plan)
}

function rewriteUnary(node: LogicalPlan, settings: Settings): LogicalPlan {
  if (!('child' in node)) return node
  const attachments = new Attachments(node.child, settings)
  const replaced = mapExpressions(node, (expr) => attachments.replace(expr)) as typeof node
  const child = attachments.plan
  if (node.kind === 'Project' || node.kind === 'Aggregate' || node.kind === 'Expand' || node.kind === 'Generate')
    return { ...replaced, child }
  return withOutputOf(node, {
    ...replaced,
    child,
    output: [...child.output, ...node.output.slice(node.child.output.length)],
  })
}

/** In an outer join's condition, a subquery is joined to the one side that it reads. */
function rewriteJoin(node: Join, settings: Settings): LogicalPlan {
  if (isInnerLike(node.joinType))
    return rewriteFilter(filter(node.condition!, { ...node, condition: undefined }), settings)
  const sides = [new Attachments(node.left, settings), new Attachments(node.right, settings)]
  const replace = (expr: Expr): Expr => {
    const subquery = asSubquery(expr, settings)?.subquery
    if (!subquery) return mapExprChildren(expr, replace)
    const reads = [...subquery.values, ...outerColumnsOf(subquery.plan)]
    const side = sides.find(({ plan }) => reads.every((read) => readsOnly(read, idsOf(plan.output))))
    if (!side) throw internalError('A subquery reads both sides of a join.')
    return side.replace(expr)
  }
  const condition = replace(node.condition!)
  return { ...node, condition, left: sides[0].plan, right: sides[1].plan }
}
