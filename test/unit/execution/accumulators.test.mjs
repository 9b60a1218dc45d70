import assert from 'node:assert/strict'
import fc from 'fast-check'
import { sliceVector } from '../../../dist/data/vectors/vector-kernels.js'
import { isNumeric } from '../../../dist/data/types/data-types.js'
import { valuesOf } from '../../../dist/data/vectors/vector.js'
import { vectorOf } from '../../../dist/data/vectors/vector-from-values.js'
import { GenericAccumulator, plainAggregate } from '../../../dist/execution/aggregate/accumulator.js'
import { newAccumulator } from '../../../dist/execution/aggregate/choose-accumulator.js'
import { aggregateFrames } from '../../../dist/execution/window/frame-aggregates.js'
import { bindCall } from '../../../dist/functions/bind.js'
import { newAttribute } from '../../../dist/plan/expression.js'
import { check, outcomeOf, tables, typeOf, TYPES } from './support.mjs'

const GROUPS = 4

function plainOf(name, type, settings = {}, modifiers = {}) {
  const column = newAttribute({ name: 'c', type, nullable: true })
  return plainAggregate(bindCall(name, [column], settings, modifiers).expr, settings)
}

/** Aggregates each half, then merges their saved states. The last group has no rows. */
function inTwoSteps(create, vector) {
  const half = vector.length >> 1
  const final = create()
  const saved = [sliceVector(vector, 0, half), sliceVector(vector, half, vector.length)].map((part) => {
    const partial = create()
    partial.update(
      new Int32Array(part.length).map((_, row) => row % (GROUPS - 1)),
      GROUPS,
      [part],
    )
    final.merge(Int32Array.of(0, 1, 2, 3), GROUPS, partial.save(0, GROUPS))
    return partial.save(1, GROUPS).map(valuesOf)
  })
  return [saved, valuesOf(final.finish(0, GROUPS))]
}

describe('typed accumulators', () => {
  const cases = [
    ['count'],
    ['sum'],
    ['avg'],
    ['min'],
    ['max'],
    ['first'],
    ['first', { ignoreNulls: true }],
    ['last'],
    ['last', { ignoreNulls: true }],
  ]
  for (const [name, modifiers] of cases) {
    it(`give the states, results and errors of the plain ${name}${modifiers ? ', ignoring nulls' : ''}`, () => {
      const types = name === 'sum' || name === 'avg' ? TYPES.filter(isNumeric) : TYPES
      check(
        fc.property(tables(1, 24, types), fc.boolean(), ([{ type, vector }], ansi) => {
          const plain = plainOf(name, type, { 'spark.sql.ansi.enabled': String(ansi) }, modifiers)
          assert.deepEqual(
            outcomeOf(() => inTwoSteps(() => newAccumulator(plain), vector)),
            outcomeOf(() => inTwoSteps(() => new GenericAccumulator(plain), vector)),
          )
        }),
        400,
      )
    })
  }
})

describe('window frames', () => {
  const int = typeOf('int')
  const values = Array.from({ length: 300 }, (_, i) => (i % 7 === 3 ? null : (i * 7919) % 101))
  const vector = vectorOf(int, values)

  for (const name of ['sum', 'min', 'first', 'last', 'count', 'collect_list']) {
    it(`slide ${name} to what aggregating each frame afresh gives`, () => {
      const plain = plainOf(name, int)
      const offsets = fc.oneof(fc.integer({ min: -40, max: 40 }), fc.constantFrom(-300, 300))
      check(
        fc.property(offsets, offsets, (a, b) => {
          const edges = (offset) =>
            Int32Array.from(values, (_, row) => Math.max(0, Math.min(row + offset, values.length)))
          const [starts, ends] = [edges(Math.min(a, b)), edges(Math.max(a, b))]
          const expected = values.flatMap((_, row) => {
            const accumulator = new GenericAccumulator(plain)
            accumulator.update(new Int32Array(ends[row] - starts[row]), 1, [
              sliceVector(vector, starts[row], ends[row]),
            ])
            return valuesOf(accumulator.finish(0, 1))
          })
          assert.deepEqual(valuesOf(aggregateFrames(plain, [vector], { starts, ends })), expected)
        }),
        25,
      )
    })
  }
})
