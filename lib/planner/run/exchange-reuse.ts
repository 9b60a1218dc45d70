import { simpleString } from '../../data/types/data-types'
import type { Attribute, SortOrder } from '../../plan/expression'
import { dataKey, structuralKey, type KeyNames } from '../../plan/expression-key'
import type { PhysicalPlan, ShuffleRead } from '../../plan/physical'
import { expressionsOfKind, physicalExpressionsOf } from '../../plan/physical-expressions'
import { physicalChildren } from '../../plan/physical-tree'

/** The exchanges that a query has run, so that one which computes the same rows is not run again. */
export class FinishedExchanges {
  readonly #reads: ShuffleRead[] = []
  readonly #identities = new Map<object, number>()
  readonly #keys = new Map<PhysicalPlan, string>()

  add(read: ShuffleRead): void {
    this.#reads.push(read)
  }

  find(exchange: PhysicalPlan): ShuffleRead | undefined {
    const outline = outlineOf(exchange)
    const same = this.#reads.find(
      ({ writer }) => outlineOf(writer) === outline && this.#keyOf(writer) === this.#keyOf(exchange),
    )
    return same && { ...same, writer: exchange, output: exchange.output }
  }

  #keyOf(exchange: PhysicalPlan): string {
    if (!this.#keys.has(exchange)) this.#keys.set(exchange, keyOf(exchange, this.#identities))
    return this.#keys.get(exchange) as string
  }
}

/** A quick test that tells most plans apart. */
function outlineOf(plan: PhysicalPlan): string {
  const own = `${plan.kind} ${plan.output.length} ${plan.kind === 'ShuffleRead' ? plan.blocks.id : plan.numPartitions}`
  return 'child' in plan ? `${own} ${outlineOf(plan.child)}` : own
}

function numberIn<T>(numbers: Map<T, number>, item: T): number {
  if (!numbers.has(item)) numbers.set(item, numbers.size)
  return numbers.get(item)!
}

/** The plan as text, with its columns numbered in order of appearance. `identities` numbers what has no value to compare. */
function keyOf(root: PhysicalPlan, identities: Map<object, number>): string {
  const columns = new Map<number, number>()
  const identityOf = (object: object): number => numberIn(identities, object)
  const names: KeyNames = {
    attribute: ({ id, type }) => `${numberIn(columns, id)} ${simpleString(type)}`,
    subquery: ({ id }) => String(id),
  }
  const describe = (plan: PhysicalPlan): unknown[] => [
    plan.kind,
    physicalChildren(plan).map(describe),
    plan.numPartitions,
    plan.output.map(names.attribute),
    physicalExpressionsOf(plan).map((expr) => structuralKey(expr, names)),
    factsOf(plan, names.attribute, identityOf),
    // A function that is not deterministic gives each exchange its own rows.
    expressionsOfKind(plan, 'Udf').some(({ udf }) => !udf.deterministic) && identityOf({}),
  ]
  return dataKey(describe(root))
}

/** What decides a node's rows besides its expressions and children. */
function factsOf(
  plan: PhysicalPlan,
  nameOf: (column: Attribute) => string,
  identityOf: (object: object) => number,
): unknown {
  const directions = (order: readonly SortOrder[]): unknown =>
    order.map(({ ascending, nullsFirst }) => [ascending, nullsFirst])
  switch (plan.kind) {
    case 'LocalTableScan':
      return [plan.batch.columns.map(identityOf), plan.slices]
    case 'RddScan':
      return identityOf(plan.source)
    case 'Range':
      return [plan.start, plan.end, plan.step]
    case 'SourceScan':
      return [plan.format, plan.request, plan.partitions]
    case 'ShuffleRead':
      return [plan.blocks.id, plan.slices]
    case 'CheckpointScan':
      return identityOf(plan.stored)
    case 'UnionLoop':
      return [plan.loop.id, plan.loop.limit]
    case 'CollectMetrics':
      return plan.metrics.id
    case 'HashAggregate':
      return [plan.mode, plan.keys.length, plan.groupOrder, plan.merged]
    case 'Generate':
      return [plan.outer, plan.generated.length]
    case 'Sort':
      return [plan.global, directions(plan.order)]
    case 'Sample':
      return [plan.lowerBound, plan.upperBound, plan.withReplacement, plan.seed, plan.seedsByUnionInput]
    case 'HashJoin':
      return [plan.joinType, plan.nullSafe, plan.buildSide, plan.nullAware]
    case 'SortMergeJoin':
      return [plan.joinType, plan.nullSafe]
    case 'NestedLoopJoin':
      return [plan.joinType, plan.buildSide]
    case 'Union':
      return plan.zipped ?? false
    case 'Limit':
      return [plan.scope, plan.offset, plan.count]
    case 'Tail':
      return plan.count
    case 'TopN':
      return [plan.count, plan.merges, directions(plan.order)]
    case 'MapInBatches':
      return [plan.udf.id, plan.keys?.map(nameOf)]
    case 'Exchange': {
      const by = plan.partitioning
      return [by.kind, by.kind === 'range' && directions(by.order), plan.origin]
    }
    case 'Project':
    case 'Filter':
    case 'Expand':
    case 'Window':
    case 'Coalesce':
    case 'BroadcastExchange':
      return null
  }
}
