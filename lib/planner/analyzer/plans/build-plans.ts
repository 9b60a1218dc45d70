import { BOOLEAN, sameType, type DataType } from '../../../data/types/data-types'
import type { AggregateCall, Attribute, Call, Expr, Named } from '../../../plan/expression'
import { named, newAttribute, passThrough } from '../../../plan/expression'
import type { Aggregate, Generate, Join, LocalRelation, LogicalPlan } from '../../../plan/logical'
import { project, sameColumns } from '../../../plan/plan-tree'
import type { Context } from '../analysis-context'

export function attributesOf(columns: readonly Named[]): Attribute[] {
  return columns.map(({ attribute }) => attribute)
}

export function oneRow(): LocalRelation {
  return { kind: 'LocalRelation', output: [], batch: { length: 1, columns: [] } }
}

/** The child's columns, then `columns`. */
export function extend(child: LogicalPlan, columns: readonly Named[]): LogicalPlan {
  return columns.length === 0 ? child : project([...child.output.map(passThrough), ...columns], child)
}

/** Drops the columns that were added to `plan` for an operator's own use. */
export function restrict(plan: LogicalPlan, output: readonly Attribute[]): LogicalPlan {
  return sameColumns(plan.output, output) ? plan : project(output.map(passThrough), plan)
}

export function aggregate(
  child: LogicalPlan,
  keys: readonly Named[],
  aggregates: readonly Named<AggregateCall>[],
): Aggregate {
  return { kind: 'Aggregate', child, keys, aggregates, output: attributesOf([...keys, ...aggregates]) }
}

export function distinct(child: LogicalPlan): Aggregate {
  return aggregate(child, child.output.map(passThrough), [])
}

export function generate(
  child: LogicalPlan,
  generator: Call,
  generated: readonly Attribute[],
  outer = false,
): Generate {
  return { kind: 'Generate', child, generator, generated, outer, output: [...child.output, ...generated] }
}

export function nullable(attribute: Attribute): Attribute {
  return attribute.nullable ? attribute : { ...attribute, nullable: true }
}

export function join(parts: Omit<Join, 'kind' | 'output'>): Join {
  const { left, right, joinType } = parts
  const padsLeft = joinType === 'right_outer' || joinType === 'full_outer'
  const padsRight = joinType === 'left_outer' || joinType === 'full_outer'
  const rightOutput = joinType === 'left_semi' || joinType === 'left_anti' ? [] : right.output
  const output = [
    ...(padsLeft ? left.output.map(nullable) : left.output),
    ...(padsRight ? rightOutput.map(nullable) : rightOutput),
  ]
  return { ...parts, kind: 'Join', output }
}

/** Gives the columns these types, if they differ. */
export function castColumns(context: Context, plan: LogicalPlan, types: readonly DataType[]): LogicalPlan {
  if (plan.output.every(({ type }, i) => sameType(type, types[i]))) return plan
  const columns = plan.output.map((attribute, i) =>
    sameType(attribute.type, types[i])
      ? passThrough(attribute)
      : named(attribute.name, context.cast(attribute, types[i])),
  )
  return project(columns, plan)
}

/** The first value of a column in each group, under a new id. */
export function firstOf(context: Context, attribute: Attribute): Named<AggregateCall> {
  return { attribute: newAttribute(attribute), expr: context.build.call('first', attribute) as AggregateCall }
}

export function allOf(context: Context, conditions: readonly Expr[]): Expr | undefined {
  return conditions.length === 0 ? undefined : conditions.reduce((all, next) => context.build.call('and', all, next))
}

export function isBoolean(expr: Expr): boolean {
  return sameType(expr.type, BOOLEAN)
}
