import type { Settings } from '../../../conf/setting'
import { AnalysisException } from '../../../data/errors/exceptions'
import { containsType, INT, type DataType } from '../../../data/types/data-types'
import { isFoldable } from '../../../functions/interpret'
import { literal, named, newAttribute, passThrough, type Named } from '../../../plan/expression'
import type { Attribute, Expr, SortOrder, WindowCall } from '../../../plan/expression'
import { conjunctsOf, mapExprChildren } from '../../../plan/expression-tree'
import type { Aggregate, Join, Limit, LogicalPlan, Union } from '../../../plan/logical'
import { mapExpressions, project, transformUp } from '../../../plan/plan-tree'
import { isInnerLike } from '../join-predicates'
import { allOf, definitionsOf, filterBy, predicate, substitute } from '../predicates'
import { aggregate, orEmptyResult } from '../rewrite-aggregates'
import { asNullableColumns, isCorrelated, outerColumnsOf, resolveOuter, type Decorrelated } from './correlation'

/**
 * The general way to decorrelate. The "domain" is the distinct values of the outer columns that the subquery reads.
 * It is joined in at the bottom and carried up through every operator, so the subquery runs once for all of them.
 */
export function decorrelateWithDomain(subquery: LogicalPlan, outer: LogicalPlan, settings: Settings): Decorrelated {
  const parts: Named[] = []
  const lifted = transformUp(subquery, (node) => mapExpressions(node, (expr) => liftMapAccess(expr, parts)))
  const columns = outerColumnsOf(lifted)
  const map = columns.find(({ type }) => hasMap(type))
  if (map) {
    const message = `A subquery that runs for each outer row can read only constant keys and fields of ${map.name}, which holds a map.`
    throw new AnalysisException(
      'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_REFERENCE_DATA_TYPE',
      message,
    )
  }
  const widened = parts.length > 0 ? project([...outer.output.map(passThrough), ...parts], outer) : outer
  const { plan, domain } = withDomain(lifted, { outer: widened, columns, settings })
  const definitions = definitionsOf(parts)
  return { plan, conditions: matching(columns, domain).map((condition) => substitute(condition, definitions)) }
}

function hasMap(type: DataType): boolean {
  return containsType(type, ({ kind }) => kind === 'map')
}

function isOuterPart(expr: Expr): boolean {
  if (expr.kind !== 'Call') return expr.kind === 'OuterReference' && hasMap(expr.type)
  return (
    /^get_(map_value|struct_field|array_item)$/.test(expr.name) && isOuterPart(expr.args[0]) && isFoldable(expr.args[1])
  )
}

/** Maps cannot be compared, so the domain holds what is taken out of an outer map: `parts` gathers that. */
function liftMapAccess(expr: Expr, parts: Named[]): Expr {
  if (expr.kind !== 'Call' || !isOuterPart(expr)) return mapExprChildren(expr, (child) => liftMapAccess(child, parts))
  const part = named('part', resolveOuter(expr))
  parts.push(part)
  return { kind: 'OuterReference', attribute: part.attribute, type: expr.type, nullable: expr.nullable }
}

interface Context {
  readonly outer: LogicalPlan
  readonly columns: readonly Attribute[]
  readonly settings: Settings
}

/** The plan outputs what the original did, and the `domain` columns, which stand for `Context.columns`. */
interface WithDomain {
  readonly plan: LogicalPlan
  readonly domain: readonly Attribute[]
}

function matching(a: readonly Attribute[], b: readonly Attribute[]): Expr[] {
  return a.map((column, i) => predicate('<=>', column, b[i]))
}

function newDomain({ outer, columns }: Context): WithDomain {
  const plan = aggregate(
    columns.map((column) => named(column.name, column)),
    [],
    outer,
  )
  return { plan, domain: plan.output }
}

function onDomain<T extends LogicalPlan>(plan: T, domain: readonly Attribute[], { columns }: Context): T {
  const standIn = (column: Attribute): Expr => domain[columns.findIndex(({ id }) => id === column.id)]
  return mapExpressions(plan, (expr) => resolveOuter(expr, standIn)) as T
}

function withDomain(plan: LogicalPlan, context: Context): WithDomain {
  if (!isCorrelated(plan)) {
    const { plan: left, domain } = newDomain(context)
    return { domain, plan: { kind: 'Join', joinType: 'inner', left, right: plan, output: [...domain, ...plan.output] } }
  }
  if (plan.kind === 'Join') return join(plan, context)
  if (plan.kind === 'Union') return union(plan, context)
  if (plan.kind === 'Limit') return limit(plan, context)
  if (!('child' in plan)) throw unsupported(plan)
  const below = withDomain(plan.child, context)
  const { domain, plan: child } = below
  const node = onDomain(plan, domain, context)
  switch (node.kind) {
    case 'Sort':
    case 'Repartition':
    case 'CoalescePartitions':
      return below
    case 'Filter':
      return { domain, plan: { ...node, child, output: child.output } }
    case 'Project':
      return { domain, plan: project([...node.columns, ...domain.map(passThrough)], child) }
    case 'Aggregate':
      return grouped(node, below, context)
    case 'Generate':
      return { domain, plan: { ...node, child, output: [...domain, ...node.output] } }
    case 'Expand':
      return {
        domain,
        plan: {
          ...node,
          child,
          output: [...domain, ...node.output],
          projections: node.projections.map((row) => [...domain, ...row]),
        },
      }
    case 'Window': {
      const functions = node.functions.map(({ attribute, expr }) => ({
        attribute,
        expr: { ...expr, partitionBy: [...expr.partitionBy, ...domain] },
      }))
      return {
        domain,
        plan: { ...node, child, functions, output: [...child.output, ...functions.map(({ attribute }) => attribute)] },
      }
    }
    default:
      throw unsupported(plan)
  }
}

/** A global aggregate gives a row even for an outer row that nothing matches. */
function grouped(node: Aggregate, { plan: child, domain }: WithDomain, context: Context): WithDomain {
  const keys = [...node.keys, ...domain.map(passThrough)]
  if (node.keys.length > 0) return { domain, plan: aggregate(keys, node.aggregates, child) }
  const results = node.aggregates.map(({ attribute, expr }) => named(attribute.name, expr))
  const right = aggregate(keys, results, child)
  const all = newDomain(context)
  const output = [...all.domain, ...asNullableColumns(right.output)]
  const joined: Join = {
    kind: 'Join',
    joinType: 'left_outer',
    left: all.plan,
    right,
    condition: allOf(matching(all.domain, domain)),
    output,
  }
  const values = node.aggregates.map(({ attribute, expr }, i) => ({
    attribute,
    expr: orEmptyResult(results[i].attribute, expr, context.settings),
  }))
  return { domain: all.domain, plan: project([...values, ...all.domain.map(passThrough)], joined) }
}

function join(node: Join, context: Context): WithDomain {
  const { joinType } = node
  if (joinType === 'full_outer') throw unsupported(node)
  // The domain follows the side whose rows all survive; the other side gets one too if it needs it.
  const fromRight = joinType === 'right_outer' || (isInnerLike(joinType) && !isCorrelated(node.left))
  const [mainSide, otherSide] = fromRight ? [node.right, node.left] : [node.left, node.right]
  const main = withDomain(mainSide, context)
  const other = isCorrelated(otherSide) ? withDomain(otherSide, context) : undefined
  const own = conjunctsOf(onDomain(node, main.domain, context).condition)
  const condition = allOf([...own, ...(other ? matching(main.domain, other.domain) : [])])
  const [left, right] = fromRight ? [other?.plan ?? otherSide, main.plan] : [main.plan, other?.plan ?? otherSide]
  const kept = joinType === 'left_outer' ? asNullableColumns(right.output) : node.output.slice(node.left.output.length)
  const output =
    joinType === 'right_outer'
      ? [...asNullableColumns(left.output), ...right.output]
      : [...left.output, ...(isInnerLike(joinType) ? right.output : kept)]
  return { domain: main.domain, plan: { ...node, left, right, condition, output } }
}

function union(node: Union, context: Context): WithDomain {
  const children = node.children.map((child) => {
    const { plan, domain } = withDomain(child, context)
    return project([...child.output, ...domain].map(passThrough), plan)
  })
  const domain = context.columns.map(newAttribute)
  return { domain, plan: { ...node, children, output: [...node.output, ...domain] } }
}

/** A limit per outer row is a filter on the row's number within its domain value. */
function limit(node: Limit, context: Context): WithDomain {
  const [input, order] = splitOrder(node.child)
  const { plan: child, domain } = withDomain(input, context)
  const sorted = onDomain({ kind: 'Sort', order, global: false, child, output: child.output } as const, domain, context)
  const numbering: WindowCall = {
    kind: 'WindowCall',
    call: { kind: 'Call', name: 'row_number', args: [], type: INT, nullable: false },
    partitionBy: domain,
    orderBy: sorted.order,
    frame: { unit: 'rows', lower: 'unbounded', upper: 'current' },
    type: INT,
    nullable: false,
  }
  const rank = named('row_number', numbering)
  const numbered: LogicalPlan = { kind: 'Window', functions: [rank], child, output: [...child.output, rank.attribute] }
  const last = Math.min(node.offset + node.count, 2 ** 31 - 1)
  const bounds = [
    predicate('>', rank.attribute, literal(node.offset, INT)),
    predicate('<=', rank.attribute, literal(last, INT)),
  ]
  return { domain, plan: filterBy(bounds, numbered) }
}

/** The plan without its top sort, still giving the columns that the sort reads; and that sort's order. */
function splitOrder(plan: LogicalPlan): [LogicalPlan, readonly SortOrder[]] {
  if (plan.kind === 'Sort') return [plan.child, plan.order]
  if (plan.kind !== 'Project' || plan.child.kind !== 'Sort') return [plan, []]
  const { order, child } = plan.child
  const keys = order.map(({ expr }) => named('key', expr))
  return [project([...plan.columns, ...keys], child), order.map((item, i) => ({ ...item, expr: keys[i].attribute }))]
}

function unsupported(plan: LogicalPlan): AnalysisException {
  const operator = plan.kind === 'Join' ? 'full outer join' : plan.kind
  return new AnalysisException(
    'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED',
    `A subquery cannot refer to the outer query at or beneath a ${operator}.`,
  )
}
