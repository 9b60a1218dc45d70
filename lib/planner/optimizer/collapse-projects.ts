import { isDeterministic } from '../../functions/interpret'
import type { Expr, Named } from '../../plan/expression'
import { exprChildren, mapExprChildren, withChanges } from '../../plan/expression-tree'
import type { Aggregate, LogicalPlan, Project } from '../../plan/logical'
import { idsOf, project, sameColumns, somePlan, transformUp } from '../../plan/plan-tree'
import { MAX_INLINED_SIZE, keepsPositions, sizeOf } from './predicates'
import type { Rule } from './rule'
import { outerColumnsOf } from './subqueries/correlation'

/** Merges stacked projections, drops those that change nothing, and moves one beneath a limit. */
export const collapseProjects: Rule = {
  name: 'CollapseProject',
  on: ['Project'],
  apply(plan) {
    // A stack is merged once, from its top, so that a long chain of `withColumn`s is not rebuilt at every step.
    const covered = new Set<readonly Named[]>()
    somePlan(
      plan,
      (node) => (node.kind === 'Project' && node.child.kind === 'Project' && covered.add(node.child.columns), false),
    )
    return transformUp(plan, (node) => (node.kind === 'Project' && !covered.has(node.columns) ? collapse(node) : node))
  },
}

/** How a column is used by the projections above it. */
interface Use {
  readonly times: number
  /** The size of the largest expression that it would be inlined into. */
  readonly within: number
}

function collapse(top: Project): LogicalPlan {
  const uses = new Map<number, Use>()
  for (const { expr } of top.columns) addUses(expr, { times: 1, within: sizeOf(expr) }, uses)
  const layers: Map<number, Expr>[] = []
  let lower = top.child
  for (; lower.kind === 'Project'; lower = lower.child) {
    const needed = lower.columns.filter(({ attribute, expr }) => expr !== attribute && uses.has(attribute.id))
    const taken = needed.map(({ attribute }) => uses.get(attribute.id)!)
    if (!needed.every(({ expr }, i) => canInline(expr, taken[i]))) break
    for (const { attribute } of needed) uses.delete(attribute.id)
    needed.forEach(({ expr }, i) => addUses(expr, { ...taken[i], within: taken[i].within + sizeOf(expr) - 1 }, uses))
    layers.push(new Map(needed.map(({ attribute, expr }) => [attribute.id, expr])))
  }
  const inline = inliner(layers)
  const columns =
    layers.length > 0 ? top.columns.map((column) => withChanges(column, { expr: inline(column.expr) })) : top.columns
  const child = lower.kind === 'Project' ? collapse(lower) : lower
  return placed(columns === top.columns && child === top.child ? top : project(columns, child))
}

/** Inside a lambda, an inlined column would be computed again for every element. */
function addUses(expr: Expr, use: Use, uses: Map<number, Use>): void {
  // Nothing is inlined into a subquery, so the columns that it reads must stay.
  if (expr.kind === 'Subquery')
    for (const column of outerColumnsOf(expr.plan)) addUses(column, { ...use, times: Infinity }, uses)
  if (expr.kind !== 'Attribute') {
    for (const child of exprChildren(expr)) addUses(child, expr.kind === 'Lambda' ? { ...use, times: 2 } : use, uses)
    return
  }
  const earlier = uses.get(expr.id)
  uses.set(expr.id, earlier ? { times: earlier.times + use.times, within: Math.max(earlier.within, use.within) } : use)
}

function canInline(definition: Expr, { times, within }: Use): boolean {
  if (times === Infinity) return false
  if (definition.kind === 'Attribute' || definition.kind === 'Literal') return true
  return times === 1 && (within === 1 || within + sizeOf(definition) <= MAX_INLINED_SIZE) && isDeterministic(definition)
}

/** Writes an expression in terms of the stack's input. `layers` hold each projection's definitions, from the top down. */
function inliner(layers: readonly ReadonlyMap<number, Expr>[]): (expr: Expr) => Expr {
  const depths = new Map<number, number[]>()
  layers.forEach((layer, depth) => layer.forEach((_, id) => depths.set(id, [...(depths.get(id) ?? []), depth])))
  const inline = (start: Expr, startDepth: number): Expr => {
    let [expr, from] = [start, startDepth]
    while (expr.kind === 'Attribute') {
      const depth = depths.get(expr.id)?.find((candidate) => candidate >= from)
      if (depth === undefined) return expr
      expr = layers[depth].get(expr.id)!
      from = depth + 1
    }
    return mapExprChildren(expr, (child) => inline(child, from))
  }
  return (expr) => inline(expr, 0)
}

/** The projection over a child that it cannot be merged into as one. */
function placed(node: Project): LogicalPlan {
  const { columns, child } = node
  const onlyRenames = keepsPositions(columns, child)
  if (onlyRenames && sameColumns(node.output, child.output)) return child
  if (onlyRenames && child.kind === 'Aggregate' && takesNoInputId(child, node)) return renamed(child, node)
  if (child.kind !== 'Limit' || !columns.every(({ expr }) => isDeterministic(expr))) return node
  return { ...child, output: node.output, child: collapse(project(columns, child.child)) }
}

/** Above an aggregate, a column may have the id of one beneath it. Inside one node, the two could not be told apart. */
function takesNoInputId(aggregate: Aggregate, { output }: Project): boolean {
  const inputs = idsOf(aggregate.child.output)
  return output.every(({ id }, i) => id === aggregate.output[i].id || !inputs.has(id))
}

function renamed(aggregate: Aggregate, { output }: Project): Aggregate {
  const from = <T extends Named>(items: readonly T[], first: number): T[] =>
    items.map((item, i) => ({ ...item, attribute: output[first + i] }))
  return {
    ...aggregate,
    output,
    keys: from(aggregate.keys, 0),
    aggregates: from(aggregate.aggregates, aggregate.keys.length),
  }
}
