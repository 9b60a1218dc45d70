import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { appendFileSync, cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

const PROGRAM = `
const { SparkSession } = require('./dist/index.js')
const count = SparkSession.builder.getOrCreate().range(5).count()
const cached = require('./dist/host/node/code-cache.js').loadedScripts
console.log(JSON.stringify({ count, cached: cached.size > 0, errors: cached.has('data/errors/exceptions.js'), patched: globalThis.patched }))`

describe('the code cache', () => {
  let folder
  const run = () => JSON.parse(execFileSync(process.execPath, ['-e', PROGRAM], { cwd: folder, encoding: 'utf8' }))

  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'flintframe-cache-'))
    cpSync('dist', join(folder, 'dist'), { recursive: true, filter: (path) => !path.endsWith('.d.ts') })
    symlinkSync(resolve('node_modules'), join(folder, 'node_modules'))
  })
  after(() => rmSync(folder, { recursive: true }))

  it('serves a package that has been moved', () => {
    assert.deepEqual(run(), { count: 5, cached: true, errors: true })
  })

  it("serves a worker's modules too", () => {
    const program = `require('./dist/host/node/pool-thread.js')
      console.log(require('./dist/host/node/code-cache.js').loadedScripts.has('scheduler/tasks/task-runner.js'))`
    assert.equal(execFileSync(process.execPath, ['-e', program], { cwd: folder, encoding: 'utf8' }), 'true\n')
  })

  it('leaves to Node a module that has changed since the build', () => {
    appendFileSync(join(folder, 'dist/data/errors/exceptions.js'), '\nglobalThis.patched = true')
    assert.deepEqual(run(), { count: 5, cached: true, errors: false, patched: true })
  })

  it('is not needed', () => {
    writeFileSync(join(folder, 'dist/code-cache.bin'), 'damaged')
    assert.deepEqual(run(), { count: 5, cached: false, errors: false, patched: true })
  })
})
