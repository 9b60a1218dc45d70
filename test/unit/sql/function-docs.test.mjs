import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { F } from 'flintframe'

const require = createRequire(import.meta.url)

describe('the generated functions', () => {
  it('are current', () => {
    execFileSync(process.execPath, [require.resolve('../../../scripts/generate-functions.mjs'), '--docs', '--check'])
  })

  it("cover all of PySpark's", () => {
    const names = Object.keys(require('../../../scripts/function-signatures.json'))
    assert.deepEqual(
      names.filter((name) => typeof F[name] !== 'function'),
      [],
    )
  })
})
