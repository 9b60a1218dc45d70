import assert from 'node:assert/strict'
import fc from 'fast-check'
import { rowIndices, sliceVector, takeBatch } from '../../../dist/data/vectors/vector-kernels.js'
import { vectorOf } from '../../../dist/data/vectors/vector-from-values.js'
import { buildJoinTable } from '../../../dist/execution/join/join-table.js'
import { KeyTable } from '../../../dist/execution/keys/key-table.js'
import { hashPartitions } from '../../../dist/execution/shuffle/hash-partitions.js'
import { rangePartitions } from '../../../dist/execution/shuffle/range-partitions.js'
import { rowComparator } from '../../../dist/execution/sort/row-comparator.js'
import { sortRows } from '../../../dist/execution/sort/sort-rows.js'
import { HASH_SEED, murmur3Of } from '../../../dist/semantics/hashing/murmur3.js'
import { comparatorOf } from '../../../dist/semantics/ordering/comparators.js'
import { check, tables, typeOf } from './support.mjs'

const DIRECTION = fc.record({ ascending: fc.boolean(), nullsFirst: fc.boolean() })
const vectorsOf = (table, start = 0, end = table[0].values.length) =>
  table.map(({ vector }) => sliceVector(vector, start, end))
const rowsOf = (table) => table[0].values.map((_, row) => row)

/** The plain order of two rows. */
function plainOrder(table, directions = []) {
  const comparators = table.map(({ type, values }, key) => {
    const { ascending = true, nullsFirst = true } = directions[key] ?? {}
    const compare = comparatorOf(type)
    return (i, j) => {
      const [a, b] = [values[i], values[j]]
      if (a === null || b === null) return (Number(b === null) - Number(a === null)) * (nullsFirst ? 1 : -1)
      return ascending ? compare(a, b) : compare(b, a)
    }
  })
  return (i, j) => comparators.reduce((order, compare) => order || compare(i, j), 0)
}

describe('keys', () => {
  it('are radix-sorted and compared as a stable comparison sort does it', () => {
    check(
      fc.property(tables(3, 200), fc.tuple(DIRECTION, DIRECTION, DIRECTION), (table, directions) => {
        const [keys, rows] = [vectorsOf(table), rowsOf(table)]
        const expected = rows.toSorted(plainOrder(table, directions))
        assert.deepEqual([...sortRows(keys, directions, rowIndices(rows.length))], expected)
        assert.deepEqual(rows.toSorted(rowComparator(keys, keys, directions)), expected)
      }),
      400,
    )
  })

  it('are numbered in the order in which they are first seen', () => {
    check(
      fc.property(tables(3, 120), (table) => {
        const [compare, firsts, half] = [plainOrder(table), [], table[0].values.length >> 1]
        const expected = rowsOf(table).map((row) => {
          const id = firsts.findIndex((first) => compare(first, row) === 0)
          return id >= 0 ? id : firsts.push(row) - 1
        })
        const keys = new KeyTable(
          table.map(({ type }) => ({ type, nullIsKey: true })),
          1,
        )
        const early = [...keys.insert(vectorsOf(table, 0, half))]
        const known = keys.size
        assert.deepEqual(
          [...keys.find(vectorsOf(table))],
          expected.map((id) => (id < known ? id : -1)),
        )
        assert.deepEqual([...early, ...keys.insert(vectorsOf(table, half))], expected)
      }),
      300,
    )
  })

  it('find their build rows, last first, whether the table is hashed or a bitmap', () => {
    const near = fc.tuple(
      fc.constantFrom('int', 'bigint'),
      fc.constantFrom(0, -(2 ** 31) + 40, 2 ** 31 - 41),
      fc.array(fc.integer({ min: -40, max: 40 }), { size: 'medium' }),
    )
    const dense = near.map(([name, base, steps]) => {
      const values = steps.map((step) => base + step).concat(name === 'int' ? [null] : [null, base + 2 ** 32])
      return [{ type: typeOf(name), values, vector: vectorOf(typeOf(name), values) }]
    })
    check(
      fc.property(fc.oneof(tables(2, 60), dense), fc.boolean(), (table, isNullSafe) => {
        const [compare, half] = [plainOrder(table), table[0].values.length >> 1]
        const built = vectorsOf(table, 0, half)
        const { find, starts, rows } = buildJoinTable(
          { length: half, columns: [] },
          built,
          table.map(() => isNullSafe),
          true,
        )
        find(vectorsOf(table)).forEach((id, row) => {
          const canMatch = isNullSafe || table.every(({ values }) => values[row] !== null)
          const expected = rowsOf(table).filter((other) => canMatch && other < half && compare(row, other) === 0)
          assert.deepEqual(id < 0 ? [] : [...rows.subarray(starts[id], starts[id + 1])], expected.reverse())
        })
      }),
      300,
    )
  })

  it('go to the first range whose bound is not below them', () => {
    check(
      fc.property(tables(2, 60), fc.tuple(DIRECTION, DIRECTION), (table, directions) => {
        const compare = plainOrder(table, directions)
        const bounds = rowsOf(table)
          .filter((row) => row % 3 === 1)
          .sort(compare)
        const expected = rowsOf(table).map((row) => bounds.filter((bound) => compare(row, bound) > 0).length)
        const taken = takeBatch({ length: expected.length, columns: vectorsOf(table) }, Int32Array.from(bounds))
        assert.deepEqual([...rangePartitions(vectorsOf(table), taken, directions)], expected)
      }),
      300,
    )
  })

  it('are hashed column by column as Murmur3 hashes each row', () => {
    check(
      fc.property(tables(3, 30), fc.integer({ min: 1, max: 5000 }), (table, count) => {
        const hashOf = (row) => table.reduce((seed, { type, values }) => murmur3Of(type)(values[row], seed), HASH_SEED)
        const expected = rowsOf(table).map((row) => ((hashOf(row) % count) + count) % count)
        assert.deepEqual([...hashPartitions(vectorsOf(table), expected.length, count)], expected)
      }),
    )
  })
})
