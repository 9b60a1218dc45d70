import assert from 'node:assert/strict'
import fc from 'fast-check'
import { decodeBatch, encodeBatch } from '../../../dist/data/vectors/batch-codec.js'
import { concatVectors, sliceVector, takeVector } from '../../../dist/data/vectors/vector-kernels.js'
import { readerOf, rowsOf, valuesOf } from '../../../dist/data/vectors/vector.js'
import { VectorBuilder } from '../../../dist/data/vectors/vector-builder.js'
import { vectorOf } from '../../../dist/data/vectors/vector-from-values.js'
import { unnest } from '../../../dist/execution/operators/unnest-operator.js'
import { definitionOf } from '../../../dist/functions/registry.js'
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

  it('hold what a builder was given, ASCII or not', () => {
    const ascii = fc
      .array(fc.option(fc.string()), { minLength: 1 })
      .map((values) => [{ type: typeOf('string'), values }])
    check(
      fc.property(fc.oneof(ascii, tables(1, 30, ALL_TYPES)), fc.nat(60), ([{ type, values }], times) => {
        const [builder, repeated] = [new VectorBuilder(type), Array(times).fill(values).flat()]
        for (const value of repeated) builder.add(value)
        assert.deepEqual(valuesOf(builder.finish()), repeated)
      }),
    )
  })

  it('are unnested as the generators define', () => {
    const types = ['array<string>', 'array<array<int>>', 'map<int,array<string>>'].map(typeOf)
    check(
      fc.property(tables(1, 30, types), fc.boolean(), fc.boolean(), ([{ type, values, vector }], positions, outer) => {
        const generate = definitionOf(positions ? 'posexplode' : 'explode').prepare({ args: [{ type }] })
        const nulls = Array(vector.children.length + positions).fill(null)
        const expected = values.flatMap((value) => {
          const rows = generate(value)
          return (outer && rows.length === 0 ? [nulls] : rows).map((row) => [value, ...row])
        })
        const batches = unnest({ length: vector.length, columns: [vector] }, vector, { positions, outer })
        assert.deepEqual([...batches].flatMap(rowsOf), expected)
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
