import assert from 'node:assert/strict'
import fc from 'fast-check'
import { Decimal, Row, date, double, portable_hash, timestampNtz } from 'flintframe'
import { ORIGINALS, decodeElements, encodeElements } from '../../../dist/scheduler/closure/index.js'
import { KeyIndex } from '../../../dist/rdd/operators/key-index.js'
import { hashPartition } from '../../../dist/rdd/python/python-hash.js'
import { CALLING_THREAD, POOL, freshSession, reasonsOf, stopSession } from './support.mjs'

const SEED = { seed: 20260 }
const key = fc.oneof(fc.integer({ min: -5, max: 5 }), fc.string({ unit: 'binary', maxLength: 2 }), fc.constant(null))
const pairs = fc.array(fc.tuple(fc.oneof(key, fc.tuple(key, key)), fc.integer()), { maxLength: 60 })
const count = fc.integer({ min: 1, max: 6 })

const SHUFFLES = {
  partitionBy: (rdd, n) => rdd.partitionBy(n),
  repartition: (rdd, n) => rdd.repartition(n),
  coalesce: (rdd, n) => rdd.coalesce(n),
  group: (rdd, n) => rdd.groupByKey(n).flatMapValues((values) => values),
  sort: (rdd, n) => rdd.sortBy(([, value]) => value, true, n),
  cache: (rdd) => rdd.map((pair) => pair).cache(),
}
const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(SHUFFLES)), count), { maxLength: 3 })
const run = (sc, [data, slices, chain]) =>
  chain.reduce((rdd, [name, n]) => SHUFFLES[name](rdd, n), sc.parallelize(data, slices))
const texts = (items) => items.map((item) => JSON.stringify(item)).sort()

describe('RDD properties', () => {
  after(stopSession)

  it('any chain of shuffles keeps the elements', () => {
    const sc = freshSession(CALLING_THREAD).sparkContext
    fc.assert(
      fc.property(fc.tuple(pairs, count, steps), (program) =>
        assert.deepEqual(texts(run(sc, program).collect()), texts(program[0])),
      ),
      SEED,
    )
  })

  it('a shuffle keeps the partition count, and brings equal keys together', () => {
    const sc = freshSession(CALLING_THREAD).sparkContext
    const holds = (data, slices) => {
      const groups = sc.parallelize(data, slices).groupByKey()
      assert.equal(groups.getNumPartitions(), slices)
      assert.deepEqual(texts(groups.keys().collect()), [...new Set(texts(data.map(([k]) => k)))])
    }
    fc.assert(fc.property(pairs, count, holds), SEED)
  })

  it('the pool and the calling thread give the same partitions', () => {
    const programs = fc.sample(fc.tuple(pairs, count, steps), { ...SEED, numRuns: 25 })
    const [pooled, inline] = [POOL, CALLING_THREAD].map((settings) => {
      const sc = freshSession(settings).sparkContext
      return programs.map((program) => {
        const partitions = run(sc, program).glom().collect()
        assert.equal(reasonsOf(sc).length === 0, settings === POOL)
        return partitions
      })
    })
    assert.deepEqual(pooled, inline)
  })

  it('a block gives back what was put in it', () => {
    const ours = [
      Row({ a: double(1), length: [Row(1, 2)] }),
      Decimal('-0.10'),
      date(1, 2, 3),
      timestampNtz(2024, 1, 2, 3, 4, 5, 6),
    ]
    const others = [
      Buffer.from('abc'),
      new Uint8Array(5),
      JSON.parse('{"__proto__": 1}'),
      '\ud800',
      /a/g,
      'a'.match(/a/),
    ]
    const anything = fc.anything({
      withBigInt: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withNullPrototype: true,
      stringUnit: 'binary',
    })
    const holds = (values) => assert.deepEqual(decodeElements(encodeElements(values, ORIGINALS), ORIGINALS), values)
    fc.assert(fc.property(fc.array(fc.oneof(anything, fc.constantFrom(...ours, ...others))), holds), SEED)
  })

  it('the key index numbers keys as a Map would', () => {
    const holds = (keys) => {
      const [index, map] = [new KeyIndex(), new Map()]
      for (const k of keys) assert.equal(index.positionOf(k), map.get(k) ?? map.set(k, map.size).get(k))
      assert.deepEqual([...index.chunks(7)].flat(), [...map.keys()])
    }
    const unit = fc.constantFrom('a', '\0', 'é', 'š', '\ud800', 'x'.repeat(15), 'y'.repeat(300))
    const keys = fc.oneof(fc.string({ unit, maxLength: 4 }), fc.double(), fc.nat(99), fc.constantFrom(NaN, -0, '0'))
    fc.assert(fc.property(fc.array(keys, { maxLength: 400, size: 'max' }), holds), SEED)
  })

  it('the quick choice of a partition is the hash modulo the count', () => {
    const holds = (k, n) =>
      hashPartition(k, n) === Number(((BigInt(portable_hash(k)) % BigInt(n)) + BigInt(n)) % BigInt(n))
    fc.assert(
      fc.property(
        fc.oneof(key, fc.double(), fc.tuple(key, key)),
        fc.oneof(count, fc.integer({ min: 1, max: 2 ** 14 }), fc.integer({ min: 1, max: 2 ** 24 })),
        holds,
      ),
      SEED,
    )
  })
})
