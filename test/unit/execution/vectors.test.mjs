import assert from 'node:assert/strict'
import fc from 'fast-check'
import { decodeBatch, encodeBatch } from '../../../dist/data/batch-codec.js'
import { concatVectors, sliceVector, takeVector } from '../../../dist/data/kernels.js'
import { readerOf, valuesOf } from '../../../dist/data/vector.js'
import { vectorOf } from '../../../dist/data/vector-from-values.js'
import { check, columns, tables, typeOf, TYPES } from './support.mjs'

const ALL_TYPES = [...TYPES, typeOf('map<int,array<string>>')]

describe('vectors', () => {
  it('survive the batch codec', () => {
    check(
      fc.property(tables(4, 70, ALL_TYPES), (table) => {
        const block = encodeBatch({ length: table[0].values.length, columns: table.map(({ vector }) => vector) })
        const types = table.map(({ type }) => type)
        const decoded = decodeBatch(types, block).columns.map(valuesOf)
        assert.deepEqual(
          decoded,
          table.map(({ values }) => values),
        )
      }),
    )
  })

  it('refuse a block of another version', () => {
    const block = encodeBatch({ length: 0, columns: [] })
    block[0]++
    assert.throws(() => decodeBatch([], block), { condition: 'INTERNAL_ERROR' })
  })

  it('are taken from and sliced as arrays are', () => {
    check(
      fc.property(
        tables(1, 70, ALL_TYPES),
        fc.array(fc.nat(), { maxLength: 90, size: 'max' }),
        ([{ values, vector }], picks) => {
          const rows = Int32Array.from(picks, (pick) => (pick % (values.length + 1)) - 1)
          assert.deepEqual(
            valuesOf(takeVector(vector, rows)),
            Array.from(rows, (row) => values[row] ?? null),
          )
          const start = values.length >> 2
          assert.deepEqual(valuesOf(sliceVector(vector, start, 3 * start)), values.slice(start, 3 * start))
        },
      ),
    )
  })

  it('are joined as arrays are, whatever their dictionaries', () => {
    const parts = fc
      .tuple(
        fc.oneof(fc.constant(typeOf('string')), fc.constantFrom(...ALL_TYPES)),
        fc.array(fc.nat(90), { maxLength: 3 }),
      )
      .chain(([type, lengths]) =>
        fc.tuple(fc.constant(type), fc.tuple(...lengths.map((length) => columns(type, length)))),
      )
    check(
      fc.property(parts, ([type, each]) => {
        const joined = concatVectors(
          type,
          each.map(({ vector }) => vector),
        )
        assert.deepEqual(
          valuesOf(joined),
          each.flatMap(({ values }) => values),
        )
      }),
    )
  })

  it('read long stretches of mixed text in any order', () => {
    const texts = Array.from({ length: 9000 }, (_, i) => (i % 4001 === 4000 ? 'é' : 'x').repeat(i % 61) + i)
    const read = readerOf(vectorOf(typeOf('string'), texts))
    for (const step of [1, 7, 8999]) {
      for (let i = 0; i < texts.length; i++) assert.equal(read((i * step) % 9000), texts[(i * step) % 9000])
    }
  })
})
