import { SparkException } from '../../data/errors/exceptions'
import type { Value } from '../../data/values/engine-values'
import { readerOf } from '../../data/vectors/vector'
import { type Expr, literal } from '../../plan/expression'
import { transformExpr } from '../../plan/expression-tree'
import type { LogicalPlan } from '../../plan/logical'
import type { BroadcastExchange, Exchange, PhysicalPlan } from '../../plan/physical'
import { expressionsOfKind, mapPhysicalExpressions } from '../../plan/physical-expressions'
import { mapPhysicalChildren, physicalChildren } from '../../plan/physical-tree'
import type { Job } from '../../scheduler/job'
import { prepareRddScan } from '../user-code/rdd-scan'
import { collectPrepared } from './collect'
import { FinishedExchanges } from './exchange-reuse'
import { runExchange } from './exchanges'
import type { QueryContext } from './query-context'

/** What a query and its subqueries share. */
interface Run {
  readonly context: QueryContext
  readonly finished: FinishedExchanges
  readonly scalars: Map<LogicalPlan, Value>
}

const PREPARED = new WeakSet<PhysicalPlan>()

/**
 * Runs all that the plan's last stage waits for: scalar subqueries, then exchanges from the bottom up. In the result,
 * those are literals and `ShuffleRead`s.
 */
export function* prepareStages(plan: PhysicalPlan, context: QueryContext): Job<PhysicalPlan> {
  if (PREPARED.has(plan)) return plan
  const prepared = yield* prepare(plan, { context, finished: new FinishedExchanges(), scalars: new Map() })
  PREPARED.add(prepared)
  return prepared
}

function* prepare(root: PhysicalPlan, run: Run): Job<PhysicalPlan> {
  const { context, finished } = run
  let plan = yield* resolveInputs(root, run)
  for (let ready = readyExchanges(plan); ready.length > 0; ready = readyExchanges(plan)) {
    const reads = new Map<PhysicalPlan, PhysicalPlan>()
    for (const exchange of ready) {
      let read = finished.find(exchange)
      if (!read) finished.add((read = yield* runExchange(exchange, context)))
      reads.set(exchange, read)
    }
    const replace = (node: PhysicalPlan): PhysicalPlan => reads.get(node) ?? mapPhysicalChildren(node, replace)
    plan = replace(plan)
    plan = context.adapt?.(plan) ?? plan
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

/** Evaluates the scalar subqueries, and runs the shuffles of the RDDs that the plan scans. */
function* resolveInputs(root: PhysicalPlan, run: Run): Job<PhysicalPlan> {
  const changes = new Map<PhysicalPlan, (node: PhysicalPlan) => PhysicalPlan>()
  const withValue = (expr: Expr): Expr =>
    expr.kind === 'Subquery' ? literal(run.scalars.get(expr.plan) as Value, expr.type) : expr
  const nodes = new Set([root])
  for (const node of nodes) {
    for (const child of physicalChildren(node)) nodes.add(child)
    if (node.kind === 'RddScan') {
      const scan = yield* prepareRddScan(node)
      changes.set(node, () => scan)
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

function* scalarValue(subquery: LogicalPlan, run: Run): Job<Value> {
  const [first, second] = yield* collectPrepared(yield* prepare(run.context.planSubquery(subquery), run), run.context)
  if (second || first?.length > 1) {
    throw new SparkException(
      'SCALAR_SUBQUERY_TOO_MANY_ROWS',
      'A subquery that is used as a value gave more than one row.',
    )
  }
  return first ? readerOf(first.columns[0])(0) : null
}
