import assert from 'node:assert/strict'
import fc from 'fast-check'
import { ByteSink } from '../../../dist/data/bytes/byte-sink.js'
import { formatDecimalScientific } from '../../../dist/data/values/decimal-math.js'
import { DictionaryBuilder } from '../../../dist/formats/parquet/dictionary-builder.js'
import { decodeHybrid, encodeHybrid } from '../../../dist/formats/parquet/hybrid.js'
import { rawWords } from '../../../dist/formats/parquet/raw-values.js'
import { check } from './arbitraries.mjs'

describe("the writers' fast paths", () => {
  it('spell a small decimal as the formatter does', () => {
    const unscaled = fc.oneof(fc.integer(), fc.integer({ min: -1100, max: 1100 }))
    check(2000, unscaled, fc.nat(6), (value, scale) => {
      const sink = new ByteSink(1)
      sink.digits(value, scale)
      assert.equal(sink.view().toString(), formatDecimalScientific(value, scale))
    })
  })

  it('number the values of a long page as a Map would', () => {
    // Multiples of 2^14 share their low bits.
    const word = fc.tuple(fc.integer({ min: -9, max: 9 }), fc.nat(3)).map(([low, high]) => low + (high << 14))
    const page = fc.array(word, { minLength: 2048, maxLength: 2048 })
    check(10, fc.constantFrom(1, 2), fc.array(page, { minLength: 2, maxLength: 2 }), (width, pages) => {
      const [builder, map] = [new DictionaryBuilder(width), new Map()]
      for (const words of pages) {
        const keys = Array.from(
          { length: words.length / width },
          (_, i) => `${words.slice(i * width, (i + 1) * width)}`,
        )
        const expected = keys.map((key) => map.get(key) ?? map.set(key, map.size).get(key))
        assert.deepEqual([...builder.codesOf(rawWords(Int32Array.from(words), width))], expected)
      }
    })
  })

  it('unpack a run of no bits, as steady deltas and a dictionary of one value have', () => {
    const values = new Int32Array(16).fill(9)
    decodeHybrid(Uint8Array.of(5, 0, 0, 0, 0, 0, 0, 0), 0, values, 1)
    assert.deepEqual(values, new Int32Array(16))
  })

  it('pack values of any width so that they read back', () => {
    check(
      500,
      fc.integer({ min: 0, max: 24 }),
      fc.array(fc.nat(), { maxLength: 99, size: 'max' }),
      (width, numbers) => {
        const values = Int32Array.from(numbers, (number) => number % 2 ** width)
        const [sink, decoded] = [new ByteSink(1), new Int32Array(values.length)]
        encodeHybrid(sink, values, width)
        decodeHybrid(sink.view(), width, decoded, 2 ** width)
        assert.deepEqual(decoded, values)
      },
    )
  })
})
