import { nextId, type Attribute, type Expr } from '../../../plan/expression'
import type { LogicalPlan } from '../../../plan/logical'
import type { Scope, ScopeColumn } from '../scope'

/** Properties of plans and expressions that hold data, and no attribute. */
const OPAQUE = new Set(['batch', 'slices', 'source', 'udf', 'bound', 'value', 'type', 'metadata'])

/** A copy with new attribute ids, so that it can stand beside the original in a join. */
export function renumber(scope: Scope): Scope {
  const ids = new Map<number, number>()
  const copies = new Map<object, unknown>()

  function attributeCopy(attribute: Attribute): Attribute {
    if (!ids.has(attribute.id)) ids.set(attribute.id, nextId())
    return { ...attribute, id: ids.get(attribute.id)! }
  }

  /** Outside any subquery of the plan, an outer reference points out of the copy, and must stay as it is. */
  function copy<T>(value: T, inSubquery: boolean): T {
    if (typeof value !== 'object' || value === null) return value
    if (Array.isArray(value)) return value.map((item: unknown) => copy(item, inSubquery)) as T
    const node = value as unknown as Expr | LogicalPlan
    if (node.kind === 'OuterReference' && !inSubquery) return value
    let result = copies.get(node)
    if (result === undefined) {
      result = node.kind === 'Attribute' ? attributeCopy(node) : nodeCopy(node, inSubquery)
      copies.set(node, result)
    }
    return result as T
  }

  function nodeCopy(node: Expr | LogicalPlan, inSubquery: boolean): unknown {
    const correlated = node.kind === 'Subquery' ? 'plan' : node.kind === 'Join' && node.lateral ? 'right' : undefined
    const result: Record<string, unknown> = { ...node }
    for (const key in result) if (!OPAQUE.has(key)) result[key] = copy(result[key], inSubquery || key === correlated)
    return result
  }

  // Deepest first, so that a long chain of operators never fills the stack.
  for (const plan of nodesOf(scope.plan).reverse()) copy(plan, false)
  const columnCopy = (column: ScopeColumn): ScopeColumn => ({ ...column, attribute: copy(column.attribute, false) })
  return { plan: copy(scope.plan, false), columns: scope.columns.map(columnCopy), hidden: scope.hidden.map(columnCopy) }
}

function inputsOf(plan: LogicalPlan): readonly LogicalPlan[] {
  // The right side of a lateral join is a subquery: it has had new ids already.
  if (plan.kind === 'Join') return plan.lateral ? [plan.left] : [plan.left, plan.right]
  if (plan.kind === 'Union') return plan.children
  return 'child' in plan ? [plan.child] : []
}

/** Each node once, parents before their children. */
function nodesOf(root: LogicalPlan): LogicalPlan[] {
  const nodes = new Set([root])
  for (const plan of nodes) for (const input of inputsOf(plan)) nodes.add(input)
  return [...nodes]
}

/** Whether two plans may hold the same attribute ids: they do if they grew from the same leaf. */
export function overlap(a: LogicalPlan, b: LogicalPlan): boolean {
  const nodes = new Set(nodesOf(a))
  return nodesOf(b).some((node) => nodes.has(node))
}
