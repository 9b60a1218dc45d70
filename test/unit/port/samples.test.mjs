import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { port } from 'flintframe/port'
import { typeErrorsOf } from './type-check.mjs'

const folder = fileURLToPath(new URL('samples', import.meta.url))
const main = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url))
const samples = readdirSync(folder).filter((name) => name.endsWith('.py'))
const read = (name) => readFileSync(join(folder, name), 'utf8')

describe('ported programs', () => {
  for (const name of samples) {
    it(`${name} prints what it prints on PySpark`, () => {
      const options = { encoding: 'utf8', env: { ...process.env, TZ: 'UTC' } }
      const { stdout, stderr, status } = spawnSync(
        process.execPath,
        [main, 'run', join(folder, name), 'an argument'],
        options,
      )
      assert.equal(status, 0, stderr)
      assert.equal(stdout, read(name.replace(/\.py$/, '.txt')))
    })

    it(`${name} keeps its comments`, () => {
      const { code } = port(read(name))
      for (const [, comment] of read(name).matchAll(/(?:^| )#( .*)/gm))
        assert.ok(code.includes(`//${comment}`), comment)
    })
  }

  it('pass tsc --strict, with no unused import', () => {
    assert.deepEqual(typeErrorsOf(Object.fromEntries(samples.map((name) => [name, port(read(name)).code]))), [])
  })
})
