import { simpleString } from '../data/types/data-types'
import { dataKey, identityOf, structuralKey, type KeyNames } from '../plan/expression-key'
import type { LogicalPlan } from '../plan/logical'
import { childrenOf, expressionsOf, transformUp } from '../plan/plan-tree'
import { collapseProjects } from './optimizer/collapse-projects'

const keys = new WeakMap<LogicalPlan, string>()

/** A digest that is equal for plans that compute the same thing in the same way, whatever their columns' ids and names. */
export function planKey(root: LogicalPlan): string {
  if (!keys.has(root)) {
    const { createHash } = require('node:crypto') as typeof import('node:crypto')
    transformUp(root, (plan) => {
      if (!keys.has(plan)) keys.set(plan, createHash('sha256').update(describe(plan)).digest('hex'))
      return plan
    })
  }
  return keys.get(root)!
}

/** Like `planKey`, and blind to how projections are split up and to those that only rename. */
export function semanticKey(plan: LogicalPlan): string {
  return planKey(transformUp(collapseProjects.apply(plan, {}), withoutRenaming))
}

/** Keys go by position, so a projection that only renames can share its child's. */
function withoutRenaming(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'Project' || plan.output.length !== plan.child.output.length) return plan
  const inputs = plan.child.output
  if (expressionsOf(plan).every((expr, i) => expr.kind === 'Attribute' && expr.id === inputs[i].id)) {
    const renamed = { ...plan }
    keys.set(renamed, planKey(plan.child))
    return renamed
  }
  return plan
}

function describe(plan: LogicalPlan): string {
  const children = childrenOf(plan)
  const positions = new Map(children.flatMap((child) => child.output).map(({ id }, position) => [id, position]))
  const names: KeyNames = {
    attribute: ({ id }) => String(positions.get(id) ?? `#${id}`),
    subquery: (expr) => planKey(expr.plan),
  }
  const exprs = expressionsOf(plan).map((expr) => structuralKey(expr, names))
  return dataKey([
    plan.kind,
    plan.output.map(({ type }) => simpleString(type)),
    exprs,
    factsOf(plan, names),
    children.map(planKey),
  ])
}

/** What a node holds besides expressions and children. */
function factsOf(plan: LogicalPlan, names: KeyNames): unknown {
  switch (plan.kind) {
    case 'LocalRelation':
      return [plan.output.length === 0 ? plan.batch.length : `batch ${identityOf(plan.batch)}`, plan.slices]
    case 'RddRelation':
      return identityOf(plan.source)
    case 'InMemoryRelation':
      return plan.scan.blocks.id
    case 'Relation':
      return [plan.source.format, plan.source.details, plan.output.length]
    case 'Aggregate':
      return plan.aggregates.map(({ expr }) => structuralKey(expr, names))
    case 'Window':
      return plan.functions.map(({ expr }) => structuralKey(expr, names))
    case 'Generate':
      return [structuralKey(plan.generator, names), plan.outer]
    case 'Sort':
      return [plan.global, plan.order.map(({ ascending, nullsFirst }) => [ascending, nullsFirst])]
    case 'Repartition':
      return [
        plan.numPartitions,
        plan.rebalance,
        plan.by.kind,
        plan.by.kind === 'range' && plan.by.order.map((item) => ({ ...item, expr: null })),
      ]
    case 'MapInBatches':
      return [identityOf(plan.udf), plan.keys?.map(names.attribute)]
    default:
      return Object.entries(plan).filter(([, value]) => typeof value !== 'object')
  }
}
