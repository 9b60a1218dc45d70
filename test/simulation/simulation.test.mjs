import assert from 'node:assert/strict'
import { catalogHistory } from './catalog-histories.mjs'
import { folderHistory } from './folder-histories.mjs'
import { released } from './released-protocol.mjs'
import { simulate } from './simulate.mjs'

const HISTORIES = Number(process.env.HISTORIES ?? 150)

describe('simulated processes on one store', () => {
  it(`keep every promise in ${HISTORIES} histories`, () => {
    const { failures, faults } = simulate(HISTORIES)
    assert.deepEqual(
      failures.map(({ seed, error }) => `seed ${seed}: ${error.message}`),
      [],
    )
    assert.deepEqual(Object.keys(faults).sort(), ['crash', 'refused', 'stall', 'unanswered'])
  }).timeout(0)

  const inFolder = (writes, faults) => (world) =>
    folderHistory(world, { store: 'disk', protocol: released, writes, faults })
  const inCatalog = (statements) => (world) =>
    catalogHistory(world, { protocol: released, statements, faults: { crash: 0.03 } })
  const RELEASED_FAULTS = [
    ['two appends lose rows', inFolder(['append'], {}), /^nothing lost/],
    ['a reader sees part of an append', inFolder(['append'], {}), /^whole or nothing/],
    ['two overwrites block the neighbours', inFolder(['overwrite'], { crash: 0 }), /^only its own folder/],
    ['two exclusive writes both win', inFolder(['create'], {}), /^nothing lost/],
    ['a killed rename leaves both names', inCatalog(['rename']), /^nothing lost|^no needless failure.*no folder/],
    ['a killed drop leaves a name that cannot be used', inCatalog(['drop']), /^a name can be used again/],
  ]
  for (const [fault, history, message] of RELEASED_FAULTS) {
    it(`show, under the first release's protocol, that ${fault}`, () => {
      const stopsAt = (error) => message.test(error.message)
      assert.ok(simulate(3000, 0, { history, stopsAt }).failures.some(({ error }) => stopsAt(error)))
    })
  }
})
