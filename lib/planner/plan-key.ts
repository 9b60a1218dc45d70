import { simpleString } from '../data/types/data-types'
import { host } from '../host/index'
import { dataKey, structuralKey, type KeyNames } from '../plan/expression-key'
import type { LogicalPlan } from '../plan/logical'
import { childrenOf, expressionsOf, transformUp } from '../plan/plan-tree'
import { collapseProjects } from './optimizer/collapse-projects'
import { keepsPositions } from './optimizer/predicates'

/**
 * Digests that are equal for plans that compute the same thing in the same way, whatever their columns' ids and names.
 * Only the keys of one instance can be compared: it numbers the rows and RDDs that have no value to compare.
 */
export class PlanKeys {
  readonly #keys = new WeakMap<LogicalPlan, string>()
  readonly #identities = new WeakMap<object, number>()
  #lastIdentity = 0

  of(root: LogicalPlan): string {
    const keys = this.#keys
    if (!keys.has(root)) {
      transformUp(root, (plan) => {
        if (!keys.has(plan)) keys.set(plan, host.crypto.hexDigest('sha256', describe(plan, this)))
        return plan
      })
    }
    return keys.get(root)!
  }

  /** Like `of`, and blind to how projections are split up and to those that only rename. */
  semantic(plan: LogicalPlan): string {
    return this.of(transformUp(collapseProjects.apply(plan, {}), (node) => this.#withoutRenaming(node)))
  }

  identityOf(object: object): number {
    if (!this.#identities.has(object)) this.#identities.set(object, ++this.#lastIdentity)
    return this.#identities.get(object)!
  }

  /** Keys go by position, so a projection that only renames can share its child's. */
  #withoutRenaming(plan: LogicalPlan): LogicalPlan {
    if (plan.kind !== 'Project' || !keepsPositions(plan.columns, plan.child)) return plan
    const renamed = { ...plan }
    this.#keys.set(renamed, this.of(plan.child))
    return renamed
  }
}

export function samePlan(a: LogicalPlan, b: LogicalPlan): boolean {
  const keys = new PlanKeys()
  return keys.of(a) === keys.of(b)
}

function describe(plan: LogicalPlan, keys: PlanKeys): string {
  const children = childrenOf(plan)
  const positions = new Map(children.flatMap((child) => child.output).map(({ id }, position) => [id, position]))
  const names: KeyNames = {
    attribute: ({ id }) => String(positions.get(id) ?? `#${id}`),
    subquery: (expr) => keys.of(expr.plan),
  }
  const exprs = expressionsOf(plan).map((expr) => structuralKey(expr, names))
  return dataKey([
    plan.kind,
    plan.output.map(({ type }) => simpleString(type)),
    exprs,
    factsOf(plan, names, keys),
    children.map((child) => keys.of(child)),
  ])
}

/** What a node holds besides expressions and children. */
function factsOf(plan: LogicalPlan, names: KeyNames, keys: PlanKeys): unknown {
  switch (plan.kind) {
    case 'LocalRelation':
      return [plan.output.length === 0 ? plan.batch.length : `batch ${keys.identityOf(plan.batch)}`, plan.slices]
    case 'RddRelation':
      return keys.identityOf(plan.source)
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
      return [plan.udf.id, plan.keys?.map(names.attribute)]
    case 'Range':
      return [plan.start, plan.end, plan.step, plan.numPartitions]
    case 'Join':
      return [plan.joinType, plan.lateral ?? false, plan.leftHint, plan.rightHint]
    case 'Limit':
      return [plan.local ?? false, plan.offset, plan.count]
    case 'LastRows':
      return plan.count
    case 'Sample':
      return [plan.lowerBound, plan.upperBound, plan.withReplacement, plan.seed]
    case 'CoalescePartitions':
      return plan.numPartitions
    case 'JoinHint':
      return plan.strategy
    case 'CollectMetrics':
      return plan.metrics.id
    case 'CheckpointRelation':
      return plan.checkpoint.id
    case 'UnionLoop':
      return [plan.name, plan.maxLevel, plan.limit]
    case 'UnionLoopRef':
      return plan.name
    case 'Project':
    case 'Filter':
    case 'Expand':
    case 'Union':
      return null
  }
}
