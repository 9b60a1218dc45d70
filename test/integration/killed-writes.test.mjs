import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import * as T from '../../dist/data/types/data-types.js'
import { structOf } from '../unit/formats/arbitraries.mjs'
import { read, useScratch, write } from '../unit/formats/harness.mjs'

const KILLED_WRITER = fileURLToPath(new URL('killed-writer.mjs', import.meta.url))
const schema = structOf([T.STRING, T.INT])
const OLD = [
  ['old', 1],
  ['old', 2],
]
const NEW = [
  ['new', 2],
  ['new', 3],
]
const partitionBy = ['c1']

const contentOf = (path) => read('csv', path, { schema }).rows.map(String).sort().join(' ')
const hiddenUnder = (folder) => readdirSync(folder, { recursive: true }).filter((name) => /(^|[\\/])\./.test(name))

describe('a write that is killed at each of its steps', () => {
  const scratch = useScratch()

  const WRITES = [
    ['an overwrite', { mode: 'overwrite' }, 'new,2 new,3'],
    ['an append', { mode: 'append' }, 'new,2 new,3 old,1 old,2'],
    ['a dynamic overwrite', { mode: 'overwrite', options: { partitionOverwriteMode: 'dynamic' } }, 'new,2 new,3 old,1'],
    ['an overwrite of the working folder', { mode: 'overwrite' }, 'new,2 new,3'],
  ]
  for (const [name, command, after] of WRITES) {
    it(`leaves the old data or the new wherever ${name} is killed`, () => {
      const seen = new Set()
      for (let step = 0, killed = true; killed; step++) {
        const path = scratch('out')
        write('csv', path, schema, [OLD], { partitionBy })
        const job = JSON.stringify([path, schema, NEW, { ...command, partitionBy }])
        const child = spawnSync(process.execPath, [KILLED_WRITER, job, `${step}`], {
          cwd: name.includes('working') ? path : undefined,
        })
        assert.equal(`${child.stderr}`, '')
        killed = child.status !== 0
        seen.add(contentOf(path))
        write('csv', path, schema, [], { ...command, partitionBy, mode: 'overwrite' })
        assert.deepEqual(hiddenUnder(dirname(path)), [], 'the next write clears what was left')
      }
      assert.deepEqual([...seen], ['old,1 old,2', after])
    }).timeout(180_000)
  }
})
