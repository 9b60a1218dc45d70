import { SparkException } from '../../data/errors/exceptions'
import type { Value } from '../../data/values/engine-values'
import { readerOf } from '../../data/vectors/vector'
import { cacheJob, collectJob, runExchange } from '../../execution/index'
import { prepareRddScan } from '../../execution/user-code/rdd-scan'
import { literal, type Expr } from '../../plan/expression'
import { transformExpr } from '../../plan/expression-tree'
import type { LogicalPlan } from '../../plan/logical'
import type { BroadcastExchange, Exchange, NumberRowsExec, PhysicalPlan } from '../../plan/physical'
import { expressionsOfKind, mapPhysicalExpressions } from '../../plan/physical-expressions'
import { mapPhysicalChildren, physicalChildren } from '../../plan/physical-tree'
import type { Job } from '../../scheduler/job'
import { above } from '../physical/planning-context'
import { layoutOf } from '../physical/provided-properties'
import { FinishedExchanges } from './exchange-reuse'
import type { Observers } from './observations'
import type { RunningQuery } from './running-query'
import { runUnionLoop } from './union-loop'

/** What a query and its subqueries share. */
interface Run {
  readonly query: RunningQuery
  readonly observers: Observers
  readonly finished: FinishedExchanges
  readonly scalars: Map<LogicalPlan, Value>
  /** The rows of the recursive queries, by their id and limit. */
  readonly loops: Map<string, PhysicalPlan>
}

/**
 * Has execution run all that the plan's last stage waits for: scalar subqueries and recursive queries, then exchanges
 * from the bottom up. In the result, those are literals and scans of their rows.
 */
export function prepareStages(plan: PhysicalPlan, query: RunningQuery, observers: Observers): Job<PhysicalPlan> {
  return prepare(plan, { query, observers, finished: new FinishedExchanges(), scalars: new Map(), loops: new Map() })
}

function* prepare(root: PhysicalPlan, run: Run): Job<PhysicalPlan> {
  const { query, finished } = run
  let plan = yield* resolveInputs(root, run)
  for (let ready = readyExchanges(plan); ready.length > 0; ready = readyExchanges(plan)) {
    const reads = new Map<PhysicalPlan, PhysicalPlan>()
    for (const exchange of ready) {
      let read = finished.find(exchange)
      if (!read) finished.add((read = yield* runExchange(exchange, query.context)))
      reads.set(exchange, read)
    }
    const replace = (node: PhysicalPlan): PhysicalPlan => reads.get(node) ?? mapPhysicalChildren(node, replace)
    plan = query.adapt(replace(plan))
  }
  return plan
}

/** The exchanges with none beneath them. */
function readyExchanges(root: PhysicalPlan): (Exchange | BroadcastExchange)[] {
  const ready: (Exchange | BroadcastExchange)[] = []
  const visit = (plan: PhysicalPlan): void => {
    const before = ready.length
    physicalChildren(plan).forEach(visit)
    if (ready.length === before && (plan.kind === 'Exchange' || plan.kind === 'BroadcastExchange')) ready.push(plan)
  }
  visit(root)
  return ready
}

/** Evaluates the scalar subqueries and recursive queries, counts the rows to number, and runs the shuffles of the RDDs that the plan scans. */
function* resolveInputs(root: PhysicalPlan, run: Run): Job<PhysicalPlan> {
  const changes = new Map<PhysicalPlan, (node: PhysicalPlan) => PhysicalPlan>()
  const withValue = (expr: Expr): Expr =>
    expr.kind === 'Subquery' ? literal(run.scalars.get(expr.plan) as Value, expr.type) : expr
  const nodes = new Set([root])
  for (const node of nodes) {
    if (node.kind === 'NumberRows') {
      const numbered = yield* countedInput(node, run)
      changes.set(node, () => numbered)
      continue
    }
    for (const child of physicalChildren(node)) nodes.add(child)
    if (node.kind === 'RddScan') {
      const scan = yield* prepareRddScan(node)
      changes.set(node, () => scan)
    }
    if (node.kind === 'CollectMetrics') run.observers.add(node)
    if (node.kind === 'UnionLoop') {
      const key = `${node.loop.id} ${node.loop.limit}`
      // A step has a run of its own: its subqueries may read the step before.
      const prepareStep = (step: PhysicalPlan): Job<PhysicalPlan> => prepareStages(step, run.query, run.observers)
      if (!run.loops.has(key)) run.loops.set(key, yield* runUnionLoop(node.loop, run.query, prepareStep))
      changes.set(node, () => ({ ...run.loops.get(key)!, output: node.output }))
    }
    for (const { plan } of expressionsOfKind(node, 'Subquery')) {
      if (!run.scalars.has(plan)) run.scalars.set(plan, yield* scalarValue(plan, run))
      changes.set(node, (mapped) => mapPhysicalExpressions(mapped, (expr) => transformExpr(expr, withValue)))
    }
  }
  const rewrite = (node: PhysicalPlan): PhysicalPlan => {
    const mapped = mapPhysicalChildren(node, rewrite)
    return changes.get(node)?.(mapped) ?? mapped
  }
  return changes.size === 0 ? root : rewrite(root)
}

/** The input is stored until the job ends, so the rows that are numbered are the very ones that were counted. */
function* countedInput(node: NumberRowsExec, run: Run): Job<PhysicalPlan> {
  const read = yield* cacheJob(yield* prepare(node.child, run), run.query.context, 'shuffle')
  let total = 0
  const starts = read.blocks.rows.map((rows) => (total += rows) - rows)
  return { ...node, ...above({ ...read, cached: layoutOf(read) }), output: node.output, starts }
}

function* scalarValue(subquery: LogicalPlan, run: Run): Job<Value> {
  const { query } = run
  const prepared = yield* prepare(query.physical(query.optimized(subquery), true), run)
  const [first, second] = yield* collectJob(prepared, query.context)
  if (second || first?.length > 1) {
    throw new SparkException(
      'SCALAR_SUBQUERY_TOO_MANY_ROWS',
      'A subquery that is used as a value gave more than one row.',
    )
  }
  return first ? readerOf(first.columns[0])(0) : null
}
