import type { JobMetrics, OutputMetrics, StageMetrics } from '../scheduler/metrics'
import { SKEW_FACTOR, balanceOf } from '../scheduler/partitions/balance'
import { counted, grouped, timesText } from '../scheduler/partitions/wording'
import { finishedTasks, isShuffle, spillOf, sumOf } from './stage-facts'
import { bytesText, durationText } from './units'

export interface Advice {
  readonly topic: string
  readonly finding: string
  readonly remedy: string
}

/** A piece of advice, and the stages that earned the very same words. */
export interface PlacedAdvice extends Advice {
  readonly stages: StageMetrics[]
}

/** `parallelism` is the N of `local[N]`. */
type Rule = (stage: StageMetrics, parallelism: number) => Advice | false

/** Below these, a fault costs too little to mention. */
const MIN_SKEWED_ROWS = 1000
const MIN_EMPTY_PARTITIONS = 8
const MIN_SLOW_MS = 1000
const MANY_PARTITIONS = 100
const SMALL_PARTITION_BYTES = 2 ** 16

/** The reasons for the calling thread that are no fault: see `placeInline`. */
const CHOSEN_BY_SIZE = /^it is (too small|within)/

function onShuffle(rule: (output: OutputMetrics, parallelism: number) => Advice | false): Rule {
  return ({ output }, parallelism) => output !== undefined && isShuffle(output) && rule(output, parallelism)
}

const skew = onShuffle(({ rows, partitioning }) => {
  const { largest, total, skew } = balanceOf(rows)
  const holdsAll = rows.length > 1 && rows[largest] === total
  if (rows[largest] < MIN_SKEWED_ROWS || (skew < SKEW_FACTOR && !holdsAll)) return false
  const share = `${Math.floor((100 * rows[largest]) / total)}% of the rows, ${timesText(skew)} the median`
  const key = partitioning?.columns.length ? `(${partitioning.columns.join(', ')})` : 'the key'
  return {
    topic: 'Skew',
    finding: `Partition ${largest} gets ${holdsAll ? 'every row' : share}, so one task has far more to do than the rest.`,
    remedy: `More partitions will not split one common value of ${key}. Filter that value out, add a random salt to the key, or, in a join, broadcast the other side.`,
  }
})

const tooManyPartitions = onShuffle(({ rows, bytes, partitioning }, parallelism) => {
  if (partitioning?.countFrom === 'adaptive') return false
  const { empty } = balanceOf(rows)
  const average = balanceOf(bytes).total / rows.length
  const remedy =
    partitioning?.countFrom === 'setting'
      ? `Lower spark.sql.shuffle.partitions towards ${parallelism}, or set spark.sql.adaptive.enabled to have partitions merged.`
      : `Ask for fewer partitions, nearer to ${parallelism}.`
  if (empty >= MIN_EMPTY_PARTITIONS && empty > rows.length / 2) {
    const finding = `${grouped(empty)} of ${counted(rows.length, 'partition')} get no rows. On a cluster each still costs a task.`
    return { topic: 'Empty partitions', finding, remedy }
  }
  if (rows.length < Math.max(MANY_PARTITIONS, 4 * parallelism) || average >= SMALL_PARTITION_BYTES) return false
  const finding = `${counted(rows.length, 'partition')} hold ${bytesText(average)} each on average.`
  return { topic: 'Small partitions', finding, remedy }
})

const spill: Rule = (stage) =>
  spillOf(stage) > 0 && {
    topic: 'Spill',
    finding: 'Data did not fit in memory, and was written to disk and read back.',
    remedy: 'Drop rows and columns before the shuffle, use more partitions, or raise spark.executor.memory.',
  }

const retries: Rule = ({ retries, status }) =>
  retries > 0 &&
  status === 'succeeded' && {
    topic: 'Retries',
    finding: `Tasks needed ${counted(retries, 'further attempt')}.`,
    remedy:
      'The result is complete, but the side effects of a failed attempt are not undone. The stage lists the errors.',
  }

const idleThreads: Rule = (stage, parallelism) => {
  const { numTasks, callingThreadReason: reason } = stage
  const busy = sumOf(finishedTasks(stage), ({ durationMs }) => durationMs)
  if (parallelism === 1) return false
  if (numTasks > 1 && reason !== undefined && !CHOSEN_BY_SIZE.test(reason)) {
    const finding = `${counted(numTasks, 'task')} ran one after another on the calling thread, because ${reason}.`
    return { topic: 'One thread', finding, remedy: 'Have each task make for itself what cannot be sent to a worker.' }
  }
  if (numTasks > 1 || busy < MIN_SLOW_MS) return false
  const remedy = 'Look for coalesce(1), a window without partitionBy, or a file that cannot be split, such as gzip.'
  return { topic: 'One thread', finding: `A single task ran for ${durationText(busy)}.`, remedy }
}

/** The most pressing first. */
const RULES: readonly Rule[] = [skew, spill, idleThreads, retries, tooManyPartitions]

export function adviceFor(jobs: readonly JobMetrics[], parallelism: number): PlacedAdvice[] {
  const found = new Map<string, PlacedAdvice>()
  for (const rule of RULES) {
    for (const stage of jobs.flatMap(({ stages }) => stages)) {
      const advice = rule(stage, parallelism)
      if (!advice) continue
      const words = advice.finding + advice.remedy
      if (!found.has(words)) found.set(words, { ...advice, stages: [] })
      found.get(words)!.stages.push(stage)
    }
  }
  return [...found.values()]
}
