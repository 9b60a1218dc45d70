import assert from 'node:assert/strict'
import fc from 'fast-check'
import { rowsOf } from '../../../dist/data/vectors/vector.js'
import { vectorOf } from '../../../dist/data/vectors/vector-from-values.js'
import { sortedByUnsafeRows, sortedForRoundRobin } from '../../../dist/execution/shuffle/round-robin.js'
import { hashesOfRows, unsafeRowHashes } from '../../../dist/execution/shuffle/unsafe-row-hashes.js'
import { unsafeRowsOf } from '../../../dist/execution/shuffle/unsafe-rows.js'
import { check, tables, typeOf } from './support.mjs'

const TASK = { settings: {}, reserve: () => true, release() {}, checkCancelled() {} }
const batchOf = (columns) => ({ length: columns[0].vector.length, columns: columns.map(({ vector }) => vector) })

function assertSameOrder(batch) {
  const types = batch.columns.map(({ type }) => type)
  const [quick, plain] = [sortedForRoundRobin, sortedByUnsafeRows].map((sort) =>
    [...sort([batch], types, TASK)].flatMap(rowsOf),
  )
  assert.deepEqual(quick, plain)
}

describe('the sort before a round robin', () => {
  it('hashes columns as it would hash the rows written out', () => {
    const holds = (batch) => assert.deepEqual(unsafeRowHashes(batch), hashesOfRows(unsafeRowsOf(batch)))
    check(fc.property(tables(4, 30).map(batchOf), holds), 400)
  })

  it('gives the order of the plain sort', () => check(fc.property(tables(3, 40).map(batchOf), assertSameOrder)))

  it('orders different rows that share a hash, in runs shorter and longer than a batch', () => {
    const type = typeOf('bigint')
    const longs = (values) => batchOf([{ vector: vectorOf(type, values) }])
    const candidates = Array.from({ length: 300_000 }, (_, i) => i * 2 ** 32 + i)
    const first = new Map()
    const pairs = [...unsafeRowHashes(longs(candidates))].flatMap((hash, i) =>
      first.has(hash) ? [candidates[i], first.get(hash)] : (first.set(hash, candidates[i]), []),
    )
    assert.ok(pairs.length >= 6)
    assertSameOrder(longs(pairs))
    assertSameOrder(longs([...pairs, ...Array.from({ length: 40_000 }, (_, i) => pairs[i % 2])]))
  })
})
