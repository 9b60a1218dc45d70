// Each tool rewrites functions and imports in its own way, and closures must reach the pool under all of them.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'

const require = createRequire(import.meta.url)
const root = fileURLToPath(new URL('../../..', import.meta.url))
const job = fileURLToPath(new URL('hosts/job.ts', import.meta.url))
const EXPECTED = {
  joined: [
    ['0', [470, null]],
    ['1', [462, true]],
  ],
  taxed: [1396, 1420],
  reasons: [],
}

const node = (args, input) => execFileSync(process.execPath, args, { cwd: root, input, encoding: 'utf8' })

describe('closures under other tools', function () {
  this.timeout(120_000)
  let folder
  before(() => {
    // Inside the package, where the name `flintframe` resolves.
    mkdirSync(join(root, 'out'), { recursive: true })
    folder = mkdtempSync(join(root, 'out', 'hosts-'))
  })
  after(() => rmSync(folder, { recursive: true }))

  it('tsx', () => assert.deepEqual(JSON.parse(node([require.resolve('tsx/cli'), job])), EXPECTED))

  it('tsc, as CommonJS', () => {
    const options = '--ignoreConfig --strict --skipLibCheck --module node16 --target es2020 --types node'.split(' ')
    node([require.resolve('typescript/bin/tsc'), ...options, '--rootDir', join(job, '..'), '--outDir', folder, job])
    assert.deepEqual(JSON.parse(node([join(folder, 'job.js')])), EXPECTED)
  })

  for (const [format, extension] of [
    ['esm', 'mjs'],
    ['cjs', 'cjs'],
  ]) {
    it(`a minified ${format} bundle`, () => {
      const outfile = join(folder, `bundle.${extension}`)
      buildSync({
        entryPoints: [job],
        outfile,
        format,
        bundle: true,
        minify: true,
        platform: 'node',
        external: ['flintframe'],
      })
      assert.deepEqual(JSON.parse(node([outfile])), EXPECTED)
    })
  }

  it('the REPL', () => {
    const lines = [
      `const sc = new (require(${JSON.stringify(root)}).SparkContext)('local[2]')`,
      'let offset = 1; var scale = 10; assigned = 100',
      'function shift(x) { return x * scale + offset + assigned }',
      'class Box { constructor(x) { this.x = x } }',
      'const boxes = sc.parallelize([1, 2]).map((x) => new Box(path.basename(`a/${shift(x)}`))).collect()',
      "console.log('=>', JSON.stringify([boxes, boxes[0] instanceof Box, sc.jobs[0].stages[0].callingThreadReason]))",
    ]
    const printed = /=> (\[.*)/.exec(node(['--interactive'], `${lines.join('\n')}\n`))
    assert.deepEqual(JSON.parse(printed[1]), [[{ x: '111' }, { x: '121' }], true, null])
  })
})
