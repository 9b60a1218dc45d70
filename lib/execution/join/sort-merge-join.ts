import type { Batch } from '../../data/vectors/vector'
import { concatBatches, rowIndices, sliceBatch, sliceVector } from '../../data/vectors/vector-kernels'
import type { Expr } from '../../plan/expression'
import type { PhysicalPlan, SortMergeJoin } from '../../plan/physical'
import type { TaskContext } from '../../scheduler/job'
import { typesOf } from '../batches'
import { compileProjection } from '../expressions/compile-expressions'
import type { Operator, StageEnvironment } from '../operator'
import { groupStarts, type KeyedBatch, wholeGroups } from '../sort/key-groups'
import { firstWhere, rowComparator } from '../sort/row-comparator'
import { type BuildSide, withoutNullKeys } from './join-table'
import { Joiner, JoinLogic } from './joiner'
import type { Pairs } from './pairs'

type KeyedInput = (partition: number, task: TaskContext) => Iterable<KeyedBatch>

/** Streams the left side (the right, for a right outer join) past the other. The rows of one buffered key are held. */
export function openSortMergeJoin(plan: SortMergeJoin, env: StageEnvironment): Operator {
  const { joinType, condition, output, nullSafe } = plan
  const buildSide = joinType === 'right_outer' ? 'left' : 'right'
  const [streamed, built] = buildSide === 'left' ? [plan.right, plan.left] : [plan.left, plan.right]
  const [streamedKeys, builtKeys] =
    buildSide === 'left' ? [plan.rightKeys, plan.leftKeys] : [plan.leftKeys, plan.rightKeys]
  const logic = new JoinLogic(
    { joinType, condition, output, buildSide, streamed: streamed.output, built: built.output },
    env,
  )
  const readStreamed = openKeyed(streamed, streamedKeys, logic.tracksBuilt, env)
  const readBuilt = openKeyed(built, builtKeys, true, env)
  const nothing = { streamed: noRows(streamed, streamedKeys), built: noRows(built, builtKeys) }
  return function* (partition, task) {
    const joiner = new Joiner(logic, partition, task)
    for (const step of aligned(readStreamed(partition, task), readBuilt(partition, task), nothing, logic)) {
      const starts = groupStarts(step.built.keys, step.built.batch.length)
      const build = { batch: step.built.batch, starts, rows: rowIndices(step.built.batch.length) }
      const ids = withoutNullKeys(matchingGroups(step, starts), step.streamed.keys, nullSafe)
      if (logic.tracksBuilt) yield* fullOuter(joiner, step, ids, build)
      else yield* joiner.join(step.streamed.batch, ids, build)
    }
  }
}

function openKeyed(side: PhysicalPlan, keys: readonly Expr[], keepGroups: boolean, env: StageEnvironment): KeyedInput {
  const [input, projection] = [env.open(side), compileProjection(keys, side.output, env)]
  return function* (partition, task) {
    const evaluate = projection(partition)
    if (keepGroups) yield* wholeGroups(input(partition, task), typesOf(side.output), evaluate, task)
    else for (const batch of input(partition, task)) yield { batch, keys: evaluate(batch) }
  }
}

function noRows(side: PhysicalPlan, keys: readonly Expr[]): KeyedBatch {
  return { batch: concatBatches(typesOf(side.output), []), keys: concatBatches(typesOf(keys), []).columns }
}

/** Streamed rows, and every built row that they can match. */
interface Step {
  readonly streamed: KeyedBatch
  readonly built: KeyedBatch
}

function slice({ batch, keys }: KeyedBatch, start: number, end = batch.length): KeyedBatch {
  return { batch: sliceBatch(batch, start, end), keys: keys.map((key) => sliceVector(key, start, end)) }
}

/** Walks both sides in key order. For a full outer join, every row of either side is in exactly one step. */
function* aligned(
  streamedInput: Iterable<KeyedBatch>,
  builtInput: Iterable<KeyedBatch>,
  nothing: Step,
  { tracksBuilt, needsMatches }: JoinLogic,
): Iterable<Step> {
  const builtRest = builtInput[Symbol.iterator]()
  const nextBuilt = (): KeyedBatch | undefined => builtRest.next().value as KeyedBatch | undefined
  try {
    let built = nextBuilt()
    if (!built && needsMatches) return
    for (let streamed of streamedInput) {
      while (built && streamed.batch.length > 0) {
        const compare = rowComparator(streamed.keys, built.keys)
        const [lastStreamed, lastBuilt] = [streamed.batch.length - 1, built.batch.length - 1]
        const streamedEnd = firstWhere(0, lastStreamed + 1, (row) => compare(row, lastBuilt) > 0)
        const builtEnd = firstWhere(0, lastBuilt + 1, (row) => compare(lastStreamed, row) < 0)
        if (streamedEnd > 0 || tracksBuilt)
          yield { streamed: slice(streamed, 0, streamedEnd), built: slice(built, 0, builtEnd) }
        // Unless the streamed side comes in whole groups, its next batch may go on with its last key.
        const keepFrom = tracksBuilt ? builtEnd : firstWhere(0, builtEnd, (row) => compare(lastStreamed, row) <= 0)
        built = keepFrom > lastBuilt ? nextBuilt() : slice(built, keepFrom)
        streamed = slice(streamed, streamedEnd)
      }
      if (!built && needsMatches) return
      if (streamed.batch.length > 0) yield { streamed, built: nothing.built }
    }
    for (; built && tracksBuilt; built = nextBuilt()) yield { streamed: nothing.streamed, built }
  } finally {
    builtRest.return?.()
  }
}

/** For each streamed row, the run of built rows with its key, or -1. */
function matchingGroups({ streamed, built }: Step, starts: Int32Array): Int32Array {
  const compare = rowComparator(streamed.keys, built.keys)
  const ids = new Int32Array(streamed.batch.length).fill(-1)
  const groups = starts.length - 1
  for (let row = 0, group = 0; row < ids.length && group < groups;) {
    const order = compare(row, starts[group])
    if (order > 0) group++
    else ids[row++] = order === 0 ? group : -1
  }
  return ids
}

/** Unmatched right rows take their places in key order, each after the left rows with its key. */
function* fullOuter(joiner: Joiner, { streamed, built }: Step, ids: Int32Array, build: BuildSide): Iterable<Batch> {
  const matched = new Uint8Array(built.batch.length)
  const compare = rowComparator(streamed.keys, built.keys)
  let next = 0
  /** Adds the unmatched right rows that come before left row `row`: all their possible matches have been tried. */
  const addUnmatched = (row: number, left: number[], right: number[]): void => {
    for (; next < matched.length && (row === ids.length || compare(row, next) > 0); next++) {
      if (matched[next] === 1) continue
      left.push(-1)
      right.push(next)
    }
  }
  const interleave = (pairs: Pairs): Pairs => {
    const [left, right]: number[][] = [[], []]
    pairs.streamed.forEach((row, i) => {
      addUnmatched(row, left, right)
      if (row === ids.length) return
      left.push(row)
      right.push(pairs.built[i])
    })
    return { streamed: Int32Array.from(left), built: Int32Array.from(right) }
  }
  for (const pairs of joiner.pairsOf(streamed.batch, ids, build, matched)) {
    yield joiner.output(streamed.batch, built.batch, interleave(pairs))
  }
  const last = interleave({ streamed: Int32Array.of(ids.length), built: Int32Array.of(-1) })
  if (last.built.length > 0) yield joiner.output(streamed.batch, built.batch, last)
}
