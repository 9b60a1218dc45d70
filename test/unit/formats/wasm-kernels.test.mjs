import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { createRequire } from 'node:module'
import fc from 'fast-check'
import { ByteSink } from '../../../dist/data/bytes/byte-sink.js'
import { Kernel } from '../../../dist/data/bytes/wasm-kernel.js'
import { Cursor, decodeHybrid, encodeHybrid } from '../../../dist/formats/parquet/hybrid.js'
import { hashBytes, hashBytesQuickly } from '../../../dist/semantics/hashing/xxhash64.js'
import { check } from './arbitraries.mjs'

const require = createRequire(import.meta.url)
const library = require('snappy-wasm')
const mutations = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 })

/** Gives the output, or `undefined` if the kernel declines. */
function kernelOf(name) {
  const kernel = new Kernel(require.resolve(`../../../dist/formats/parquet/${name}.wasm`))
  return (input, size, ...options) =>
    kernel.run(input, size, ...options) ? new Uint8Array(kernel.output.buffer, 0, size) : undefined
}

function mutated(bytes, changes, from = 0) {
  const copy = Uint8Array.from(bytes)
  for (const [at, byte] of changes) copy[from + (at % (copy.length - from))] = byte
  return copy
}

describe('the WebAssembly kernels', () => {
  describe('for Snappy', () => {
    const run = kernelOf('snappy')
    const piece = fc.oneof(
      fc.uint8Array({ minLength: 1, maxLength: 20 }),
      fc.uint8Array({ maxLength: 400, size: 'max' }),
    )
    const plain = fc
      .array(fc.tuple(piece, fc.integer({ min: 1, max: 30 })), { minLength: 1 })
      .map((runs) => Buffer.concat([Buffer.of(0), ...runs.flatMap(([bytes, times]) => Array(times).fill(bytes))]))
    const bodyOf = (block) => {
      const cursor = new Cursor(block)
      cursor.varint()
      return block.subarray(cursor.position)
    }

    it('undo what the library compressed', () => {
      check(300, plain, (bytes) => {
        assert.ok(bytes.equals(run(bodyOf(library.compress_raw(bytes)), bytes.length)))
      })
    })

    it('accept a damaged block only if the library does, and with its result', () => {
      check(1000, plain, mutations, (bytes, changes) => {
        const block = library.compress_raw(bytes)
        const damaged = mutated(block, changes, block.length - bodyOf(block).length)
        const output = run(bodyOf(damaged), bytes.length)
        if (output) assert.ok(Buffer.from(library.decompress_raw(damaged)).equals(output))
      })
    })
  })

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

  it('and the codecs detach no buffer, whatever the size of a page', () => {
    const program = `
      const { codecOf } = require('./dist/formats/parquet/codecs.js')
      const page = Buffer.alloc(20 << 20, 'flintframe')
      for (const { compress, decompress } of [codecOf('snappy'), codecOf('lz4_raw')])
        console.log(page.equals(decompress(compress(page), page.length)))`
    const cwd = new URL('../../..', import.meta.url)
    const printed = execFileSync(process.execPath, ['--trace-protector-invalidation', '-e', program], {
      cwd,
    }).toString()
    assert.match(printed, /true\n.*true\n/s)
    assert.doesNotMatch(printed, /ArrayBufferDetaching/)
  })
})
