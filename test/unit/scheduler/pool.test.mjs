/* global data, threadId */
import assert from 'node:assert/strict'
import { cpSync, rmSync, symlinkSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { TASKS_PATH, program, runNode, runProcess, useFixtures } from './support.mjs'
import tasks from './tasks.cjs'

const { POOL, stage } = tasks
const fromRoot = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url))

describe('the pool', () => {
  const fixtures = useFixtures()

  it('uses the lesser of N and the cores, all at once', () => {
    const threads = Math.min(3, availableParallelism())
    const meet = () => {
      Atomics.add(data.arrived, 0, 1)
      while (Atomics.load(data.arrived, 0) < data.threads) Atomics.wait(data.arrived, 1, 0, 5)
      return threadId
    }
    const { run, scheduler } = fixtures.open(POOL, 'local[3]')
    const ids = run(stage(20, meet, { data: { arrived: new Int32Array(new SharedArrayBuffer(8)), threads } }))
    assert.deepEqual([new Set(ids).size, ids.includes(0), scheduler.defaultParallelism], [threads, false, 3])
  })

  it('builds a stage once on each thread', () => {
    const counts = fixtures.open(POOL, 'local').run(stage(3, '((calls) => () => ++calls)(0)'))
    assert.deepEqual(counts, [1, 2, 3])
  })

  it("takes large stages and users' functions, and leaves tiny ones to the calling thread", async () => {
    const { run, runAsync, lastJob } = fixtures.open({})
    const onPool = (count, options) => stage(count, () => threadId !== 0, options)
    assert.deepEqual(run(onPool(2)), [false, false])
    assert.match(lastJob().stages[0].callingThreadReason, /too small/)
    assert.deepEqual(run(onPool(2, { estimatedBytes: 1e9 })), [true, true])
    assert.deepEqual(run(onPool(2, { runsUserCode: true })), [true, true])
    assert.deepEqual(run(onPool(1, { runsUserCode: true })), [false])
    assert.deepEqual(await runAsync(onPool(1, { runsUserCode: true })), [true])
  })

  it('takes over a stage that was wrongly thought tiny', () => {
    const slowFirst = (_, { partition }) => {
      if (partition === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300)
      return threadId !== 0
    }
    assert.deepEqual(fixtures.open({}).run(stage(3, slowFirst)), [false, true, true])
  })

  it('leaves a stage that cannot be sent on the calling thread, and says why', () => {
    const { run, lastJob } = fixtures.open(POOL)
    assert.deepEqual(run(stage(2, () => data(), { data: () => 5 })), [5, 5])
    assert.match(lastJob().stages[0].callingThreadReason, /cannot be sent/)
  })

  it('prepares a stage only when it goes to the pool, and then once', () => {
    const prepared = []
    const prepare = (outcome) => () => (prepared.push(outcome), outcome)
    const flaky = (_, { attempt }) => (attempt === 0 ? null.field : data)
    const packed = { payload: { source: String(flaky), data: 'packed' } }
    const withOutcome = (outcome, estimatedBytes) =>
      stage(1, flaky, { data: 'live', prepareForPool: prepare(outcome), estimatedBytes })
    const { run, lastJob } = fixtures.open({}, 'local[2,2]')
    assert.deepEqual([run(withOutcome(packed, 0)), prepared], [['live'], []])
    assert.deepEqual([run(withOutcome(packed, 1e9)), prepared], [['packed'], [packed]])
    assert.deepEqual(run(withOutcome({ pinnedBecause: 'a socket' }, 1e9)), ['live'])
    assert.equal(lastJob().stages[0].callingThreadReason, 'a socket')
  })

  it('refuses a result that cannot be sent', () => {
    const job = stage(3, (_, { partition }) => (partition === 1 ? () => 1 : 1))
    assert.throws(() => fixtures.open(POOL).run(job), { condition: 'RESULT_NOT_SERIALIZABLE', partition: 1 })
  })

  it('leaves the event loop free during a non-blocking job', async () => {
    const gate = new Int32Array(new SharedArrayBuffer(4))
    setTimeout(() => Atomics.store(gate, 0, 1), 20)
    const waitForTimer = () => {
      while (Atomics.load(data, 0) === 0) Atomics.wait(data, 0, 0, 5)
      return 'done'
    }
    const job = stage(1, waitForTimer, { data: gate, estimatedBytes: 1e9 })
    assert.deepEqual(await fixtures.open({}).runAsync(job), ['done'])
  })

  it("passes on tasks' output in order, and a warning once, even if the script exits at once", async () => {
    const { stdout, stderr } = await runNode(({ open, stage, POOL }) => {
      const task = (_, { partition, warn }) => {
        console.log('task', partition)
        process.stdout.write(Buffer.from('bytes\n'))
        console.error('complaint')
        warn('careful')
      }
      console.log('before')
      open(POOL, 'local').run(stage(2, task))
      console.log('after')
      process.exit(0)
    })
    assert.equal(stdout, 'before\ntask 0\nbytes\ntask 1\nbytes\nafter\n')
    assert.equal(stderr, 'complaint\nflintframe warning: careful\ncomplaint\n')
  })

  it('draws progress on a terminal only', async () => {
    const main = ({ open, stage, POOL }, isTTY) => {
      process.stderr.isTTY = isTTY
      process.env.TERM = 'xterm'
      open(POOL).run(stage(1, () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 900)))
    }
    const [terminal, pipe] = await Promise.all([runNode(main, true), runNode(main, false)])
    assert.match(terminal.stderr, /Stage 0 \[\.+\] 0\/1 tasks/)
    assert.ok(terminal.stderr.endsWith('\r\x1b[K'))
    assert.equal(pipe.stderr + pipe.stdout + terminal.stdout, '')
  })

  const main = ({ open, stage, POOL }) => {
    const { run, runAsync } = open(POOL)
    const onWorker = stage(1, () => threadId > 0)
    const first = run(onWorker)
    return runAsync(onWorker).then((second) => console.log(`on workers: ${first} ${second}`))
  }
  const asModule = `import tasks from ${JSON.stringify(TASKS_PATH)}; (${main})(tasks)`
  const launches = {
    '--eval': [['--eval', program(main)]],
    '--input-type': [['--input-type=module'], asModule],
    'V8 and process flags': [['--max-old-space-size=512', '--expose-gc', '--title=x', '--print', program(main)]],
    tsx: [['--import', 'tsx', '--eval', program(main)]],
  }
  for (const [name, [args, input]] of Object.entries(launches)) {
    it(`starts under ${name}, and lets the process end by itself`, async () => {
      const { stdout, code } = await runProcess(process.execPath, args, { input })
      assert.match(stdout, /on workers: true true/)
      assert.equal(code, 0)
    })
  }

  it('starts in the REPL', async () => {
    const blocking = ({ open, stage, POOL }) => `on workers: ${open(POOL).run(stage(1, () => threadId > 0))}`
    const { stdout } = await runProcess(process.execPath, ['--interactive'], { input: `${program(blocking)}\n` })
    assert.match(stdout, /on workers: true/)
  })

  for (const file of ['scheduler/pool/pool-worker.js', 'host/node/pool-coordinator.js']) {
    it(`falls back on the calling thread if ${file} cannot be loaded`, async () => {
      const copy = fixtures.folder()
      for (const part of ['scheduler', 'threads', 'data', 'conf', 'host', 'thread-modules.js']) {
        cpSync(fromRoot(`dist/${part}`), join(copy, 'dist', part), { recursive: true })
      }
      cpSync(TASKS_PATH, join(copy, 'a/b/c/tasks.cjs'))
      symlinkSync(fromRoot('node_modules'), join(copy, 'node_modules'), 'junction')
      rmSync(join(copy, 'dist', file))
      const { stdout, stderr } = await runNode(
        (_, path) => {
          const { open, stage, POOL } = require(path)
          console.log(
            open(POOL)
              .run(stage(2, () => threadId))
              .join(),
          )
        },
        join(copy, 'a/b/c/tasks.cjs'),
      )
      assert.equal(stdout, '0,0\n')
      assert.match(stderr, /Jobs run on the calling thread, because/)
    })
  }
})
