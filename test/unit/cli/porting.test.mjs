import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const main = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url))

describe('flintframe port, run and verify', () => {
  let cwd
  before(() => (cwd = mkdtempSync(join(tmpdir(), 'flintframe-cli-'))))
  after(() => rmSync(cwd, { recursive: true }))

  function flintframe(args, program) {
    if (program) writeFileSync(join(cwd, 'job.py'), program)
    return spawnSync(process.execPath, [main, ...args], { cwd, input: program, encoding: 'utf8' })
  }

  it('has a version, help, and status 2 for a wrong command line', () => {
    assert.match(flintframe(['--version']).stdout, /^\d+\.\d+\.\d+/)
    assert.match(flintframe(['--help']).stdout, /port[^]*run[^]*verify/)
    assert.deepEqual(
      [['nope'], ['port', '--nope'], ['run']].map((args) => flintframe(args).status),
      [2, 2, 2],
    )
  })

  it('ports standard input', () => {
    const { stdout, status } = flintframe(['port'], 'x = 1')
    assert.deepEqual([stdout, status], ['const x = 1\n', 0])
  })

  it('writes what it can, lists the rest, and runs none of it', () => {
    const { stderr, status } = flintframe(
      ['port', 'job.py', '-o', 'job.ts'],
      'print("hi")\nimport numpy\nnumpy.ones(1)',
    )
    assert.equal(status, 1)
    assert.match(stderr, /^job\.py:3: not ported: numpy/)
    assert.match(readFileSync(join(cwd, 'job.ts'), 'utf8'), /console\.log\('hi'\)/)
    const run = flintframe(['run', 'job.py'])
    assert.deepEqual([run.stdout, run.status], ['', 1])
  })

  it('does not overwrite the Python', () => {
    assert.equal(flintframe(['port', 'job.py', '-o', './job.py'], 'x = 1').status, 2)
    assert.equal(readFileSync(join(cwd, 'job.py'), 'utf8'), 'x = 1')
  })

  it('passes on arguments and the exit status', () => {
    const { stdout, status } = flintframe(
      ['run', 'job.py', '--flag', '3'],
      'import sys\nprint(sys.argv)\nsys.exit(int(sys.argv[2]))',
    )
    assert.deepEqual([stdout, status], ["['job.py', '--flag', '3']\n", 3])
  })

  it("gives the Python's lines for an error", () => {
    const { stderr, status } = flintframe(
      ['run', 'job.py'],
      'def f(df):\n\n    return df.select("nope")\n\nf(spark.range(1))',
    )
    assert.equal(status, 1)
    assert.match(stderr, /^AnalysisException: .*UNRESOLVED_COLUMN[^]*at job\.py:3\n +at job\.py:5/)
  })

  it("ends with status 2 on arguments that the program's parser refuses", () => {
    const program =
      'import argparse\np = argparse.ArgumentParser()\np.add_argument("--n", type=int, required=True)\nprint(p.parse_args().n)'
    const refusals = [
      [[], /required: --n/],
      [['--n', 'x'], /invalid int value: 'x'/],
      [['--n=1', 'more'], /unrecognized arguments: more/],
    ]
    for (const [args, message] of refusals) {
      const { stderr, status } = flintframe(['run', 'job.py', ...args], program)
      assert.equal(status, 2)
      assert.match(stderr, message)
    }
  })

  it('names a missing file and a missing Python', () => {
    assert.match(flintframe(['run', 'gone.py']).stderr, /gone\.py cannot be read/)
    assert.match(
      flintframe(['verify', '--python', './no-python', 'job.py'], 'x = 1').stderr,
      /no-python could not be run/,
    )
  })
})
