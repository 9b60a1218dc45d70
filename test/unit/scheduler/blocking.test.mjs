/* global data */
import assert from 'node:assert/strict'
import { fileURLToPath } from 'node:url'
import { callBlocking } from '../../../dist/threads/blocking-calls.js'
import { runNode, useFixtures } from './support.mjs'
import tasks from './tasks.cjs'

const module = fileURLToPath(new URL('async-service.cjs', import.meta.url))
const call = (name, args = [], options) => callBlocking({ module, name }, args, options)

describe('callBlocking', () => {
  const fixtures = useFixtures()

  it("waits for the answer, and keeps the module's state", () => {
    const first = call('add', [2])
    assert.equal(call('add', [3]), first + 3)
  })

  it('passes errors on', () => {
    assert.throws(
      () => call('fail'),
      (error) => error instanceof TypeError && error.code === 'E42',
    )
    assert.throws(() => call('uncloneable'), /could not be cloned/)
    assert.throws(() => callBlocking({ module: `${module}.missing`, name: 'x' }, []), { code: 'MODULE_NOT_FOUND' })
  })

  it('notices a promise that nothing can settle', () => {
    assert.throws(() => call('never'), /can never finish/)
    assert.equal(call('echo', ['alive', 1]), 'alive')
  })

  it('notices the death of its thread, and starts another', () => {
    assert.throws(() => call('exit'), { condition: 'HELPER_THREAD_LOST', message: /code 9/ })
    assert.throws(() => call('crash'), { condition: 'HELPER_THREAD_LOST', message: /TypeError/ })
    assert.equal(call('add', [1]), 1)
  })

  it('gives up when told to, and does not take the late answer for the next', () => {
    assert.throws(() => call('echo', ['late', 600], { timeoutMs: 10 }), { condition: 'OPERATION_TIMED_OUT' })
    assert.throws(() => call('echo', ['late', 600], { checkCancelled: () => assert.fail('cancelled') }), /cancelled/)
    assert.equal(call('echo', ['mine', 700]), 'mine')
  })

  it('works inside a task on the pool', () => {
    const task = () => require('../../../dist/threads/blocking-calls.js').callBlocking(data, ['from a worker', 1])
    const { run } = fixtures.open(tasks.POOL)
    assert.deepEqual(run(tasks.stage(1, task, { data: { module, name: 'echo' } })), ['from a worker'])
  })

  it('does not keep the process alive', async () => {
    const bridge = fileURLToPath(new URL('../../../dist/threads/blocking-calls.js', import.meta.url))
    const main = (_, { bridge, module }) =>
      console.log(require(bridge).callBlocking({ module, name: 'echo' }, ['bye', 1]))
    const { stdout, code } = await runNode(main, { bridge, module })
    assert.deepEqual([stdout, code], ['bye\n', 0])
  })
})
