// The examples that come with PySpark, unedited, on both engines.
import assert from 'node:assert/strict'
import { execFileSync, spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { port } from 'flintframe/port'
import { SPARK_ENVIRONMENT, sparkPython } from '../../scripts/python.mjs'
import { typeErrorsOf } from '../unit/port/type-check.mjs'

const main = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))

const FILES = {
  'words.txt': 'to be or not to be\nthat is it\n',
  'numbers.txt': '5 3 9\n1 3\n',
  'links.txt': '1 2\n1 3\n2 1\n3 1\n4 1\n3 4\n',
  'examples/src/main/resources/people.json': '{"name":"Ida"}\n{"name":"Jo","age":41}\n{"name":"Kit","age":16}\n',
  'examples/src/main/resources/people.txt': 'Ida, 52\nJo, 41\nKit, 16\n',
  'engine.py': 'import sys\nprint("same")\nprint("python" in sys.executable.split("/")[-1])\n',
}

const VERIFIED = {
  wordcount: ['words.txt'],
  sort: ['numbers.txt'],
  pagerank: ['links.txt', '3'],
  transitive_closure: [],
  'sql/basic': [],
}

describe("PySpark's bundled examples", function () {
  this.timeout(600_000)
  let [cwd, folder] = []
  const pathOf = (name) => join(folder, `${name}.py`)
  // Without a default, transitive_closure doubles its partitions every round, to more than Spark gets through in minutes.
  // It runs here with all 65,534 of them.
  const PYSPARK_SUBMIT_ARGS = '--conf spark.default.parallelism=2 pyspark-shell'
  const env = (path = '') => ({
    ...SPARK_ENVIRONMENT,
    FLINTFRAME_PYTHON: sparkPython(),
    ...(path.endsWith('transitive_closure.py') && { PYSPARK_SUBMIT_ARGS }),
  })
  const flintframe = (...args) =>
    spawnSync(process.execPath, [main, ...args], { cwd, env: env(args[1]), encoding: 'utf8' })

  before(() => {
    const home = execFileSync(sparkPython(), ['-c', 'import pyspark; print(pyspark.__path__[0])'], { encoding: 'utf8' })
    folder = join(home.trim(), 'examples/src/main/python')
    cwd = mkdtempSync(join(tmpdir(), 'flintframe-examples-'))
    mkdirSync(join(cwd, 'examples/src/main/resources'), { recursive: true })
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text)
  })
  after(() => rmSync(cwd, { recursive: true }))

  for (const [name, args] of Object.entries(VERIFIED)) {
    it(`${name} prints the same`, () => {
      const { stdout, stderr, status } = flintframe('verify', pathOf(name), ...args)
      assert.equal(status, 0, stdout + stderr)
      assert.match(stdout, /^The output is the same: [1-9]/)
    })
  }

  it('pi comes near', () => assert.match(flintframe('run', pathOf('pi'), '4').stdout, /^Pi is roughly 3\.1\d{5}\n$/))

  it('pass tsc --strict', () => {
    const ported = [...Object.keys(VERIFIED), 'pi'].map((name) => [name, port(readFileSync(pathOf(name), 'utf8')).code])
    assert.deepEqual(typeErrorsOf(Object.fromEntries(ported)), [])
  })

  it('verify shows the first difference', () => {
    const { stdout, status } = flintframe('verify', 'engine.py')
    assert.equal(status, 1)
    assert.match(stdout, /line 2:\n +same\nPySpark +True\nflintframe +False\n$/)
  })
})
