import { bernoulliCellSampler, poissonSampler } from '../../data/random/jvm-random'
import { toLong } from '../../data/values/long'
import { BATCH_ROWS, type Batch } from '../../data/vectors/vector'
import { concatBatches, takeBatch } from '../../data/vectors/vector-kernels'
import { referencesOf } from '../../plan/expression-tree'
import type { ExpandExec, ProjectExec, SampleExec } from '../../plan/physical'
import { streamingUnion } from '../../plan/physical-tree'
import { slicesOf, typesOf } from '../batches'
import { compileProjection } from '../expressions/compile-expressions'
import type { Progress } from '../expressions/loop-builder'
import type { Operator, StageEnvironment } from '../operator'
import { unionParts } from './partition-operators'

export function openProject(plan: ProjectExec, env: StageEnvironment): Operator {
  const exprs = plan.columns.map(({ expr }) => expr)
  // A filter beneath need not copy the columns that only its condition reads.
  const child = plan.child.kind === 'Filter' ? { ...plan.child, output: [...referencesOf(exprs).values()] } : plan.child
  const [input, projection] = [env.open(child), compileProjection(exprs, child.output, env)]
  return (partition, task) => {
    const evaluate = projection(partition)
    return rowByRow(input(partition, task), (batch, progress) => {
      const columns = evaluate(batch, progress)
      return { length: progress.rows, columns }
    })
  }
}

/**
 * Gives the rows before a failing one, and throws only if more are wanted. So, as in Spark, which works a row at a
 * time, a limit that is reached first never meets the error.
 */
export function* rowByRow(input: Iterable<Batch>, step: (batch: Batch, progress: Progress) => Batch): Iterable<Batch> {
  for (const batch of input) {
    const progress: Progress = { rows: batch.length }
    const output = step(batch, progress)
    if (output.length > 0) yield output
    if (progress.failure) throw progress.failure.error
  }
}

/** Each input row gives its projections one after another. */
export function openExpand({ child, projections, output }: ExpandExec, env: StageEnvironment): Operator {
  const input = env.open(child)
  const compiled = projections.map((exprs) => compileProjection(exprs, child.output, env))
  const [types, ways] = [typesOf(output), projections.length]
  return function* (partition, task) {
    const evaluators = compiled.map((projection) => projection(partition))
    for (const whole of input(partition, task)) {
      for (const batch of slicesOf(whole, 0, whole.length, Math.ceil(BATCH_ROWS / ways))) {
        const { length } = batch
        const parts = evaluators.map((evaluate): Batch => ({ length, columns: evaluate(batch) }))
        const interleaved = new Int32Array(length * ways)
        for (let row = 0, at = 0; row < length; row++)
          for (let way = 0; way < ways; way++) interleaved[at++] = way * length + row
        yield takeBatch(concatBatches(types, parts), interleaved)
      }
    }
  }
}

export function openSample(
  { child, lowerBound, upperBound, withReplacement, seed, seedsByUnionInput }: SampleExec,
  env: StageEnvironment,
): Operator {
  const input = env.open(child)
  const union = seedsByUnionInput ? streamingUnion(child) : undefined
  return function* (partition, task) {
    const index = union ? unionParts(union, partition)[0][1] : partition
    const timesKept = withReplacement
      ? poissonSampler(upperBound - lowerBound, toLong(seed), index)
      : bernoulliCellSampler(lowerBound, upperBound, toLong(seed), index)
    for (const batch of input(partition, task)) {
      const rows: number[] = []
      for (let row = 0; row < batch.length; row++) {
        for (let times = timesKept(); times > 0; times--) rows.push(row)
        if (rows.length >= BATCH_ROWS) yield takeBatch(batch, Int32Array.from(rows.splice(0)))
      }
      if (rows.length > 0) yield takeBatch(batch, Int32Array.from(rows))
    }
  }
}
