import type { AggregateCall, Attribute, Call, Expr, Named, SortOrder, WindowCall } from './expression'
import { mapExprChildren, mapSame, someExpr, transformExpr, withChanges } from './expression-tree'
import type { Filter, LogicalPlan, Project, Repartition } from './logical'

/** Hands back the same object when no child changed, so `===` detects a fixed point. It keeps the node's `output`. */
export function mapChildren(plan: LogicalPlan, f: (child: LogicalPlan) => LogicalPlan): LogicalPlan {
  if (plan.kind === 'Join') return withChanges(plan, { left: f(plan.left), right: f(plan.right) })
  if (plan.kind === 'Union') return withChanges(plan, { children: mapSame(plan.children, f) })
  if (plan.kind === 'UnionLoop') return withChanges(plan, { anchor: f(plan.anchor), step: f(plan.step) })
  return 'child' in plan ? withChanges(plan, { child: f(plan.child) }) : plan
}

export function childrenOf(plan: LogicalPlan): readonly LogicalPlan[] {
  if (plan.kind === 'Join') return [plan.left, plan.right]
  if (plan.kind === 'Union') return plan.children
  if (plan.kind === 'UnionLoop') return [plan.anchor, plan.step]
  return 'child' in plan ? [plan.child] : []
}

/** Rewrites the children first, then the node. It keeps its own stack, so a plan may be of any depth. */
export function transformUp(root: LogicalPlan, rule: (plan: LogicalPlan) => LogicalPlan): LogicalPlan {
  const done = new Map<LogicalPlan, LogicalPlan>()
  const rewritten = (child: LogicalPlan): LogicalPlan => done.get(child)!
  const pending = [root]
  while (pending.length > 0) {
    const plan = pending[pending.length - 1]
    const waiting = pending.length
    for (const child of childrenOf(plan)) if (!done.has(child)) pending.push(child)
    if (pending.length > waiting) continue
    pending.pop()
    if (!done.has(plan)) done.set(plan, rule(mapChildren(plan, rewritten)))
  }
  return rewritten(root)
}

export function somePlan(root: LogicalPlan, test: (plan: LogicalPlan) => boolean): boolean {
  const pending = new Set([root])
  for (const plan of pending) {
    if (test(plan)) return true
    for (const child of childrenOf(plan)) pending.add(child)
  }
  return false
}

/** Maps the plans of the subqueries in the node's own expressions. */
export function mapSubqueries(plan: LogicalPlan, f: (plan: LogicalPlan) => LogicalPlan): LogicalPlan {
  const inSubquery = (expr: Expr): Expr => (expr.kind === 'Subquery' ? withChanges(expr, { plan: f(expr.plan) }) : expr)
  return mapExpressions(plan, (expr) => transformExpr(expr, inSubquery))
}

/** Every node once, those of subqueries too, each after a node that holds it. */
export function nodesWithin(root: LogicalPlan): LogicalPlan[] {
  const nodes = new Set([root])
  const addSubquery = (expr: Expr): boolean => (expr.kind === 'Subquery' && nodes.add(expr.plan), false)
  for (const plan of nodes) {
    for (const child of childrenOf(plan)) nodes.add(child)
    for (const expr of expressionsOf(plan)) someExpr(expr, addSubquery)
  }
  return [...nodes]
}

/** Maps the node's own expressions. An aggregate, window or generator call stays, and its arguments are mapped. */
export function mapExpressions(plan: LogicalPlan, f: (expr: Expr) => Expr): LogicalPlan {
  const columns = (items: readonly Named[]): readonly Named[] =>
    mapSame(items, (item) => withChanges(item, { expr: f(item.expr) }))
  const calls = <E extends AggregateCall | WindowCall>(items: readonly Named<E>[]): readonly Named<E>[] =>
    mapSame(items, (item) => withChanges(item, { expr: mapExprChildren(item.expr, f) as E }))
  const orders = (items: readonly SortOrder[]): readonly SortOrder[] =>
    mapSame(items, (item) => withChanges(item, { expr: f(item.expr) }))
  switch (plan.kind) {
    case 'Project':
      return withChanges(plan, { columns: columns(plan.columns) })
    case 'Filter':
      return withChanges(plan, { condition: f(plan.condition) })
    case 'Aggregate':
      return withChanges(plan, { keys: columns(plan.keys), aggregates: calls(plan.aggregates) })
    case 'CollectMetrics':
      return withChanges(plan, { aggregates: calls(plan.aggregates) })
    case 'Expand':
      return withChanges(plan, { projections: mapSame(plan.projections, (row) => mapSame(row, f)) })
    case 'Generate':
      return withChanges(plan, { generator: mapExprChildren(plan.generator, f) as Call })
    case 'Window':
      return withChanges(plan, { functions: calls(plan.functions) })
    case 'Sort':
      return withChanges(plan, { order: orders(plan.order) })
    case 'Join':
      return plan.condition ? withChanges(plan, { condition: f(plan.condition) }) : plan
    case 'Repartition':
      return withChanges(plan, { by: mapPartitioning(plan.by, f) })
    default:
      return plan
  }
}

export function mapPartitioning(by: Repartition['by'], f: (expr: Expr) => Expr): Repartition['by'] {
  switch (by.kind) {
    case 'hash':
      return withChanges(by, { keys: mapSame(by.keys, f) })
    case 'range':
      return withChanges(by, { order: mapSame(by.order, (item) => withChanges(item, { expr: f(item.expr) })) })
    case 'id':
      return withChanges(by, { id: f(by.id) })
    default:
      return by
  }
}

/** Maps the columns that the node itself names outside its expressions: its output, and those that it defines. */
export function mapOwnColumns(plan: LogicalPlan, f: (column: Attribute) => Attribute): LogicalPlan {
  const output = plan.output.map(f)
  const defined = <T extends Named>(items: readonly T[]): T[] =>
    items.map((item) => ({ ...item, attribute: f(item.attribute) }))
  switch (plan.kind) {
    case 'Relation':
      return { ...plan, output, fileMetadata: plan.fileMetadata && f(plan.fileMetadata) }
    case 'Project':
      return { ...plan, output, columns: defined(plan.columns) }
    case 'Aggregate':
      return { ...plan, output, keys: defined(plan.keys), aggregates: defined(plan.aggregates) }
    case 'Generate':
      return { ...plan, output, generated: plan.generated.map(f) }
    case 'Window':
      return { ...plan, output, functions: defined(plan.functions) }
    case 'MapInBatches':
      return { ...plan, output, keys: plan.keys?.map(f) }
    case 'NumberRows':
    case 'LocalRelation':
    case 'RddRelation':
    case 'Range':
    case 'InMemoryRelation':
    case 'CheckpointRelation':
    case 'UnionLoop':
    case 'UnionLoopRef':
    case 'Filter':
    case 'Expand':
    case 'Sort':
    case 'Join':
    case 'Union':
    case 'Limit':
    case 'LastRows':
    case 'Sample':
    case 'Repartition':
    case 'CoalescePartitions':
    case 'JoinHint':
    case 'CollectMetrics':
      return { ...plan, output }
  }
}

export function expressionsOf(plan: LogicalPlan): Expr[] {
  const found: Expr[] = []
  mapExpressions(plan, (expr) => (found.push(expr), expr))
  return found
}

export function project(columns: readonly Named[], child: LogicalPlan): Project {
  return { kind: 'Project', columns, child, output: columns.map((column) => column.attribute) }
}

export function filter(condition: Expr, child: LogicalPlan): Filter {
  return { kind: 'Filter', condition, child, output: child.output }
}

export function sameColumns(a: readonly Attribute[], b: readonly Attribute[]): boolean {
  return a === b || (a.length === b.length && a.every((attribute, i) => attribute.id === b[i].id))
}

export function idsOf(attributes: Iterable<Attribute>): Set<number> {
  const ids = new Set<number>()
  for (const attribute of attributes) ids.add(attribute.id)
  return ids
}
