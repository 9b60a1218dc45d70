import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import * as T from '../../../dist/data/types/data-types.js'
import { MIN_DEFERRED_ROWS } from '../../../dist/data/vectors/deferred-vector.js'
import { plain, structOf } from './arbitraries.mjs'
import { assertFails, dataFileIn, read, useScratch, write } from './harness.mjs'

/** `FLIPS=all` tries every bit of every byte, in every codec. */
const IS_THOROUGH = process.env.FLIPS === 'all'
const CODECS = IS_THOROUGH ? ['none', 'snappy', 'gzip', 'zstd', 'lz4', 'lz4_raw', 'brotli'] : ['none']
const masksAt = (at) => (IS_THOROUGH ? [1, 2, 4, 8, 16, 32, 64, 128, 255] : [1 << (at % 8)])

describe("Parquet's checksums", () => {
  const scratch = useScratch()
  const numbers = (length, row) => Array.from({ length }, (_, i) => row(i))

  function written(types, rows, options) {
    const folder = scratch('out')
    write('parquet', folder, structOf(types), [rows], { options })
    return readFileSync(dataFileIn(folder))
  }

  function assertEveryFlipIsCaught(bytes) {
    const path = scratch('flipped.parquet', bytes)
    const outcome = () => {
      const { source, rows } = read('parquet', path)
      return [source.schema, plain(rows)]
    }
    const expected = outcome()
    for (let at = 0; at < bytes.length; at++) {
      for (const mask of masksAt(at)) {
        const flipped = Buffer.from(bytes)
        flipped[at] ^= mask
        writeFileSync(path, flipped)
        let actual
        try {
          actual = outcome()
        } catch (error) {
          assert.match(`${error.condition} ${error.message}`, /^FAILED_READ_FILE\..*flipped\.parquet/, `byte ${at}`)
          continue
        }
        assert.deepEqual(actual, expected, `byte ${at}`)
      }
    }
  }

  for (const compression of CODECS) {
    it(`give the right rows or an error that names the file, whichever byte is flipped: ${compression}`, () => {
      const rows = numbers(12, (i) => [i * 1e10, i % 5 ? `s${i % 2}` : null, [i / 2, null]])
      const options = { compression, 'parquet.page.row.count.limit': 4, 'parquet.block.size': 300 }
      assertEveryFlipIsCaught(written([T.LONG, T.STRING, T.arrayType(T.DOUBLE)], rows, options))
    })
  }

  it('cover a column that is decoded only when it is read', () => {
    const rows = numbers(MIN_DEFERRED_ROWS, (i) => [i >> 8])
    assertEveryFlipIsCaught(written([T.INT], rows))
  })

  describe('of a file with two pages', () => {
    const rows = numbers(20, (i) => [0x01010101 * (i + 1)])
    const options = { compression: 'none', 'parquet.page.row.count.limit': 10 }
    const flippedAt = (bytes, at) => scratch('a.parquet', Buffer.from(bytes).fill(bytes[at] ^ 2, at, at + 1))
    const lastValue = (bytes) => bytes.indexOf(Buffer.alloc(4, 20))

    it('name the column and the page, or the footer', () => {
      const bytes = written([T.INT], rows, options)
      const fails = (at, subclass, message) =>
        assertFails(() => read('parquet', flippedAt(bytes, at)), `FAILED_READ_FILE.${subclass}`, message)
      fails(lastValue(bytes), 'NO_HINT', /a\.parquet: at byte \d+, in page 2 of the column c0, its data does not match/)
      fails(7, 'NO_HINT', /at byte 4, in page 1 of the column c0, its header does not match its checksum/)
      fails(bytes.indexOf('c0'), 'CANNOT_READ_FILE_FOOTER', /a\.parquet: its footer does not match its checksum/)
    })

    it('can be passed over, or left out', () => {
      const damaged = [...rows.slice(0, -1), [rows[19][0] ^ 2]]
      const sealed = written([T.INT], rows, options)
      const unverified = { options: { 'parquet.page.verify-checksum.enabled': false } }
      assert.deepEqual(read('parquet', flippedAt(sealed, lastValue(sealed)), unverified).rows, damaged)
      const bare = written([T.INT], rows, { ...options, 'parquet.page.write-checksum.enabled': false })
      assert.deepEqual(read('parquet', flippedAt(bare, lastValue(bare))).rows, damaged)
    })
  })
})
