// Task code and job builders for the scheduler's tests. Workers and child processes load this file too.
const { threadId } = require('node:worker_threads')
const { Scheduler } = require('../../../dist/scheduler/scheduler.js')

const POOL = { 'flintframe.scheduler.inlineBytes': '-1' }
const INLINE = { 'flintframe.scheduler.inlineBytes': '1p' }

/** The task factory: the payload carries the task's source, which sees `require`, `threadId` and `data`. */
function evaluate({ source, data }) {
  return new Function('require', 'threadId', 'data', `return ${source}`)(require, threadId, data)
}

/** A stage of `inputs` tasks (or one per element) that run `task(input, context)`. */
function stage(inputs, task, { data, ...rest } = {}) {
  const list = Array.isArray(inputs) ? inputs : Array.from({ length: inputs })
  return {
    name: 'test',
    code: { module: __filename, name: 'evaluate' },
    payload: { source: String(task), data },
    tasks: list.map((input, partition) => ({ partition, input })),
    reads: [],
    estimatedBytes: 0,
    ...rest,
  }
}

function* single(one) {
  return (yield one).results
}

/* global data */

/** Each writer sends each partition two blocks of `words` numbers, which all say who wrote them and for whom. */
function writeStage(writers, numPartitions, words, purpose = 'shuffle') {
  const task = (_, context) => {
    for (let serial = 0; serial < 2; serial++) {
      for (let target = 0; target < data.numPartitions; target++) {
        context.write(target, data.words * 8, data.words, (block) => {
          const numbers = new Float64Array(block.buffer, block.byteOffset, data.words)
          if (numbers.some((number) => number !== 0)) throw new Error('the block was not zeroed')
          numbers.fill(context.partition * 1000 + target * 10 + serial + 1)
        })
      }
    }
  }
  return stage(writers, task, { data: { numPartitions, words }, writes: { numPartitions, purpose } })
}

/** Gives the number that fills each block of the partition. */
function readStage(set, writers) {
  const task = (_, context) =>
    Array.from(context.read(data.set, context.partition, data.writers), (block) => {
      const numbers = new Float64Array(block.buffer, block.byteOffset, block.length / 8)
      return numbers.every((number) => number === numbers[0]) ? numbers[0] : NaN
    })
  return stage(set.rows.length, task, { data: { set, writers }, reads: [set] })
}

/** What `readStage` gives for the output of `writeStage`. */
function expectedBlocks(writers, numPartitions) {
  return Array.from({ length: numPartitions }, (_, target) =>
    Array.from({ length: writers * 2 }, (_, at) => (at >> 1) * 1000 + target * 10 + (at % 2) + 1),
  )
}

function* shuffle(writers, numPartitions, words, between = () => {}) {
  const { written } = yield writeStage(writers, numPartitions, words)
  between(written)
  return (yield readStage(written)).results
}

/** A scheduler whose jobs all use `settings`. */
function open(settings, master = 'local[2]') {
  const scheduler = new Scheduler(master, settings)
  const options = { name: 'test', settings }
  const asJob = (work) => (work.tasks ? single(work) : work)
  return {
    scheduler,
    run: (work) => scheduler.run(asJob(work), options),
    runAsync: (work, signal) => scheduler.runAsync(asJob(work), options, signal),
    lastJob: () => scheduler.jobs.at(-1),
  }
}

module.exports = { POOL, INLINE, evaluate, stage, writeStage, readStage, expectedBlocks, shuffle, open }
