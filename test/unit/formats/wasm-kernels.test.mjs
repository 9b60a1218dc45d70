import assert from 'node:assert/strict'
import fc from 'fast-check'
import { ByteSink } from '../../../dist/data/bytes/byte-sink.js'
import { Kernel } from '../../../dist/data/bytes/wasm-kernel.js'
import { decodeHybrid, encodeHybrid } from '../../../dist/formats/parquet/hybrid.js'
import { hashBytes, hashBytesQuickly } from '../../../dist/semantics/hashing/xxhash64.js'
import { check } from './arbitraries.mjs'

const mutations = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 })

/** Gives the output, or `undefined` if the kernel declines. */
function kernelOf(name) {
  const kernel = new Kernel(`formats/parquet/${name}`)
  return (input, size, ...options) =>
    kernel.run(input, size, ...options) ? new Uint8Array(kernel.output.buffer, 0, size) : undefined
}

function mutated(bytes, changes) {
  const copy = Uint8Array.from(bytes)
  for (const [at, byte] of changes) copy[at % copy.length] = byte
  return copy
}

describe('the WebAssembly kernels', () => {
  describe('for dictionary codes', () => {
    const run = kernelOf('hybrid')
    const runs = fc.array(fc.tuple(fc.nat(), fc.constantFrom(1, 1, 1, 1, 3, 9, 70)), {
      minLength: 1,
      maxLength: 200,
      size: 'max',
    })
    const page = fc.tuple(fc.integer({ min: 1, max: 24 }), runs).map(([width, repeated]) => {
      const values = Int32Array.from(repeated.flatMap(([value, times]) => Array(times).fill(value % 2 ** width)))
      const sink = new ByteSink()
      encodeHybrid(sink, values, width)
      return { width, values, bytes: sink.view(), greatest: Math.max(...values) }
    })
    const decode = (bytes, { width, values }, limit) => {
      const output = run(bytes, 4 * values.length, width, limit)
      return output && new Int32Array(output.buffer, output.byteOffset, values.length)
    }

    it('read every width, and refuse a code out of range', () => {
      check(500, page, (encoded) => {
        assert.deepEqual(decode(encoded.bytes, encoded, encoded.greatest + 1), encoded.values)
        assert.equal(decode(encoded.bytes, encoded, encoded.greatest), undefined)
      })
    })

    it('accept damaged runs only if the plain decoder does, and with its result', () => {
      check(1000, page, mutations, (encoded, changes) => {
        const [damaged, limit] = [mutated(encoded.bytes, changes), 2 ** encoded.width]
        const output = decode(damaged, encoded, limit)
        if (!output) return
        const expected = new Int32Array(output.length)
        decodeHybrid(damaged, encoded.width, expected, limit)
        assert.deepEqual(output, expected)
      })
    })
  })

  it('give the xxHash that the plain code gives', () => {
    check(500, fc.uint8Array({ maxLength: 150, size: 'max' }), fc.bigInt(0n, 2n ** 64n - 1n), (bytes, seed) => {
      assert.equal(hashBytesQuickly(bytes, seed), hashBytes(bytes, seed))
    })
  })
})
