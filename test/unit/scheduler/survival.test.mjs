/* global data */
import assert from 'node:assert/strict'
import { mkdirSync, readdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PLACES, filesIn, program, runNode, runProcess, useFixtures } from './support.mjs'
import tasks from './tasks.cjs'

const { POOL, stage, shuffle, writeStage, readStage, expectedBlocks } = tasks
const total = (stageMetrics, metric) => stageMetrics.tasks.reduce((sum, task) => sum + task[metric], 0)
const posixOnly = process.platform === 'win32' ? it.skip : it

function* written(one) {
  return (yield one).written
}

for (const [place, placement] of PLACES) {
  describe(`survival on ${place}`, () => {
    const fixtures = useFixtures()
    const openSmall = (memory = '1m', folder = fixtures.folder()) => ({
      folder,
      ...fixtures.open({ ...placement, 'spark.executor.memory': memory, 'spark.local.dir': folder }),
    })

    it('spills the blocks that exceed the budget, and removes them with the job', () => {
      const { run, lastJob, folder } = openSmall()
      const results = run(shuffle(4, 5, 16384, () => assert.ok(filesIn(folder).length > 0)))
      assert.deepEqual(results, expectedBlocks(4, 5))
      const [map] = lastJob().stages
      assert.ok(total(map, 'shuffleWriteBytes') - total(map, 'spillBytes') <= 2 ** 19)
      assert.deepEqual(readdirSync(folder), [])
    })

    it('spreads files over several folders', () => {
      const folders = [fixtures.folder(), fixtures.folder()]
      const { run } = openSmall('64k', folders.join())
      run(
        shuffle(4, 1, 10, () =>
          assert.deepEqual(
            folders.map((folder) => filesIn(folder).length),
            [2, 2],
          ),
        ),
      )
    })

    it("uses a finished job's memory again", () => {
      const { run, scheduler } = openSmall()
      for (let job = 0; job < 30; job++) run(shuffle(2, 2, 3000))
      assert.ok(scheduler.jobs.every((job) => total(job.stages[0], 'spillBytes') === 0))
    })

    it('grants operators only what blocks leave of the budget, and takes it back', () => {
      const { run } = openSmall()
      const grab = stage(1, (_, context) => {
        let granted = 0
        while (context.reserve(65536)) granted += 65536
        context.release(65536)
        return [granted, context.reserve(65536)]
      })
      assert.deepEqual([run(grab), run(grab)], Array(2).fill([[2 ** 20, true]]))
      run(written(writeStage(1, 8, 8192, 'cache')))
      assert.deepEqual(run(grab), [[2 ** 19, true]])
    })

    it('gives tasks scratch files that end with them', () => {
      const { run, lastJob, folder } = openSmall()
      const task = (_, context) => {
        const file = context.createSpillFile()
        for (const block of [[1, 2, 3], [], [4]]) file.append(new Uint8Array(block))
        return [...file.read(), ...file.read()].map((block) => block.join(''))
      }
      assert.deepEqual(run(stage(1, task)), [['123', '', '4', '123', '', '4']])
      assert.deepEqual([total(lastJob().stages[0], 'spillBytes'), readdirSync(folder)], [4, []])
    })

    it('recomputes just the tasks whose files were removed or cut short', () => {
      const { run, lastJob, folder } = openSmall('64k')
      const damage = () => {
        const [first, second] = filesIn(folder)
        rmSync(first)
        truncateSync(second, 100)
      }
      assert.deepEqual(run(shuffle(4, 3, 50, damage)), expectedBlocks(4, 3))
      const [map, , again] = lastJob().stages
      assert.deepEqual([again.recomputes, again.numTasks, readdirSync(folder)], [map.id, 2, []])
    })

    it('recomputes a cache through a shuffle that has been freed', () => {
      const { run, scheduler, folder } = openSmall('64k')
      function* cacheOfShuffle() {
        const set = yield* written(writeStage(3, 2, 10))
        const copy = (_, context) => {
          for (const block of context.read(data, context.partition)) {
            context.write(context.partition, block.length, 1, (target) => target.set(block))
          }
        }
        return yield* written(
          stage(2, copy, { data: set, reads: [set], writes: { numPartitions: 2, purpose: 'cache' } }),
        )
      }
      const cache = run(cacheOfShuffle())
      rmSync(folder, { recursive: true })
      assert.deepEqual(run(readStage(cache)), expectedBlocks(3, 2))
      assert.equal(filesIn(folder).length, 2)
      scheduler.release(cache)
      assert.deepEqual(readdirSync(folder), [])
      assert.deepEqual(run(readStage(cache)), expectedBlocks(3, 2))
      assert.deepEqual(readdirSync(folder), [])
    })

    it('keeps a shuffle past its job when asked to', () => {
      const { run, lastJob } = openSmall()
      const set = run(written({ ...writeStage(2, 2, 1), writes: { numPartitions: 2, purpose: 'shuffle', keep: true } }))
      assert.deepEqual([run(readStage(set)), lastJob().stages.length], [expectedBlocks(2, 2), 1])
    })

    it('refuses a recomputation that gives other rows', () => {
      const { run, folder } = openSmall('64k')
      const changing = (_, context) => context.write(Atomics.add(data, 0, 1) % 2, 8, 1, () => {})
      function* job() {
        const options = {
          data: new Int32Array(new SharedArrayBuffer(4)),
          writes: { numPartitions: 2, purpose: 'shuffle' },
        }
        const set = yield* written(stage(1, changing, options))
        rmSync(filesIn(folder)[0])
        yield readStage(set)
      }
      assert.throws(() => run(job()), { condition: 'INDETERMINATE_STAGE_OUTPUT' })
    })

    it('names a spill folder that cannot be used', () => {
      const file = join(fixtures.folder(), 'a-file')
      writeFileSync(file, '')
      const { run } = openSmall('64k', file)
      assert.throws(() => run(shuffle(2, 2, 10)), { condition: 'LOCAL_DISK_UNUSABLE', message: /a-file/ })
    })

    posixOnly('ends a job that fills the disk, leaves nothing, and goes on', async () => {
      const folder = fixtures.folder()
      const main = ({ open, shuffle }, settings) => {
        const { run } = open(settings)
        try {
          run(shuffle(4, 4, 100_000))
        } catch (error) {
          console.log(error.getCondition(), require('node:fs').readdirSync(settings['spark.local.dir']).length)
        }
        console.log(run(shuffle(1, 1, 10)).join())
      }
      const source = program(main, { ...placement, 'spark.executor.memory': '64k', 'spark.local.dir': folder })
      const { stdout } = await runProcess('sh', [
        '-c',
        'ulimit -f 100; exec "$0" --eval "$1"',
        process.execPath,
        source,
      ])
      assert.equal(stdout, 'LOCAL_DISK_FULL 0\n1,2\n')
    })

    it('retries a throw only when asked to, and keeps only the last attempt', () => {
      const flaky = (_, { write, partition, attempt }) => {
        write(0, 8, 1, (block) => new Float64Array(block.buffer, block.byteOffset, 1).fill(attempt))
        if (partition === 1 && attempt < 2) throw new Error('not yet')
      }
      function* job() {
        const set = yield* written(stage(3, flaky, { writes: { numPartitions: 1, purpose: 'shuffle' } }))
        return (yield readStage(set)).results
      }
      assert.throws(() => fixtures.open(placement).run(job()), /not yet/)
      assert.throws(() => fixtures.open(placement, 'local[2,2]').run(job()), /after 2 attempts/)
      const { run, lastJob } = fixtures.open({ ...placement, 'spark.task.maxFailures': '3' })
      assert.deepEqual(run(job()), [[0, 2, 0]])
      assert.equal(lastJob().stages[0].retries, 2)
    })

    it('refuses results past spark.driver.maxResultSize as they arrive', () => {
      const { run, lastJob } = fixtures.open({ ...placement, 'spark.driver.maxResultSize': '1m' }, 'local[2,4]')
      const refused = { condition: 'MAX_RESULT_SIZE_EXCEEDED' }
      assert.throws(() => run(stage(1000, () => [{ bytes: new Uint8Array(300_000) }])), refused)
      assert.ok(lastJob().stages[0].tasks.length < 10)
      assert.throws(
        () =>
          run(
            stage(1, (_, context) => {
              for (;;) context.growResult(1000)
            }),
          ),
        refused,
      )
      const skewed = () => ['x'.repeat(500_000), ...Array(10_000).fill('y')]
      assert.equal(run(stage(1, skewed))[0].length, 10_001)
    })
  })
}

describe('lost workers', () => {
  const fixtures = useFixtures()

  it('replaces a worker that exits, and counts only the attempt that succeeded', () => {
    const folder = fixtures.folder()
    const { run, lastJob } = fixtures.open({ ...POOL, 'spark.executor.memory': '64k', 'spark.local.dir': folder })
    const dying = (_, { write, partition, attempt, createSpillFile, reserve }) => {
      write(0, 8, 1, (block) => new Float64Array(block.buffer, block.byteOffset, 1).fill(partition))
      createSpillFile().append(new Uint8Array(1))
      if (partition === 3 && attempt === 0) process.exit(reserve(20_000) ? 3 : 4)
    }
    function* job() {
      const set = yield* written(stage(6, dying, { writes: { numPartitions: 1, purpose: 'shuffle' } }))
      return (yield readStage(set)).results
    }
    assert.deepEqual(run(job()), [[0, 1, 2, 3, 4, 5]])
    const failed = lastJob().stages[0].tasks.filter((task) => task.error)
    assert.deepEqual(
      failed.map((task) => [task.partition, /exited with code 3/.test(task.error)]),
      [[3, true]],
    )
    assert.deepEqual(readdirSync(folder), [])
    assert.deepEqual(run(stage(1, (_, context) => context.reserve(60_000))), [true])
  })

  it('gives up on a task that always kills its worker', () => {
    const { run } = fixtures.open(POOL, 'local[1,2]')
    const job = stage(2, (_, { partition }) => partition === 1 && process.exit(1))
    assert.throws(() => run(job), { condition: 'WORKER_LOST', partition: 1, message: /after 2 attempts/ })
    assert.deepEqual(run(stage(2, () => 1)), [1, 1])
  })

  it('replaces a worker that runs out of heap', async () => {
    const { runAsync, lastJob } = fixtures.open({ ...POOL, 'flintframe.scheduler.workerHeapSize': '32m' })
    const hog = (_, { attempt }) => {
      for (let list = null; attempt === 0;) list = { list, filler: Array(100).fill(0) }
      return 'survived'
    }
    assert.deepEqual(await runAsync(stage(1, hog)), ['survived'])
    assert.match(lastJob().stages[0].tasks[0].error, /ran out of heap/)
  })
})

describe('temporary files and memory', () => {
  const fixtures = useFixtures()

  it('takes the budget from spark.driver.memory if there is no other', () => {
    const fits = (settings) => fixtures.open(settings).run(stage(1, (_, context) => context.reserve(2 ** 21)))[0]
    assert.equal(fits({ 'spark.driver.memory': '1m' }), false)
    assert.equal(fits({ 'spark.driver.memory': '1m', 'spark.executor.memory': '4' }), true)
  })

  it("removes a cache's files when the process ends without stop()", async () => {
    const folder = fixtures.folder()
    const { stdout } = await runNode(({ open, writeStage }, folder) => {
      open({ 'spark.executor.memory': '64k', 'spark.local.dir': folder }).run(writeStage(1, 1, 1, 'cache'))
      console.log(String(require('node:fs').readdirSync(folder).length))
    }, folder)
    assert.deepEqual([stdout, readdirSync(folder)], ['1\n', []])
  })

  posixOnly("removes a killed process's files at the next spill, and nothing else", async () => {
    const folder = fixtures.folder()
    const settings = { 'spark.executor.memory': '64k', 'spark.local.dir': folder }
    mkdirSync(join(folder, 'flintframe-spill-notes'))
    await runNode(
      ({ open, shuffle }, settings) => open(settings).run(shuffle(1, 1, 1, () => process.kill(process.pid, 'SIGKILL'))),
      settings,
    )
    assert.equal(filesIn(folder).length, 1)
    fixtures.open(settings).run(shuffle(1, 1, 1))
    assert.deepEqual(readdirSync(folder), ['flintframe-spill-notes'])
  })

  it('stays flat over 10,000 jobs', async () => {
    const main = ({ open, shuffle }) => {
      const { run } = open({})
      const heapAfter = (jobs) => {
        for (let job = 0; job < jobs; job++) run(shuffle(2, 2, 100))
        globalThis.gc()
        return process.memoryUsage().heapUsed
      }
      const before = heapAfter(1000)
      console.log(String(heapAfter(10_000) - before))
    }
    const { stdout } = await runNode(main, null, { flags: ['--expose-gc'] })
    assert.ok(parseInt(stdout) < 2 ** 21, `the heap grew by ${stdout}`)
  })
})
