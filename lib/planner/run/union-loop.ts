import { readSetting } from '../../conf/setting'
import { SHUFFLE_PARTITIONS } from '../../conf/settings/planner-settings'
import { RECURSION_LEVEL_LIMIT, RECURSION_LOCAL_ROWS, RECURSION_ROW_LIMIT } from '../../conf/settings/sql-settings'
import { SparkException } from '../../data/errors/exceptions'
import { addLongs, wrapInt64 } from '../../data/values/long'
import { concatBatches } from '../../data/vectors/vector-kernels'
import { typesOf } from '../../execution/batches'
import { cacheJob, collectJob, runExchange } from '../../execution/index'
import { isDeterministic } from '../../functions/interpret'
import type { Expr } from '../../plan/expression'
import { transformExpr } from '../../plan/expression-tree'
import type { InMemoryRelation, LocalRelation, LogicalPlan, UnionLoop } from '../../plan/logical'
import type { LocalTableScan, PhysicalPlan } from '../../plan/physical'
import { withPartitionCount } from '../../plan/physical-tree'
import { mapExpressions, mapSubqueries, transformUp } from '../../plan/plan-tree'
import type { Job } from '../../scheduler/job'
import { exchange } from '../physical/ensure-requirements'
import { above } from '../physical/planning-context'
import { layoutOf } from '../physical/provided-properties'
import { sizeInBytesOf } from '../size-estimates'
import type { RunningQuery } from './running-query'

/** The rows of one step. */
type StepRows = LocalRelation | InMemoryRelation
type Prepare = (plan: PhysicalPlan) => Job<PhysicalPlan>

/** Runs a recursive query step by step, and gives a prepared plan that reads all its rows, placed as Spark places them. */
export function* runUnionLoop(loop: UnionLoop, query: RunningQuery, prepare: Prepare): Job<PhysicalPlan> {
  const { name, output, limit = Infinity } = loop
  const { settings } = query.context
  const unlimited = (bound: number): number => (bound < 0 ? Infinity : bound)
  const maxLevel = unlimited(loop.maxLevel ?? readSetting(settings, RECURSION_LEVEL_LIMIT))
  const maxRows = unlimited(readSetting(settings, RECURSION_ROW_LIMIT))
  const scans: PhysicalPlan[] = []
  for (let plan = loop.anchor, level = 1, total = 0; total < limit; level++) {
    const count = limit - total
    const limited: LogicalPlan =
      count < Infinity ? { kind: 'Limit', local: true, offset: 0, count, child: plan, output: plan.output } : plan
    const rows = yield* runStep(limited, query, prepare)
    if (countOf(rows) === 0) break
    total += countOf(rows)
    if (level > maxLevel)
      throw exceeded('LEVEL', `${name} has not ended after ${maxLevel} steps`, RECURSION_LEVEL_LIMIT.key)
    if (total >= maxRows && limit === Infinity)
      throw exceeded('ROW', `${name} has reached ${maxRows} rows`, RECURSION_ROW_LIMIT.key)
    scans.push(query.physical({ ...rows, output }))
    plan = stepAfter(loop, rows, level)
  }
  const all = withPartitionCount({ kind: 'Union', children: withLocalRowsJoined(scans), output, numPartitions: 0 })
  return scans.length === 0
    ? all
    : withPartitionCount({ ...above(all), kind: 'Coalesce', requested: scans[0].numPartitions })
}

/** A few rows become a local relation, over which the optimizer may compute the next step with no job at all. */
function* runStep(plan: LogicalPlan, query: RunningQuery, prepare: Prepare): Job<StepRows> {
  const { context } = query
  const optimized = query.optimized(plan)
  if (optimized.kind === 'LocalRelation' && !optimized.slices) return optimized
  const { output } = optimized
  const stored = yield* cacheJob(yield* prepare(query.physical(optimized)), context)
  try {
    if (sum(stored.blocks.rows) <= readSetting(context.settings, RECURSION_LOCAL_ROWS))
      return {
        kind: 'LocalRelation',
        output,
        batch: concatBatches(typesOf(output), yield* collectJob(stored, context)),
      }
    const spread = exchange(
      stored,
      { kind: 'roundRobin' },
      readSetting(context.settings, SHUFFLE_PARTITIONS),
      'REPARTITION_BY_NUM',
    )
    const read = yield* runExchange(spread, context)
    const scan = { ...read, cached: layoutOf(read) }
    return { kind: 'InMemoryRelation', output, scan, sizeInBytes: sizeInBytesOf(optimized) }
  } finally {
    query.runner.release(stored.blocks)
  }
}

/** The loop's step over the rows of `level`. Each level draws other random numbers. */
function stepAfter({ id, step }: UnionLoop, rows: StepRows, level: number): LogicalPlan {
  const reseed = (expr: Expr): Expr => transformExpr(expr, (node) => withShiftedSeed(node, level - 1))
  const bind = (plan: LogicalPlan): LogicalPlan =>
    transformUp(plan, (node) =>
      node.kind === 'UnionLoopRef' && node.id === id
        ? { ...rows, output: node.output }
        : mapSubqueries(mapExpressions(node, reseed), bind),
    )
  return bind(step)
}

/** What a random function has bound is its seed. */
function withShiftedSeed(expr: Expr, shift: number): Expr {
  if (expr.kind !== 'Call' || (typeof expr.bound !== 'number' && typeof expr.bound !== 'bigint')) return expr
  return isDeterministic({ ...expr, args: [] }) ? expr : { ...expr, bound: wrapInt64(addLongs(expr.bound, shift)) }
}

/** Neighbouring local scans as one with the same partitions, so that a long recursion does not make as long a union. */
function withLocalRowsJoined(scans: readonly PhysicalPlan[]): PhysicalPlan[] {
  const runs: (PhysicalPlan | LocalTableScan[])[] = []
  for (const scan of scans) {
    const last = runs.at(-1)
    if (scan.kind === 'LocalTableScan' && Array.isArray(last)) last.push(scan)
    else runs.push(scan.kind === 'LocalTableScan' ? [scan] : scan)
  }
  return runs.map((run) => {
    if (!Array.isArray(run)) return run
    const slices = run.flatMap((scan) => scan.slices)
    const batches = run.map(({ batch }) => batch)
    return { ...run[0], batch: concatBatches(typesOf(run[0].output), batches), slices, numPartitions: slices.length }
  })
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0)
}

function countOf(rows: StepRows): number {
  return rows.kind === 'LocalRelation' ? rows.batch.length : sum(rows.scan.blocks.rows)
}

function exceeded(what: string, problem: string, key: string): SparkException {
  return new SparkException(
    `RECURSION_${what}_LIMIT_EXCEEDED`,
    `The recursive query ${problem}. ${key} sets the limit.`,
  )
}
