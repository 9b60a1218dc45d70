/* global data */
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { ArithmeticException, SparkException } from '../../../dist/data/errors/exceptions.js'
import { parseMaster } from '../../../dist/scheduler/master.js'
import { PLACES, useFixtures } from './support.mjs'
import tasks from './tasks.cjs'

const { stage, shuffle, writeStage, readStage, expectedBlocks } = tasks

describe('master URLs', () => {
  it('gives the slots and the failures allowed', () => {
    assert.deepEqual(parseMaster('local'), { slots: 1, maxFailures: undefined })
    assert.deepEqual(parseMaster('local[12]'), { slots: 12, maxFailures: undefined })
    assert.deepEqual(parseMaster('local[3, 5]'), { slots: 3, maxFailures: 5 })
    assert.equal(parseMaster('local[*,2]').slots, parseMaster('local[*]').slots)
  })

  it('refuses anything else', () => {
    for (const url of ['', 'local[]', 'local[0]', 'local[-1]', 'local[2', 'Local', 'local[2,]']) {
      assert.throws(() => parseMaster(url), { condition: 'INVALID_MASTER_URL' }, url)
    }
    assert.throws(() => parseMaster('yarn'), { condition: 'NOT_IMPLEMENTED' })
  })
})

for (const [place, settings] of PLACES) {
  describe(`stages on ${place}`, () => {
    const fixtures = useFixtures()

    it('gives results in the order of the tasks', () => {
      const { run } = fixtures.open(settings)
      const inputs = Array.from({ length: 200 }, (_, at) => at * 3)
      const results = run(stage(inputs, (input, { partition }) => input + partition + data, { data: 1 }))
      assert.deepEqual(
        results,
        inputs.map((_, at) => at * 4 + 1),
      )
      assert.deepEqual(run(stage(0, () => 1)), [])
    })

    it('delivers bulky inputs whole', () => {
      const inputs = [new Float64Array(5000).fill(2), 'é'.repeat(20000), new Map([[1n, Array(5000).fill(null)]]), 1]
      inputs.push({ shared: new Uint8Array(new SharedArrayBuffer(20000)) })
      assert.deepEqual(fixtures.open(settings).run(stage(inputs, (input) => input)), inputs)
    })

    it('moves blocks of any size, in order, whether or not they fit in memory', () => {
      const { run } = fixtures.open({
        ...settings,
        'spark.executor.memory': '2m',
        'spark.local.dir': fixtures.folder(),
      })
      const count = fc.integer({ min: 1, max: 6 })
      const property = fc.property(
        count,
        count,
        fc.constantFrom(1, 7, 1000, 8192, 20000),
        (writers, targets, words) => {
          assert.deepEqual(run(shuffle(writers, targets, words)), expectedBlocks(writers, targets))
        },
      )
      fc.assert(property, { seed: 1, numRuns: 30 })
    })

    it('reads a range of writers, and keeps a cache from job to job', () => {
      const { run } = fixtures.open(settings)
      const set = run(
        (function* () {
          return (yield writeStage(4, 2, 3, 'cache')).written
        })(),
      )
      assert.deepEqual({ ...set, id: 0 }, { id: 0, bytes: [192, 192], rows: [24, 24], numWriters: 4 })
      run(shuffle(3, 3, 5000))
      assert.deepEqual(run(readStage(set, [1, 3])), [
        [1001, 1002, 2001, 2002],
        [1011, 1012, 2011, 2012],
      ])
    })

    it("keeps a throw's class and fields, and adds the partition and both stacks", () => {
      const failing = stage(4, function usersFunction(_, { partition }) {
        if (partition === 2) throw Object.assign(new RangeError('boom', { cause: new TypeError('why') }), { code: 7 })
      })
      const { run, lastJob } = fixtures.open(settings)
      assert.throws(
        function usersCallSite() {
          run(failing)
        },
        (error) => {
          assert.ok(error instanceof RangeError && error.cause instanceof TypeError)
          assert.deepEqual([error.code, error.partition], [7, 2])
          assert.match(error.message, /^boom\n.*partition 2 /)
          assert.match(error.stack, /^RangeError: boom[^]*usersFunction[^]*usersCallSite/)
          return true
        },
      )
      assert.equal(lastJob().status, 'failed')
      assert.deepEqual(run(stage(2, () => 'fine')), ['fine', 'fine'])
    })

    it("keeps the condition and parameters of Spark's errors, also without blocking", async function usersCallSite() {
      const failing = stage(1, () => {
        const { ArithmeticException } = require('../../../dist/data/errors/exceptions.js')
        throw new ArithmeticException('DIVIDE_BY_ZERO', 'No.', { parameters: { a: 'b' } })
      })
      const error = await fixtures
        .open(settings)
        .runAsync(failing)
        .catch((thrown) => thrown)
      assert.ok(error instanceof ArithmeticException)
      assert.deepEqual([error.getCondition(), error.getMessageParameters()], ['DIVIDE_BY_ZERO', { a: 'b' }])
      assert.match(error.stack, /usersCallSite/)
    })

    it('wraps a thrown value that is no error', () => {
      assert.throws(
        () =>
          fixtures.open(settings).run(
            stage(1, () => {
              throw 'just text'
            }),
          ),
        (error) => error instanceof SparkException && error.cause === 'just text' && /just text/.test(error.message),
      )
    })

    it("throws a stage's failure into its job, which may go on", () => {
      function* job() {
        try {
          yield stage(1, () => null.field)
        } catch (error) {
          return [error.name, ...(yield stage(1, () => 'recovered')).results]
        }
      }
      assert.deepEqual(fixtures.open(settings).run(job()), ['TypeError', 'recovered'])
    })

    it('runs a job from inside a job, and from inside a pinned task', () => {
      const { run, scheduler } = fixtures.open(settings)
      function* outer() {
        const { written } = yield writeStage(2, 2, 4)
        const inner = run(shuffle(3, 1, 4))
        const pinned = { data: () => run(readStage(written)), pinnedBecause: 'it holds a socket' }
        return [inner, (yield stage(1, () => data(), pinned)).results[0]]
      }
      assert.deepEqual(run(outer()), [expectedBlocks(3, 1), expectedBlocks(2, 2)])
      assert.equal(scheduler.jobs[0].stages[1].callingThreadReason, 'it holds a socket')
    })

    it('runs non-blocking jobs side by side, and a blocking one among them', async () => {
      const { run, runAsync } = fixtures.open(settings)
      const sizes = [1, 2, 3, 4, 5, 6]
      const pending = Promise.all(sizes.map((size) => runAsync(shuffle(size, 7 - size, 3000))))
      assert.deepEqual(run(shuffle(2, 2, 9)), expectedBlocks(2, 2))
      assert.deepEqual(
        await pending,
        sizes.map((size) => expectedBlocks(size, 7 - size)),
      )
    })

    it('records what each task did', () => {
      const { run, scheduler, lastJob } = fixtures.open(settings)
      scheduler.setLocalProperty('spark.job.description', 'a shuffle')
      run(shuffle(2, 3, 5, () => scheduler.note('coalesced')))
      const { stages, notes, description, status } = lastJob()
      const [map, reduce] = stages
      assert.deepEqual(
        [status, description, notes, reduce.parents],
        ['succeeded', 'a shuffle', ['coalesced'], [map.id]],
      )
      assert.deepEqual(
        map.tasks.map((task) => [task.shuffleWriteRows, task.shuffleWriteBytes]),
        Array(2).fill([30, 240]),
      )
      assert.deepEqual(
        reduce.tasks.map((task) => [task.shuffleReadRows, task.shuffleReadBytes]),
        Array(3).fill([20, 160]),
      )
      assert.deepEqual(map.output.rows, [20, 20, 20])
      assert.deepEqual(map.output.flow.links.at(-1), { source: 1, target: 2, rows: 10, bytes: 80 })
      assert.ok(map.tasks.every((task) => (task.thread === 0) === (settings === tasks.INLINE)))
      assert.ok(
        map.tasks.every((task) => task.startTime >= map.startTime - 1 && task.startTime <= reduce.startTime + 1),
      )
      run(stage(1, (_, context) => [2, 3].forEach((rows) => context.count('inputRows', rows))))
      assert.deepEqual(lastJob().stages[0].tasks[0].counters, { inputRows: 5 })
    })
  })
}

describe('metrics', () => {
  const fixtures = useFixtures()

  it('folds the flow of a wide shuffle into bands', () => {
    const { run, lastJob } = fixtures.open(tasks.INLINE)
    run(shuffle(40, 100, 1))
    const { sourcesPerBand, targetsPerBand, links } = lastJob().stages[0].output.flow
    assert.deepEqual([sourcesPerBand, targetsPerBand, links.length], [2, 4, 20 * 25])
    assert.ok(links.every((link) => link.rows === 16))
  })

  it('keeps a bounded history', () => {
    const { run, scheduler } = fixtures.open({ 'spark.ui.retainedJobs': '3', 'spark.ui.retainedTasks': '10' })
    const ids = () => scheduler.jobs.map((job) => job.id)
    for (let job = 0; job < 5; job++) run(stage(1, () => 1))
    assert.deepEqual(ids(), [2, 3, 4])
    run(stage(50, () => 1))
    assert.deepEqual(ids(), [5])
  })
})
