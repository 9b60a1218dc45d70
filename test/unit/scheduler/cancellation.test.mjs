/* global data */
import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { runNode, useFixtures } from './support.mjs'
import tasks from './tasks.cjs'

const { POOL, INLINE, stage, writeStage } = tasks

/** A stage whose tasks spill and then never end, and a promise that one has got that far. */
function endless(count = 2) {
  const flag = new Int32Array(new SharedArrayBuffer(4))
  const task = (_, context) => {
    context.createSpillFile().append(new Uint8Array(10))
    for (Atomics.store(data, 0, 1); ;);
  }
  const started = async () => {
    while (Atomics.load(flag, 0) === 0) await sleep(5)
  }
  return { stuck: stage(count, task, { data: flag }), started }
}

describe('cancelling', () => {
  const fixtures = useFixtures()

  it("ends a task stuck in a loop on an AbortSignal, runs the job's clean-up, and leaves no files", async () => {
    const folder = fixtures.folder()
    const { run, runAsync, lastJob } = fixtures.open({
      ...POOL,
      'spark.executor.memory': '64k',
      'spark.local.dir': folder,
    })
    const { stuck, started } = endless()
    const controller = new AbortController()
    let cleanedUp = false
    function* job() {
      try {
        yield writeStage(2, 2, 10)
        yield stuck
      } finally {
        cleanedUp = true
      }
    }
    const pending = runAsync(job(), controller.signal)
    await started()
    controller.abort('enough')
    await assert.rejects(pending, { name: 'AbortError', condition: 'SPARK_JOB_CANCELLED', cause: 'enough' })
    assert.deepEqual([cleanedUp, lastJob().status, readdirSync(folder)], [true, 'cancelled', []])
    assert.deepEqual(run(stage(2, () => 1)), [1, 1])
  })

  it('does not start a job whose signal has fired', async () => {
    const { runAsync, lastJob } = fixtures.open({})
    await assert.rejects(
      runAsync(
        stage(1, () => 1),
        AbortSignal.abort(),
      ),
      { name: 'AbortError' },
    )
    assert.deepEqual(lastJob().stages, [])
  })

  it('stops between tasks on the calling thread', async () => {
    const nap = () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20)
    const pending = fixtures.open(INLINE).runAsync(stage(100_000, nap), AbortSignal.timeout(50))
    await assert.rejects(pending, { name: 'AbortError' })
  })

  it('ends the other tasks when one fails', () => {
    const task = (_, { partition }) => {
      while (partition > 0);
      throw new Error('first')
    }
    assert.throws(() => fixtures.open(POOL).run(stage(4, task)), /first/)
  })

  it('cancels a group or a tag, queued jobs included, and no other job', async () => {
    const { runAsync, scheduler } = fixtures.open({ ...POOL, 'spark.local.dir': fixtures.folder() })
    const { stuck, started } = endless()
    const start = (work, group, tags) => {
      scheduler.setLocalProperty('spark.jobGroup.id', group)
      scheduler.setLocalProperty('spark.job.tags', tags)
      return runAsync(work).catch((error) => error.message)
    }
    const jobs = [
      start(stuck, 'a', null),
      start(stuck, 'b', 'x,y'),
      start(
        stage(1, () => 'spared'),
        'b',
        'x',
      ),
    ]
    await started()
    scheduler.cancelJobs({ tag: 'y' })
    assert.match(await jobs[1], /tag 'y'/)
    scheduler.cancelJobs({ group: 'a' })
    assert.match(await jobs[0], /group 'a'/)
    assert.deepEqual(await jobs[2], ['spared'])
  })

  it('cancels running jobs when the session stops, and refuses new ones', async () => {
    const folder = fixtures.folder()
    const { run, runAsync, scheduler } = fixtures.open({ ...POOL, 'spark.local.dir': folder })
    const { stuck, started } = endless()
    const pending = runAsync(stuck)
    await started()
    scheduler.stop()
    await assert.rejects(pending, /session was stopped/)
    assert.throws(() => run(stage(1, () => 1)), { condition: 'SESSION_STOPPED' })
    assert.deepEqual(readdirSync(folder), [])
  })
})

;(process.platform === 'win32' ? describe.skip : describe)('Ctrl-C', () => {
  const fixtures = useFixtures()
  const interruptWhenStuck = { onOutput: (stdout, child) => stdout.endsWith('stuck\n') && child.kill('SIGINT') }

  const main = async ({ open, stage, writeStage, shuffle }, { settings, mode }) => {
    const session = open(settings)
    const task = (_, context) => {
      context.reserve(60_000)
      context.createSpillFile().append(new Uint8Array(10))
      for (console.log('stuck'); ;);
    }
    function* job() {
      try {
        yield writeStage(2, 2, 10)
        if (mode === 'nested') session.run(stage(1, task))
        else yield stage(1, task)
      } finally {
        console.log('cleaned up')
      }
    }
    try {
      await (mode === 'async' ? session.runAsync(job()) : session.run(job()))
    } catch (error) {
      console.log(error.message, require('node:fs').readdirSync(settings['spark.local.dir']).length)
    }
    const granted = await session.runAsync(stage(1, (_, context) => context.reserve(60_000)))
    console.log(`${session.run(shuffle(1, 1, 1))} ${granted} ${process.listenerCount('SIGINT')}`)
  }

  const cases = [
    ['while blocked on the pool', POOL, 'blocking'],
    ['in a loop on the calling thread', INLINE, 'blocking'],
    ['in a nested job', POOL, 'nested'],
    ['in a non-blocking job', POOL, 'async'],
  ]
  for (const [name, placement, mode] of cases) {
    it(`${name} ends the job, and the session goes on`, async () => {
      const settings = { ...placement, 'spark.executor.memory': '64k', 'spark.local.dir': fixtures.folder() }
      const { stdout, code } = await runNode(main, { settings, mode }, interruptWhenStuck)
      assert.equal(stdout, 'stuck\ncleaned up\n[SPARK_JOB_CANCELLED] The job was cancelled by Ctrl-C. 0\n1,2 true 0\n')
      assert.equal(code, 0)
    })
  }

  it("reaches the program's own listener too", async () => {
    const listening = ({ open, stage, POOL }) => {
      process.on('SIGINT', () => process.exit(42))
      open(POOL).run(
        stage(1, () => {
          for (console.log('stuck'); ;);
        }),
      )
    }
    assert.equal((await runNode(listening, null, interruptWhenStuck)).code, 42)
  })

  it('in the middle of a write leaves the console working', async () => {
    const writing = ({ open, stage, INLINE }) => {
      process.stdout._write = () => {
        delete process.stdout._write
        for (require('node:fs').writeSync(1, 'stuck\n'); ;);
      }
      try {
        open(INLINE).run(stage(1, () => console.log('cut off')))
      } catch {
        console.log('heard')
      }
    }
    assert.equal((await runNode(writing, null, interruptWhenStuck)).stdout, 'stuck\nheard\n')
  })

  it('ends a wait in callBlocking', async () => {
    const waiting = (_, [bridge, module]) => {
      let checks = 0
      const checkCancelled = () => ++checks === 4 && console.log('stuck')
      try {
        require(bridge).callBlocking({ module, name: 'echo' }, [1, 1e9], { checkCancelled })
      } catch (error) {
        console.log(error.getCondition())
      }
    }
    const paths = ['../../../dist/threads/blocking-calls.js', './async-service.cjs'].map((path) =>
      fileURLToPath(new URL(path, import.meta.url)),
    )
    assert.equal((await runNode(waiting, paths, interruptWhenStuck)).stdout, 'stuck\nOPERATION_CANCELED\n')
  })

  it('still ends the process once the jobs are over', async () => {
    const idle = async ({ open, stage, POOL }) => {
      const { run, runAsync } = open(POOL)
      run(stage(1, () => 1))
      await runAsync(stage(1, () => 1))
      for (console.log('stuck'); ;);
    }
    assert.equal((await runNode(idle, null, interruptWhenStuck)).signal, 'SIGINT')
  })
})
