import { notImplemented, SparkException } from '../../../data/errors/exceptions'
import { asNullable, sameType, type Field } from '../../../data/types/data-types'
import { newAttribute, nextId } from '../../../plan/expression'
import { dataKey } from '../../../plan/expression-key'
import type { LogicalPlan } from '../../../plan/logical'
import { childrenOf, nodesWithin } from '../../../plan/plan-tree'
import type { UnresolvedPlan, With } from '../../../plan/unresolved-plan'
import { widerType } from '../../../semantics/type-rules/common-type'
import { outerColumnsOf } from '../../optimizer/subqueries/correlation'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { inputsOfUnresolved } from '../expressions/self-joins'
import { castColumns } from '../plans/build-plans'
import { analyzedOf, type Analyzed } from '../scope'
import { renameAll } from './select'

type Definition = With['definitions'][number]

/** Thrown through the analysis of a definition when it turns out to name itself. */
class SelfReference {
  constructor(readonly definition: Definition) {}
}

function withTable(context: Context, name: string, table: () => Analyzed): Context {
  return context.nested({ tables: new Map([...context.tables, [context.fold(name), table]]) })
}

/** Undefined if `plan` reads the definition. */
function analyzeUnlessRecursive(context: Context, definition: Definition, plan: UnresolvedPlan): Analyzed | undefined {
  const signal = (): never => {
    throw new SelfReference(definition)
  }
  try {
    return withTable(context, definition.name, signal).analyze(plan)
  } catch (error) {
    if (error instanceof SelfReference && error.definition === definition) return undefined
    throw error
  }
}

/** A definition of WITH RECURSIVE. One that names itself becomes a `UnionLoop`. `within` opens a WITH that it starts with. */
export function analyzeRecursive(
  context: Context,
  definition: Definition,
  within: (context: Context, node: With) => Context,
): Analyzed {
  const { name, plan } = definition
  const ordinary = analyzeUnlessRecursive(context, definition, plan)
  if (ordinary) return ordinary
  const names = plan.kind === 'SubqueryAlias' ? plan.columnNames : plan.kind === 'ToDF' ? plan.names : undefined
  const body = plan.kind === 'SubqueryAlias' || plan.kind === 'ToDF' ? plan.child : plan
  if (body.kind === 'With' && analyzeUnlessRecursive(context, definition, { ...body, child: { kind: 'OneRow' } })) {
    const inner = plan === body ? body.child : ({ ...plan, child: body.child } as UnresolvedPlan)
    return analyzeRecursive(within(context, body), { ...definition, plan: inner }, within)
  }
  const isUnion = body.kind === 'SetOperation' && body.operation === 'union'
  const anchor = isUnion ? analyzeUnlessRecursive(context, definition, body.left) : undefined
  if (!isUnion || !anchor) {
    throw analysisError(
      'INVALID_RECURSIVE_CTE',
      `${name} must be a query that does not read it, UNION ALL one that does.`,
    )
  }
  if (!body.all) throw analysisError('UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE', `${name} must use UNION ALL, not UNION.`)
  const { output: first } = (names?.length ? renameAll(anchor, names) : anchor).plan
  const id = nextId()
  const stepOver = (columns: readonly Field[]): LogicalPlan => {
    const previous = analyzedOf({ kind: 'UnionLoopRef', id, name, output: columns.map(newAttribute) })
    const step = widened(context, withTable(context, name, () => previous).analyze(body.right).plan, columns)
    checkStep(name, columns, step, id)
    checkOrderFree(name, body.right, step, id)
    return step
  }
  let fields = first.map((column): Field => ({ name: column.name, type: column.type, nullable: true }))
  let step = stepOver(fields)
  // The step may put nulls inside an array or struct that the anchor has none in.
  if (step.output.some(({ type }, i) => dataKey(type) !== dataKey(fields[i].type))) {
    fields = fields.map((field) => ({ ...field, type: asNullable(field.type) }))
    step = stepOver(fields)
  }
  const parts = [anchor.plan, step]
  if (parts.some((part) => outerColumnsOf(part).length > 0))
    throw notImplemented('A recursive query that reads the columns of the query around it')
  const output = fields.map((field, i) =>
    newAttribute({ ...field, nullable: parts.some((part) => part.output[i].nullable) }),
  )
  return analyzedOf({ kind: 'UnionLoop', id, name, anchor: anchor.plan, step, maxLevel: definition.maxLevel, output })
}

/** A step's column may be narrower than the anchor's. */
function widened(context: Context, step: LogicalPlan, fields: readonly Field[]): LogicalPlan {
  const types = step.output.map(({ type }, i) => {
    const wider = i < fields.length ? widerType([fields[i].type, type], context.settings) : undefined
    return wider && sameType(wider, fields[i].type) ? wider : type
  })
  return castColumns(context, step, types)
}

function reads(plan: LogicalPlan, id: number): boolean {
  return nodesWithin(plan).some((node) => node.kind === 'UnionLoopRef' && node.id === id)
}

function hasAsOfJoin(plan: UnresolvedPlan): boolean {
  return (plan.kind === 'Join' && plan.match !== undefined) || inputsOfUnresolved(plan).some(hasAsOfJoin)
}

/** An as-of join is written with a window too, but looks at one left row at a time. */
function checkOrderFree(name: string, written: UnresolvedPlan, step: LogicalPlan, id: number): void {
  const orders = (node: LogicalPlan): boolean =>
    node.kind === 'Sort' || (node.kind === 'Window' && !hasAsOfJoin(written))
  if (!nodesWithin(step).some((node) => orders(node) && reads(node, id))) return
  throw analysisError(
    'INVALID_RECURSIVE_REFERENCE.PLACE',
    `${name} cannot be read beneath a sort or a window in its own definition.`,
  )
}

function checkStep(name: string, fields: readonly Field[], step: LogicalPlan, id: number): void {
  if (step.output.length !== fields.length) {
    throw analysisError(
      'NUM_COLUMNS_MISMATCH',
      `${name} starts with ${fields.length} columns, and goes on with ${step.output.length}.`,
    )
  }
  const other = step.output.findIndex(({ type }, i) => !sameType(type, fields[i].type))
  if (other >= 0) {
    const types = `${typeName(fields[other].type)}, and goes on as ${typeName(step.output[other].type)}`
    throw new SparkException(
      'CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE',
      `The column ${fields[other].name} of ${name} starts as ${types}.`,
    )
  }
  if (nodesWithin(step).some((node) => needsAllRows(node).some((input) => reads(input, id)))) {
    const message = `${name} cannot be read beneath an aggregate, or on the optional side of a join, in its own definition.`
    throw analysisError('INVALID_RECURSIVE_REFERENCE.PLACE', message)
  }
}

/** The inputs whose result would be wrong if they held only one step's rows. */
function needsAllRows(plan: LogicalPlan): readonly LogicalPlan[] {
  if (plan.kind === 'Aggregate') return plan.aggregates.length > 0 ? [plan.child] : []
  if (plan.kind !== 'Join' || plan.joinType === 'inner' || plan.joinType === 'cross') return []
  return plan.joinType === 'full_outer' ? childrenOf(plan) : [plan.joinType === 'right_outer' ? plan.left : plan.right]
}
