// test/integration/codecs.test.mjs holds the same codecs to pyarrow's.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { hashBytes } from '../../../dist/semantics/hashing/xxhash64.js'
import { BLOCK_CODECS } from '../../../dist/storage/codecs/block-codecs.js'
import { crc32 } from '../../../dist/storage/codecs/crc32.js'
import { decompressZstdStream } from '../../../dist/storage/codecs/zstd/zstd-decoder.js'
import { check, mutation } from '../formats/arbitraries.mjs'
import { compressible, noise } from './compressible.mjs'

const { zstd } = BLOCK_CODECS
const seeds = fc.integer()
const inputs = (maxLength) =>
  fc.tuple(seeds, fc.oneof(fc.nat(40), fc.nat(2000), fc.nat(maxLength))).map((args) => compressible(...args))

function* piecesOf(bytes, length) {
  for (let at = 0; at < bytes.length; at += length) yield bytes.subarray(at, at + length)
}

describe('the codecs', () => {
  for (const name of ['snappy', 'lz4', 'hadoopLz4', 'zstd']) {
    const { compress, decompress } = BLOCK_CODECS[name]

    it(`${name} gives back what it was given, under any limit that allows it`, () => {
      check(150, inputs(300_000), fc.constantFrom(0, 1, 1 << 20), (bytes, spare) => {
        const packed = compress(bytes)
        assert.ok(bytes.equals(decompress(packed, bytes.length + spare)))
        if (bytes.length > 0) assert.throws(() => decompress(packed, bytes.length - 1))
      })
    })

    it(`${name} shrinks what repeats, and hardly grows what does not`, () => {
      assert.ok(compress(Buffer.alloc(300_000, 'flintframe')).length < 15_000)
      assert.ok(compress(noise(1, 300_000)).length < 301_500)
    })

    it(`${name} refuses damaged input, or stays within the limit and shows nothing of earlier input`, () => {
      const outcomeOf = (damaged, limit, earlier) => {
        decompress(compress(earlier), earlier.length)
        try {
          return Buffer.from(decompress(damaged, limit))
        } catch (error) {
          // Not a trap, nor a RangeError.
          assert.equal(error.name, 'Error', error)
        }
      }
      const earlier = [compressible(1, 8000), compressible(2, 8000)]
      check(600, inputs(6000), mutation, (bytes, damage) => {
        const damaged = damage(Buffer.from(compress(Buffer.concat([bytes, Buffer.of(0)]))))
        const [first, second] = earlier.map((other) => outcomeOf(damaged, bytes.length + 1, other))
        assert.deepEqual(first, second)
        assert.ok(!first || first.length <= bytes.length + 1)
      })
    })
  }

  it('detach no buffer, whatever the size of the input', () => {
    const program = `
      const { snappy, lz4, zstd } = require('./dist/storage/codecs/block-codecs.js').BLOCK_CODECS
      const page = Buffer.alloc(20 << 20, 'flintframe')
      console.log([snappy, lz4, zstd].map(({ compress, decompress }) => page.equals(decompress(compress(page), page.length))).join())`
    const cwd = new URL('../../..', import.meta.url)
    const printed = String(execFileSync(process.execPath, ['--trace-protector-invalidation', '-e', program], { cwd }))
    assert.match(printed, /true,true,true/)
    assert.doesNotMatch(printed, /ArrayBufferDetaching/)
  })

  it("give gzip's CRC-32, in one piece or in two", () => {
    const lengths = fc.oneof(fc.nat(40), fc.integer({ min: 1190, max: 1260 }), fc.nat(5000), fc.nat(300_000))
    check(150, seeds, lengths, fc.nat(), (seed, length, cut) => {
      const bytes = noise(seed, length)
      const packed = gzipSync(bytes, { level: 0 })
      const at = cut % (length + 1)
      assert.equal(crc32(bytes), packed.readInt32LE(packed.length - 8))
      assert.equal(crc32(bytes.subarray(at), crc32(bytes.subarray(0, at))), crc32(bytes))
    })
  })
})

describe('a Zstandard stream', () => {
  const inflate = (bytes, step = 1 << 16) => Buffer.concat([...decompressZstdStream(piecesOf(bytes, step))])
  const withChecksum = (bytes) => {
    const frame = Buffer.concat([zstd.compress(bytes), Buffer.alloc(4)])
    frame[4] |= 4
    frame.writeUInt32LE(Number(BigInt.asUintN(32, hashBytes(bytes, 0n))), frame.length - 4)
    return frame
  }

  it('may come in pieces of any size, and hold several frames and skippable ones', () => {
    const skippable = Buffer.from('5a2a4d1803000000616263', 'hex')
    check(40, fc.array(inputs(20_000), { maxLength: 4 }), fc.constantFrom(1, 7, 5000), (parts, step) => {
      const packed = Buffer.concat(parts.flatMap((part) => [withChecksum(part), skippable]))
      const plain = Buffer.concat(parts)
      assert.ok(plain.equals(inflate(packed, step)))
      assert.ok(plain.equals(zstd.decompress(packed, plain.length)))
    })
  })

  it('may be longer than its window, and be read by turns with another', () => {
    const plain = [1, 2].map((seed) => Buffer.alloc(5 << 20, compressible(seed, 1_500_000)))
    const streams = plain.map((bytes) => decompressZstdStream([zstd.compress(bytes)]))
    for (let at = 0; at < 5 << 20; at += 1 << 17)
      streams.forEach((stream, i) => assert.ok(plain[i].subarray(at, at + (1 << 17)).equals(stream.next().value)))
    assert.ok(streams.every((stream) => stream.next().done))
  })

  it('is refused with the cause', () => {
    const frame = withChecksum(noise(1, 100))
    for (let length = 1; length < frame.length; length++)
      assert.throws(() => inflate(frame.subarray(0, length)), /cut short/)
    frame[50] ^= 1
    assert.throws(() => inflate(frame), /checksum does not match/)
    assert.throws(() => inflate(Buffer.from('plain text')), /does not start as Zstandard does/)
    assert.throws(() => inflate(Buffer.from('28b52ffd015807', 'hex')), /needs a dictionary/)
    assert.throws(() => inflate(Buffer.from('28b52ffd00a8', 'hex')), /window of 2147483648 bytes/)
  })
})
