import type { Batch } from '../../data/vectors/vector'
import { cheapToTake, concatBatches, rowIndices, sizeOfBatch } from '../../data/vectors/vector-kernels'
import type { NestedLoopJoin } from '../../plan/physical'
import { slicesOf, typesOf } from '../batches'
import type { Operator, StageEnvironment } from '../operator'
import { Reservation, SpilledBatches } from '../operator-memory'
import { logicOf, openBroadcastJoin } from './broadcast-join'
import type { BuildSide } from './join-table'
import { Joiner } from './joiner'

export function openNestedLoopJoin(plan: NestedLoopJoin, env: StageEnvironment): Operator {
  if (!plan.buildSide) return openCartesianProduct(plan, env)
  return openBroadcastJoin(
    plan,
    (built) => ({ build: underOneKey(built), idsOf: () => (built.length > 0 ? theOneKey : noKey) }),
    env,
  )
}

/** A nested loop is a join in which every row has the same key. */
function underOneKey({ length, columns }: Batch): BuildSide {
  return {
    batch: { length, columns: columns.map(cheapToTake) },
    starts: Int32Array.of(0, length),
    rows: rowIndices(length),
  }
}

function theOneKey(batch: Batch): Int32Array {
  return new Int32Array(batch.length)
}

function noKey(batch: Batch): Int32Array {
  return theOneKey(batch).fill(-1)
}

/** Partition `p` pairs left partition `p / n` with right partition `p % n`, where the right has `n`. */
function openCartesianProduct(plan: NestedLoopJoin, env: StageEnvironment): Operator {
  const [readLeft, readRight, logic] = [env.open(plan.left), env.open(plan.right), logicOf(plan, env)]
  const types = typesOf(plan.right.output)
  return function* (partition, task) {
    const reservation = new Reservation(task)
    try {
      const held: Batch[] = []
      let overflow: SpilledBatches | undefined
      let bytes = 0
      for (const batch of readRight(partition % plan.right.numPartitions, task)) {
        if (!overflow && (reservation.covers((bytes += sizeOfBatch(batch))) || held.length === 0)) held.push(batch)
        else (overflow ??= new SpilledBatches(types, task)).add(batch)
      }
      if (held.length === 0) return
      const [joiner, build] = [new Joiner(logic, partition, task), underOneKey(concatBatches(types, held.splice(0)))]
      for (const batch of readLeft(Math.floor(partition / plan.right.numPartitions), task)) {
        // Each left row meets all of the right before the next, so what is on disk is read once a row.
        for (const rows of overflow ? slicesOf(batch, 0, batch.length, 1) : [batch]) {
          yield* joiner.join(rows, theOneKey(rows), build)
          for (const block of overflow ?? []) yield* joiner.join(rows, theOneKey(rows), underOneKey(block))
        }
      }
    } finally {
      reservation.release()
    }
  }
}
