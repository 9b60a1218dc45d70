import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { DECLARED_SETTINGS } from '../../dist/conf/settings/index.js'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const read = (...path) => readFileSync(join(ROOT, ...path), 'utf8')

describe('the package', () => {
  it('has the public API that api-report.txt lists', () => {
    const report = execFileSync(process.execPath, [join(ROOT, 'scripts/generate-api.mjs'), '--print'], {
      encoding: 'utf8',
    })
    assert.equal(report, read('api-report.txt'), 'The API has changed. If that is meant, run npm run generate.')
  })

  it("has no `any` in its public types, but for the porter's untyped Python values", () => {
    const lines = read('api-report.txt').match(/^.+(?<![\w'])any(?![\w']|\??:|\().*$/gm)
    assert.deepEqual(lines, ['type Value = any;'])
  })

  it('loads each of its dependencies', () => {
    const files = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((file) => file.endsWith('.js'))
    const code = files.map((file) => read('dist', file)).join('')
    const names = Object.keys(JSON.parse(read('package.json')).dependencies)
    assert.deepEqual(
      names.filter((name) => !new RegExp(`["']${name}["'/]`).test(code)),
      [],
    )
  })

  it('locks versions without naming a registry', () => {
    const { packages } = JSON.parse(read('package-lock.json'))
    assert.deepEqual(
      Object.keys(packages).filter((path) => packages[path].resolved),
      [],
    )
  })

  it('gives its own settings one prefix', () => {
    assert.deepEqual(
      [...DECLARED_SETTINGS.keys()].filter((key) => /.flintframe/.test(key)),
      [],
    )
  })
})
