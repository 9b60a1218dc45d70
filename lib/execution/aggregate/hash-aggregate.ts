import { type DataType, isFloating, isNested } from '../../data/types/data-types'
import type { Batch } from '../../data/vectors/vector'
import type { Expr } from '../../plan/expression'
import type { HashAggregate } from '../../plan/physical'
import type { TaskContext } from '../../scheduler/job'
import { typesOf } from '../batches'
import { compileProjection } from '../expressions/compile-expressions'
import type { Operator, StageEnvironment } from '../operator'
import { Reservation } from '../operator-memory'
import { inRowOrder, MAX_SPLIT_DEPTH, numbered, ROW_NUMBER_TYPE, splitByKey, withoutColumn } from '../overflow'
import { plainAggregate, type PlainAggregate } from './accumulator'
import { argumentsOf, filterFlagOf } from './aggregate-filters'
import { inGroupOrder } from './group-order'
import { type Aggregation, type Feed, GroupTable } from './group-table'
import { withoutNegativeZero } from './normalize-keys'

export function openHashAggregate(plan: HashAggregate, env: StageEnvironment): Operator {
  const input = env.open(plan.child)
  const { exprs, aggregation } = layOut(plan, env)
  const projection = compileProjection(exprs, plan.child.output, env)
  const keyCount = plan.keys.length
  function* inputsOf(partition: number, task: TaskContext): Iterable<Batch> {
    const evaluate = projection(partition)
    for (const batch of input(partition, task)) {
      const columns = evaluate(batch)
      for (let key = 0; key < keyCount; key++) columns[key] = withoutNegativeZero(columns[key])
      yield { length: batch.length, columns }
    }
  }
  const job = { aggregation, outputTypes: typesOf(plan.output) }
  // A step that merges may be the one that makes a distinct aggregate's values distinct, so it never repeats a group.
  const mayRepeatGroups = plan.mode === 'partial'
  return (partition, task) => {
    const inputs = inputsOf(partition, task)
    return inGroupOrder(
      mayRepeatGroups ? aggregateFlushing(inputs, aggregation, task) : aggregateSpilling(inputs, job, 0, task),
      plan,
      task,
    )
  }
}

/** A partial aggregate without keys that is handed its rows, rather than pulling them. */
export interface RunningTotals {
  add(batch: Batch): void
  /** One row. */
  states(): Batch
}

export function openRunningTotals(plan: HashAggregate, env: StageEnvironment): (partition: number) => RunningTotals {
  const { exprs, aggregation } = layOut(plan, env)
  const projection = compileProjection(exprs, plan.child.output, env)
  return (partition) => {
    const [table, evaluate] = [new GroupTable(aggregation), projection(partition)]
    return {
      add: (batch) => void table.add({ length: batch.length, columns: evaluate(batch) }),
      states: () => [...table.results()][0],
    }
  }
}

/** What to evaluate for each row (the keys first), and which of those columns feed each aggregate. */
function layOut(plan: HashAggregate, env: StageEnvironment): { exprs: Expr[]; aggregation: Aggregation } {
  const { mode, child } = plan
  const readsStates = mode === 'merge' || mode === 'final'
  const plains = plan.aggregates.map((call) => plainAggregate(call, env.settings))
  const merged = readsStates ? plains.length : (plan.merged ?? 0)
  const exprs: Expr[] = readsStates ? child.output.slice(0, plan.keys.length) : plan.keys.map(({ expr }) => expr)
  const keys = exprs.map(({ type, nullable }) => ({ type, nullIsKey: nullable }))
  const place = (expr: Expr): number => exprs.push(expr) - 1
  let nextState = plains.slice(0, merged).reduce((at, { stateTypes }) => at - stateTypes.length, child.output.length)
  const feedOf = (plain: PlainAggregate, i: number): Feed => {
    if (i < merged) {
      return {
        plain,
        merges: true,
        distinct: false,
        columns: plain.stateTypes.map(() => place(child.output[nextState++])),
      }
    }
    const [{ distinct }, filter] = [plain.call, filterFlagOf(plain.call)]
    const columns = argumentsOf(plain.call).map(place)
    return {
      plain,
      merges: false,
      distinct,
      columns,
      filter: filter && place(filter),
    }
  }
  return {
    exprs,
    aggregation: { keys, feeds: plains.map(feedOf), savesStates: mode === 'partial' || mode === 'merge' },
  }
}

/** The next batch may make a table's arrays double, so that is what it asks the budget for. */
const GROWTH = 2

/** About how many groups fit the processor's cache. */
const CACHED_GROUPS = 1 << 14
/** Old groups are cold when fewer than this share of a batch's rows belong to them. */
const COLD_SHARE = 1 / 256

/**
 * When memory runs out it gives what it has and starts again: the next step merges the repeats. It does the same with
 * a large table whose groups have gone cold, as they do when keys are clustered or unique, unless the cut could change
 * a result, as it does a floating-point sum's.
 */
function* aggregateFlushing(inputs: Iterable<Batch>, aggregation: Aggregation, task: TaskContext): Iterable<Batch> {
  const isExact = aggregation.feeds.every(({ plain }) => plain.stateTypes.every(isExactState))
  const reservation = new Reservation(task)
  let table = new GroupTable(aggregation)
  let isCold = false
  try {
    for (const batch of inputs) {
      // Cutting the one group of a global aggregate would make its result depend on the budget.
      if (isCold || (!reservation.covers(GROWTH * table.byteSize) && aggregation.keys.length > 0)) {
        yield* table.results()
        table = new GroupTable(aggregation)
      }
      const oldGroups = table.size
      const groups = table.add(batch)
      isCold = isExact && oldGroups >= CACHED_GROUPS && countBelow(groups, oldGroups) < COLD_SHARE * batch.length
    }
    yield* table.results()
  } finally {
    reservation.release()
  }
}

/** Sketches and lists of rows may also depend on where their input was cut. */
function isExactState(type: DataType): boolean {
  return !isFloating(type) && !isNested(type) && type.kind !== 'binary'
}

function countBelow(groups: Int32Array, bound: number): number {
  let count = 0
  for (let row = 0; row < groups.length; row++) count += (groups[row] - bound) >>> 31
  return count
}

interface SpillingJob {
  readonly aggregation: Aggregation
  readonly outputTypes: readonly DataType[]
}

/**
 * When memory runs out the table takes no new group, and the rows of those go to disk. Below the top, inputs end with a
 * row number, and each group's first number follows its keys in the output.
 */
function* aggregateSpilling(
  inputs: Iterable<Batch>,
  job: SpillingJob,
  depth: number,
  task: TaskContext,
): Iterable<Batch> {
  const { aggregation, outputTypes } = job
  const keyCount = aggregation.keys.length
  const reservation = new Reservation(task)
  let table = new GroupTable(aggregation, depth > 0)
  let isFull = false
  function* rejected(): Iterable<Batch> {
    for (const batch of inputs) {
      isFull ||= !reservation.covers(GROWTH * table.byteSize) && keyCount > 0 && depth < MAX_SPLIT_DEPTH
      if (isFull) yield table.addToExisting(batch)
      else table.add(batch)
    }
  }
  let parts: Iterable<Batch>[]
  try {
    parts = splitByKey(
      depth === 0 ? numbered(rejected()) : rejected(),
      (b) => b.columns.slice(0, keyCount),
      depth,
      task,
    )
    yield* table.results()
  } finally {
    reservation.release()
  }
  if (!isFull) return
  // Lets go of the groups that are done.
  table = new GroupTable(aggregation)
  const outputs = parts.map((part) => aggregateSpilling(part, job, depth + 1, task))
  const merged = inRowOrder(outputs, outputTypes.toSpliced(keyCount, 0, ROW_NUMBER_TYPE), keyCount, task)
  yield* depth === 0 ? withoutColumn(merged, keyCount) : merged
}
