import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { codeOf, errorCode, host, loadCode } from '../../../dist/host/index.js'

describe("Node's host", () => {
  let folder
  before(() => (folder = mkdtempSync(join(tmpdir(), 'flintframe-host-'))))
  after(() => rmSync(folder, { recursive: true }))

  it('loads no part that a small query does not use', () => {
    const program = `require('./dist/index.js').SparkSession.builder.getOrCreate().range(5).count()
      console.log(process.moduleLoadList.filter((name) => /^NativeModule (zlib|crypto|inspector|child_process)$/.test(name)).join())`
    const file = join(folder, 'small.cjs')
    host.files.write(file, program.replace('./', `${process.cwd().replaceAll('\\', '/')}/`))
    assert.equal(execFileSync(process.execPath, [file], { encoding: 'utf8' }), '\n')
  })

  it('reads a range up to the end of a file that only its owner can open', () => {
    const path = join(folder, 'private')
    const file = host.files.open(path, 'private')
    file.write(Uint8Array.of(1, 2, 3))
    file.write(Uint8Array.of(9), 1)
    const target = new Uint8Array(4)
    assert.equal(file.read(target, 1), 2)
    file.close()
    assert.deepEqual([...target], [9, 3, 0, 0])
    if (!host.system.isWindows) assert.equal(statSync(path).mode & 0o077, 0)
    assert.throws(
      () => host.files.open(path, 'private'),
      (error) => errorCode(error) === 'EEXIST',
    )
    assert.equal(host.files.info(join(path, 'inside a file')), undefined)
  })

  it('stops inflating at a limit', () => {
    const packed = host.compression.gzip(new Uint8Array(1000))
    assert.equal(host.compression.gunzip(packed, { maxBytes: 1000, expectedBytes: 2 ** 40 }).length, 1000)
    assert.throws(() => host.compression.gunzip(packed, { maxBytes: 999 }), RangeError)
  })

  it('finds code by its name, and says which name it lacks', () => {
    assert.equal(loadCode(codeOf('rdd-tasks', 'rddTasks')).name, 'rddTasks')
    assert.throws(() => loadCode(codeOf('rdd-tasks', 'missing')), /rdd-tasks exports no function named missing/)
  })
})
