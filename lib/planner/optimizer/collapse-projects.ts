import { isDeterministic } from '../../functions/interpret'
import type { Expr, Named } from '../../plan/expression'
import { exprChildren, withChanges } from '../../plan/expression-tree'
import type { LogicalPlan, Project } from '../../plan/logical'
import { project, sameColumns, transformUp } from '../../plan/plan-tree'
import { MAX_INLINED_SIZE, definitionsOf, keepsPositions, sizeOf, substitute } from './predicates'
import type { Rule } from './rule'

/** Merges stacked projections, drops those that change nothing, and moves one beneath a limit. */
export const collapseProjects: Rule = {
  name: 'CollapseProject',
  apply: (plan) => transformUp(plan, (node) => (node.kind === 'Project' ? collapse(node) : node)),
}

function collapse(upper: Project): LogicalPlan {
  const lower = upper.child
  if (isIdentity(upper)) return lower
  if (lower.kind === 'Limit' && upper.columns.every(({ expr }) => isDeterministic(expr))) {
    return { ...lower, output: upper.output, child: collapse({ ...upper, child: lower.child }) }
  }
  if (lower.kind === 'Aggregate' && keepsPositions(upper.columns, lower)) {
    const renamed = <T extends Named>(items: readonly T[], from: number): T[] =>
      items.map((item, i) => ({ ...item, attribute: upper.output[from + i] }))
    return {
      ...lower,
      output: upper.output,
      keys: renamed(lower.keys, 0),
      aggregates: renamed(lower.aggregates, lower.keys.length),
    }
  }
  if (lower.kind !== 'Project') return upper
  const definitions = definitionsOf(lower.columns.filter(({ attribute, expr }) => expr !== attribute))
  if (!canInline(upper, definitions)) return upper
  const columns = upper.columns.map((column) => withChanges(column, { expr: substitute(column.expr, definitions) }))
  if (columns.some(({ expr }, i) => sizeOf(expr) > MAX_INLINED_SIZE && expr !== upper.columns[i].expr)) return upper
  const merged = project(columns, lower.child)
  return isIdentity(merged) ? lower.child : merged
}

function isIdentity({ columns, output, child }: Project): boolean {
  return (
    sameColumns(output, child.output) &&
    columns.every(({ attribute, expr }) => expr.kind === 'Attribute' && expr.id === attribute.id)
  )
}

/** A computed column may be inlined where it is used once, and not inside a lambda, which would compute it again. */
function canInline(upper: Project, definitions: ReadonlyMap<number, Expr>): boolean {
  const uses = new Map<number, number>()
  const count = (expr: Expr, weight: number): void => {
    if (expr.kind !== 'Attribute')
      for (const child of exprChildren(expr)) count(child, expr.kind === 'Lambda' ? 2 : weight)
    else if (definitions.has(expr.id)) uses.set(expr.id, (uses.get(expr.id) ?? 0) + weight)
  }
  for (const { expr } of upper.columns) count(expr, 1)
  return [...uses].every(([id, times]) => {
    const definition = definitions.get(id)!
    return sizeOf(definition) === 1 && definition.kind !== 'Call' && definition.kind !== 'Udf'
      ? true
      : times === 1 && isDeterministic(definition)
  })
}
