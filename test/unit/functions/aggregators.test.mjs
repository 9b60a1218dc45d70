import assert from 'node:assert/strict'
import fc from 'fast-check'
import { INT } from '../../../dist/data/types/data-types.js'
import { bindCall } from '../../../dist/functions/bind.js'
import { definitionOf } from '../../../dist/functions/registry.js'
import { newAttribute } from '../../../dist/plan/expression.js'

const EXACT = 'count sum try_sum avg min max first last bit_xor median collect_list approx_count_distinct'.split(' ')

function aggregatorOf(name) {
  const { expr } = bindCall(name, [newAttribute({ name: 'x', type: INT, nullable: false })], {})
  return definitionOf(name).prepare({ ...expr, settings: {} })
}

describe('an aggregate over several partitions', () => {
  for (const name of EXACT) {
    it(`${name} gives the same however the rows are split`, () => {
      const { create, update, merge, finish, save, load } = aggregatorOf(name)
      const stateOf = (values) => values.reduce((state, value) => update(state, value), create())
      const shuffled = (values) => load(structuredClone(save(stateOf(values))))
      const property = fc.property(fc.array(fc.array(fc.integer())), (partitions) => {
        const merged = partitions.map(shuffled).reduce((state, other) => merge(state, other), create())
        assert.deepEqual(finish(merged), finish(stateOf(partitions.flat())))
      })
      fc.assert(property, { seed: 42, numRuns: 50 })
    })
  }
})
