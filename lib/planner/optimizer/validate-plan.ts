import { SparkException } from '../../data/errors/exceptions'
import { sameType, simpleString } from '../../data/types/data-types'
import type { Attribute, Expr, Named } from '../../plan/expression'
import { sameExpr } from '../../plan/expression-key'
import { exprChildren } from '../../plan/expression-tree'
import type { Join, LogicalPlan } from '../../plan/logical'
import { childrenOf, expressionsOf, idsOf, sameColumns } from '../../plan/plan-tree'

type Columns = ReadonlyMap<number, Attribute>

class Fault extends Error {}

function expect(holds: boolean, fault: () => string): void {
  if (!holds) throw new Fault(fault())
}

function shown(columns: readonly Attribute[]): string {
  return `[${columns.map(({ name, id, type }) => `${name}#${id} ${simpleString(type)}`).join(', ')}]`
}

/**
 * Throws unless `plan`, which `author` made of `before`, is resolved (whatever it reads is there, with that type), gives
 * the same columns, and uses each id for one column only.
 */
export function validatePlan(plan: LogicalPlan, before: LogicalPlan, author: string): void {
  let node = plan
  try {
    const keepsNames = plan.output.every(({ name }, i) => name === before.output[i]?.name)
    expect(
      keepsNames && isSame(plan.output, before.output),
      () => `gives ${shown(plan.output)} in place of ${shown(before.output)}`,
    )
    // Each node, with the columns of the query around it.
    const pending = new Map<LogicalPlan, Columns>([[plan, new Map()]])
    const visit = (inner: LogicalPlan, outer: Columns): void => void (pending.has(inner) || pending.set(inner, outer))
    for (const [next, outer] of pending) {
      node = next
      checkOutput(next)
      checkExpressions(next, outer, visit)
      if (next.kind === 'Join' && next.lateral) visit(next.right, byId(next.left.output))
      for (const child of childrenOf(next)) visit(child, outer)
    }
  } catch (error) {
    if (!(error instanceof Fault)) throw error
    throw new SparkException(
      'PLAN_VALIDATION_FAILED_RULE_IN_BATCH',
      `After ${author}, a ${node.kind} ${error.message}.`,
    )
  }
}

function byId(columns: readonly Attribute[]): Columns {
  return new Map(columns.map((column) => [column.id, column]))
}

function sameTypes(a: readonly Expr[], b: readonly Expr[]): boolean {
  return a.length === b.length && a.every(({ type }, i) => sameType(type, b[i].type))
}

function isSame(a: readonly Attribute[], b: readonly Attribute[]): boolean {
  return sameColumns(a, b) && sameTypes(a, b)
}

function expectAmong(column: Attribute, columns: Columns): void {
  const found = columns.get(column.id)
  expect(column.nullable || !found?.nullable, () => `takes ${shown([column])} for never null`)
  expect(
    found !== undefined && sameType(found.type, column.type),
    () => `reads ${shown([column])}, and is given ${shown([...columns.values()])}`,
  )
}

function checkExpressions(node: LogicalPlan, outer: Columns, visit: (plan: LogicalPlan, outer: Columns) => void): void {
  const exprs = new Set(expressionsOf(node))
  if (exprs.size === 0) return
  const input = byId(childrenOf(node).flatMap(({ output }) => output))
  for (const expr of exprs) {
    expect(expr.kind !== 'AggregateCall' && expr.kind !== 'WindowCall', () => `holds a stray ${expr.kind}`)
    if (expr.kind === 'Attribute') expectAmong(expr, input)
    if (expr.kind === 'OuterReference') expectAmong(expr.attribute, outer)
    if (expr.kind === 'Subquery') visit(expr.plan, input)
    for (const child of exprChildren(expr)) exprs.add(child)
  }
}

/** The node's `output` must be what its children and its own definitions give. */
function checkOutput(node: LogicalPlan): void {
  const gives = (columns: readonly Attribute[]): void =>
    expect(isSame(node.output, columns), () => `claims ${shown(node.output)}, and gives ${shown(columns)}`)
  const fits = (row: readonly Expr[]): void =>
    expect(sameTypes(row, node.output), () => `claims ${shown(node.output)}, and is given other types`)
  switch (node.kind) {
    case 'Project':
      return gives(definedBy(node.columns, node.child))
    case 'Aggregate':
      return gives(definedBy([...node.keys, ...node.aggregates], node.child))
    case 'Window':
      return gives([...node.child.output, ...definedBy(node.functions, node.child)])
    case 'Generate': {
      const available = byId([...node.child.output, ...node.generated])
      return node.output.forEach((column) => expectAmong(column, available))
    }
    case 'Expand':
      return node.projections.forEach(fits)
    case 'Union':
    case 'UnionLoop':
      return childrenOf(node).forEach(({ output }) => fits(output))
    case 'Join':
      return checkJoin(node)
    case 'Filter':
    case 'Sort':
    case 'Limit':
    case 'LastRows':
    case 'Sample':
    case 'Repartition':
    case 'CoalescePartitions':
    case 'JoinHint':
    case 'CollectMetrics':
      return gives(node.child.output)
    case 'NumberRows':
      return gives([...node.child.output, node.output.at(-1)!])
    case 'MapInBatches':
      return node.keys?.forEach((key) => expectAmong(key, byId(node.child.output)))
    case 'LocalRelation':
      expect(
        node.batch.columns.length === node.output.length,
        () => `claims ${shown(node.output)}, and holds other columns`,
      )
      break
    case 'RddRelation':
    case 'Range':
    case 'Relation':
    case 'InMemoryRelation':
    case 'CheckpointRelation':
    case 'UnionLoopRef':
      break
    default:
      return node satisfies never
  }
  expect(idsOf(node.output).size === node.output.length, () => `repeats an id in ${shown(node.output)}`)
}

/** A computed column has its value's type, and an id that nothing else in the node has. */
function definedBy(columns: readonly Named[], child: LogicalPlan): Attribute[] {
  const inputs = idsOf(child.output)
  const values = new Map<number, Expr>()
  return columns.map(({ attribute, expr }) => {
    expect(sameType(attribute.type, expr.type), () => `defines ${shown([attribute])} as a ${simpleString(expr.type)}`)
    const isItself = expr.kind === 'Attribute' && expr.id === attribute.id
    // A constant may stand in for the column that it was propagated from.
    expect(
      isItself || expr.kind === 'Literal' || !inputs.has(attribute.id),
      () => `gives a new value to ${shown([attribute])}`,
    )
    expect(sameExpr(values.get(attribute.id) ?? expr, expr), () => `defines ${shown([attribute])} twice`)
    values.set(attribute.id, expr)
    return attribute
  })
}

function checkJoin({ left, right, joinType, output }: Join): void {
  const leftIds = idsOf(left.output)
  const shared = right.output.filter(({ id }) => leftIds.has(id))
  expect(shared.length === 0, () => `has ${shown(shared)} on both sides`)
  const onlyLeft = joinType === 'left_semi' || joinType === 'left_anti' || joinType === 'existence'
  const available = byId(onlyLeft ? left.output : [...left.output, ...right.output])
  for (const column of joinType === 'existence' ? output.slice(0, -1) : output) expectAmong(column, available)
}
