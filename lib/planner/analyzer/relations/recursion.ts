import { readSetting } from '../../../conf/setting'
import { RECURSION_LEVEL_LIMIT, RECURSION_ROW_LIMIT } from '../../../conf/settings/sql-settings'
import { notImplemented, SparkException } from '../../../data/errors/exceptions'
import { asNullable, sameType, type Field } from '../../../data/types/data-types'
import type { Batch } from '../../../data/vectors/vector'
import { concatBatches } from '../../../data/vectors/vector-kernels'
import { newAttribute } from '../../../plan/expression'
import type { LogicalPlan } from '../../../plan/logical'
import { childrenOf, somePlan } from '../../../plan/plan-tree'
import type { UnresolvedPlan, With } from '../../../plan/unresolved-plan'
import { outerColumnsOf } from '../../optimizer/subqueries/correlation'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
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

/** How many rows `SELECT … FROM name LIMIT n` needs, which ends a recursion that would not end by itself. */
export function rowsWanted(query: UnresolvedPlan, name: string): number {
  if (query.kind !== 'Limit' || query.count.kind !== 'Literal' || query.child.kind !== 'Select') return Infinity
  const { columns, child } = query.child
  const plain = columns.every(({ kind }) => kind === 'Star' || kind === 'ColumnName')
  return plain && child.kind === 'TableName' && child.parts.join('.') === name ? Number(query.count.value) : Infinity
}

/** A definition of WITH RECURSIVE. One that names itself is computed here, a step at a time, and becomes its rows. */
export function analyzeRecursive(context: Context, definition: Definition, wanted: number): Analyzed {
  const { name, plan } = definition
  const ordinary = analyzeUnlessRecursive(context, definition, plan)
  if (ordinary) return ordinary
  const names = plan.kind === 'SubqueryAlias' ? plan.columnNames : plan.kind === 'ToDF' ? plan.names : undefined
  const body = plan.kind === 'SubqueryAlias' || plan.kind === 'ToDF' ? plan.child : plan
  const isUnion = body.kind === 'SetOperation' && body.operation === 'union'
  const anchor = isUnion ? analyzeUnlessRecursive(context, definition, body.left) : undefined
  if (!isUnion || !anchor) {
    throw analysisError(
      'INVALID_RECURSIVE_CTE',
      `${name} must be a query that does not read it, UNION ALL one that does.`,
    )
  }
  if (!body.all) throw analysisError('UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE', `${name} must use UNION ALL, not UNION.`)
  const fields = (names?.length ? renameAll(anchor, names) : anchor).plan.output.map((column): Field => {
    return { name: column.name, type: asNullable(column.type), nullable: true }
  })
  const stepFrom = (batches: readonly Batch[]): LogicalPlan => {
    const previous = relationOf(fields, batches)
    const { plan: step } = withTable(context, name, () => previous).analyze(body.right)
    checkStep(name, fields, step, previous.plan)
    return step
  }
  const outputs = [anchor.plan.output, stepFrom([]).output]
  return relationOf(
    fields.map((field, i) => ({ ...field, nullable: outputs.some((output) => output[i].nullable) })),
    iterate(context, definition, anchor.plan, stepFrom, wanted),
  )
}

function relationOf(fields: readonly Field[], batches: readonly Batch[]): Analyzed {
  const batch = concatBatches(
    fields.map(({ type }) => type),
    batches,
  )
  return analyzedOf({ kind: 'LocalRelation', output: fields.map(newAttribute), batch })
}

function iterate(
  context: Context,
  definition: Definition,
  anchor: LogicalPlan,
  stepFrom: (previous: readonly Batch[]) => LogicalPlan,
  wanted: number,
): Batch[] {
  const unlimited = (limit: number): number => (limit < 0 ? Infinity : limit)
  const maxLevel = unlimited(definition.maxLevel ?? readSetting(context.settings, RECURSION_LEVEL_LIMIT))
  const maxRows = unlimited(readSetting(context.settings, RECURSION_ROW_LIMIT))
  const all: Batch[] = []
  for (let plan = anchor, level = 1, rows = 0; ; level++) {
    if (outerColumnsOf(plan).length > 0)
      throw notImplemented('A recursive query that reads the columns of the query around it')
    const batches = context.env.collect(plan).filter(({ length }) => length > 0)
    if (batches.length === 0) return all
    all.push(...batches)
    rows += batches.reduce((sum, { length }) => sum + length, 0)
    if (rows >= wanted) return all
    if (level > maxLevel)
      throw exceeded('LEVEL', `${definition.name} has not ended after ${maxLevel} steps`, RECURSION_LEVEL_LIMIT.key)
    if (rows > maxRows)
      throw exceeded('ROW', `${definition.name} has more than ${maxRows} rows`, RECURSION_ROW_LIMIT.key)
    plan = stepFrom(batches)
  }
}

function exceeded(what: string, problem: string, key: string): SparkException {
  return new SparkException(
    `RECURSION_${what}_LIMIT_EXCEEDED`,
    `The recursive query ${problem}. ${key} sets the limit.`,
  )
}

function checkStep(name: string, fields: readonly Field[], step: LogicalPlan, previous: LogicalPlan): void {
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
  const readsPrevious = (plan: LogicalPlan): boolean =>
    somePlan(
      plan,
      (node) => node.kind === 'LocalRelation' && previous.kind === 'LocalRelation' && node.batch === previous.batch,
    )
  if (somePlan(step, (node) => needsAllRows(node).some(readsPrevious))) {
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
