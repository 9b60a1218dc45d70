import { readSetting } from '../../conf/setting'
import {
  BUCKETING_ENABLED,
  COALESCE_BUCKETS_IN_JOIN,
  COALESCE_BUCKETS_MAX_RATIO,
} from '../../conf/settings/planner-settings'
import { isDeterministic } from '../../functions/interpret'
import { lazy } from '../../host/index'
import type { Attribute, Expr } from '../../plan/expression'
import { conjunctsOf, referencesOf, someExpr } from '../../plan/expression-tree'
import type { Relation } from '../../plan/logical'
import type { PhysicalPlan, SourceScan } from '../../plan/physical'
import { mapPhysicalChildren, physicalChildren } from '../../plan/physical-tree'
import { definitionsOf, substitute } from '../optimizer/predicates'
import { above, type PlanningContext } from './planning-context'
import { isShuffledJoin, requiredBy } from './requirements'

const formats = lazy<typeof import('../../formats/index')>(() => require('../../formats/index'))

/** Reads only the columns that `used` and the condition need, and lets the source skip data by the condition. */
export function planSourceScan(
  relation: Relation,
  used: readonly Expr[],
  condition: Expr | undefined,
  context: PlanningContext,
): PhysicalPlan {
  const { source, output: all } = relation
  const read = referencesOf(condition ? [...used, condition] : used)
  const output = all.filter(({ id }) => read.has(id))
  const filters = conjunctsOf(condition).filter(
    (conjunct) => isDeterministic(conjunct) && !someExpr(conjunct, ({ kind }) => kind === 'Subquery' || kind === 'Udf'),
  )
  const plan = (buckets?: number): SourceScan =>
    formats().planScan(source, { output, all, filters, buckets }, context.settings, context.defaultParallelism)
  const scan = plan()
  const bucketedBy = source.bucketSpec?.columns.map((name) =>
    output.find((column) => column.name.toLowerCase() === name.toLowerCase()),
  )
  if (source.bucketSpec && bucketedBy?.every((column): column is Attribute => column !== undefined)) {
    context.bucketed.set(scan, {
      numBuckets: source.bucketSpec.numBuckets,
      replan: (buckets) => ({ ...plan(buckets), bucketedBy }),
    })
  }
  return condition ? { ...above(scan), kind: 'Filter', condition } : scan
}

/** Reads a bucketed table bucket by bucket where an operator above can then skip its shuffle. */
export function useBuckets(
  plan: PhysicalPlan,
  context: PlanningContext,
  wanted?: { readonly keys: readonly Expr[]; readonly buckets?: number },
): PhysicalPlan {
  if (plan.kind === 'SourceScan') {
    const table = wanted && readSetting(context.settings, BUCKETING_ENABLED) ? context.bucketed.get(plan) : undefined
    const scan = table?.replan(wanted?.buckets ?? table.numBuckets)
    const keys = referencesOf(wanted?.keys ?? [])
    return scan?.bucketedBy?.every(({ id }) => keys.has(id)) ? scan : plan
  }
  const buckets = isShuffledJoin(plan) ? commonBucketCount(plan, context) : undefined
  return mapPhysicalChildren(plan, (child, position) => {
    const { distribution } = requiredBy(plan, position)
    if (distribution.kind === 'clustered') return useBuckets(child, context, { keys: distribution.keys, buckets })
    if (!wanted || plan.kind === 'Exchange' || plan.kind === 'BroadcastExchange' || plan.kind === 'Coalesce')
      return useBuckets(child, context)
    const columns = plan.kind === 'Project' ? plan.columns : plan.kind === 'HashAggregate' ? plan.keys : []
    return useBuckets(child, context, {
      ...wanted,
      keys: wanted.keys.map((key) => substitute(key, definitionsOf(columns))),
    })
  })
}

/** When one table has a multiple of the other's buckets, it can read several as one and so match it. */
function commonBucketCount(join: PhysicalPlan, { settings, bucketed }: PlanningContext): number | undefined {
  if (!readSetting(settings, COALESCE_BUCKETS_IN_JOIN)) return undefined
  const countOf = (side: PhysicalPlan): number =>
    side.kind === 'Project' || side.kind === 'Filter'
      ? countOf(side.child)
      : (side.kind === 'SourceScan' && bucketed.get(side)?.numBuckets) || NaN
  const counts = physicalChildren(join).map(countOf)
  const [fewer, more] = [Math.min(...counts), Math.max(...counts)]
  return more % fewer === 0 && more / fewer <= readSetting(settings, COALESCE_BUCKETS_MAX_RATIO) ? fewer : undefined
}
