import type { Batch } from '../../data/vectors/vector'
import type { CoalesceExec, LimitExec, TailExec, UnionExec } from '../../plan/physical'
import { limited } from '../batches'
import type { Operator, StageEnvironment } from '../operator'

/** Which children, and which of their partitions, make up one partition of a union. */
export function unionParts({ children, zipped }: UnionExec, partition: number): [child: number, partition: number][] {
  if (zipped)
    return children.flatMap(({ numPartitions }, child) => (partition < numPartitions ? [[child, partition]] : []))
  let child = 0
  for (; partition >= children[child].numPartitions; child++) partition -= children[child].numPartitions
  return [[child, partition]]
}

export function openUnion(plan: UnionExec, env: StageEnvironment): Operator {
  const inputs: Operator[] = []
  return function* (partition, task) {
    for (const [child, part] of unionParts(plan, partition))
      yield* (inputs[child] ??= env.open(plan.children[child]))(part, task)
  }
}

/** The run of the child's partitions that one partition of a coalesce reads, as Spark groups them without locality. */
export function coalescedRange(
  { child, numPartitions }: CoalesceExec,
  partition: number,
): [start: number, end: number] {
  const edge = (index: number): number => Math.floor((index * child.numPartitions) / numPartitions)
  return [edge(partition), edge(partition + 1)]
}

export function openCoalesce(plan: CoalesceExec, env: StageEnvironment): Operator {
  const input = env.open(plan.child)
  return function* (partition, task) {
    const [start, end] = coalescedRange(plan, partition)
    for (let part = start; part < end; part++) yield* input(part, task)
  }
}

export function openLimit({ child, offset, count }: LimitExec, env: StageEnvironment): Operator {
  const input = env.open(child)
  return (partition, task) => limited(input(partition, task), offset, count)
}

export function openTail({ child, count }: TailExec, env: StageEnvironment): Operator {
  const input = env.open(child)
  return function* (partition, task) {
    const held: Batch[] = []
    let rows = 0
    for (const batch of input(partition, task)) {
      held.push(batch)
      rows += batch.length
      while (held.length > 0 && rows - held[0].length >= count) rows -= (held.shift() as Batch).length
    }
    yield* limited(held, Math.max(rows - count, 0), count)
  }
}
