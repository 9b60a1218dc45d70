import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

const MODULE = fileURLToPath(new URL('../../../dist/scheduler/tasks/garbage.js', import.meta.url))

/** In a process of its own, since V8's flags and counters are the process's. */
function resultOf(body) {
  const program = `const garbage = require(process.argv[1]), v8 = require('node:v8')
    const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms)
    console.log(JSON.stringify((${body})()))`
  return JSON.parse(execFileSync(process.execPath, ['-e', program, MODULE], { encoding: 'utf8' }))
}

describe("a worker's garbage", () => {
  it('is collected under a small budget, and the collector is hidden again', () => {
    const [isCollected, exposed] = resultOf(`() => {
      const watch = new garbage.GarbageWatch(2 ** 20)
      const profiler = new v8.GCProfiler()
      pause(2), watch.check()
      new ArrayBuffer(2 ** 21)
      profiler.start()
      pause(2), watch.check()
      return [profiler.stop().statistics.length > 0, require('node:vm').runInNewContext('typeof gc')]
    }`)
    assert.deepEqual([isCollected, exposed], [true, 'undefined'])
  })

  it("is paced by a flag that is put back, as V8's digest of its flags shows", () => {
    const [before, during, after] = resultOf(`() => {
      const pace = new garbage.GarbagePace()
      const before = v8.cachedDataVersionTag()
      pause(15), pace.check()
      const during = v8.cachedDataVersionTag()
      pace.rest()
      return [before, during, v8.cachedDataVersionTag()]
    }`)
    assert.notEqual(during, before)
    assert.equal(after, before)
  })
})
