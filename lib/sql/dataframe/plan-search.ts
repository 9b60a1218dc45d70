import type { UnresolvedPlan } from '../../plan/unresolved-plan'

/** Members that hold data, or a frame that is only pointed at. */
const OPAQUE_MEMBERS: ReadonlySet<string> = new Set(['origin', 'batch', 'source', 'schema', 'udf', 'type', 'metadata'])

/** Whether the plan uses `Column.outer()` for a query that it is not yet part of. */
export function hasOuterReference(plan: UnresolvedPlan): boolean {
  const seen = new Set<unknown>([plan])
  for (const node of seen as Set<Record<string, unknown>>) {
    if (node.kind === 'ColumnName' && node.outer) return true
    for (const [key, member] of Object.entries(node)) {
      const isClosed = (node.kind === 'Subquery' && key === 'plan') || (node.lateral === true && key === 'right')
      if (typeof member === 'object' && member !== null && !isClosed && !OPAQUE_MEMBERS.has(key)) seen.add(member)
    }
  }
  return false
}

/** A copy of an expression, or of a list of them, whose columns are found by name alone. */
export function withoutOrigins<T>(node: T): T {
  if (Array.isArray(node)) return node.map(withoutOrigins) as T
  if (typeof node !== 'object' || node === null || ArrayBuffer.isView(node)) return node
  const members = Object.entries(node).filter(([key]) => key !== 'origin')
  return Object.fromEntries(
    members.map(([key, member]) => [key, OPAQUE_MEMBERS.has(key) || key === 'plan' ? member : withoutOrigins(member)]),
  ) as T
}
