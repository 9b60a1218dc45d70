// Buffers go both ways between flintframe's codecs and the reference libraries inside pyarrow.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { BLOCK_CODECS } from '../../dist/storage/codecs/block-codecs.js'
import { decompressZstdStream } from '../../dist/storage/codecs/zstd/zstd-decoder.js'
import { sparkPython } from '../../scripts/python.mjs'
import { compressible, noise } from '../unit/storage/compressible.mjs'

const PEER = fileURLToPath(new URL('codecs_peer.py', import.meta.url))
const DATA = new URL('../../node_modules/vega-datasets/data/', import.meta.url)
/** Around the sizes at which a header changes its form. */
const EDGES = [0, 1, 12, 13, 31, 32, 255, 256, 1023, 1024, 4096, 16_384, 65_791, 65_792, 131_072, 131_073, 2_097_153]
const SAMPLES = [
  ...EDGES.flatMap((length) => [compressible(length, length), noise(length, length), Buffer.alloc(length, 7)]),
  ...Array.from({ length: 300 }, (_, seed) => compressible(seed, Math.floor(1.043 ** seed))),
  ...['flights-200k.arrow', 'flights-200k.json', 'zipcodes.csv'].map((name) => readFileSync(new URL(name, DATA))),
]
/** Theirs come in several forms, which for Zstandard are levels. */
const FORMS = { snappy: ['default'], lz4: ['1', '9'], zstd: ['-5', '1', '3', '7', '16'] }

describe("codecs exchanged with pyarrow's", function () {
  this.timeout(300_000)
  let folder
  const file = (...parts) => readFileSync(join(folder, parts.join('.')))

  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'flintframe-codecs-'))
    SAMPLES.forEach((bytes, i) => {
      writeFileSync(join(folder, `${i}.plain`), bytes)
      for (const name of Object.keys(FORMS))
        writeFileSync(join(folder, `${i}.${name}.ours`), BLOCK_CODECS[name].compress(bytes))
    })
    execFileSync(sparkPython(), [PEER, folder, JSON.stringify(FORMS)], { stdio: 'pipe' })
  })

  after(() => rmSync(folder, { recursive: true, force: true }))

  for (const [name, forms] of Object.entries(FORMS)) {
    it(`${name}: they read ours`, () =>
      SAMPLES.forEach((bytes, i) => assert.ok(bytes.equals(file(i, name, 'back')), i)))

    it(`${name}: we read theirs`, () => {
      for (const form of forms)
        SAMPLES.forEach((bytes, i) =>
          assert.ok(bytes.equals(BLOCK_CODECS[name].decompress(file(i, name, form), bytes.length)), `${i} ${form}`),
        )
    })

    it(`${name}: ours are at most a tenth larger than theirs at the usual level`, () => {
      const usual = name === 'zstd' ? '3' : forms[0]
      for (let i = SAMPLES.length - 3; i < SAMPLES.length; i++)
        assert.ok(file(i, name, 'ours').length < 1.1 * file(i, name, usual).length, i)
    })
  }

  it('zstd: we read their streams, which do not state their size', () => {
    SAMPLES.forEach((bytes, i) =>
      assert.ok(bytes.equals(Buffer.concat([...decompressZstdStream([file(i, 'stream')])])), i),
    )
  })
})
