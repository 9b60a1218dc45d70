import assert from 'node:assert/strict'
import { copyFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { ByteSink } from '../../../dist/data/bytes/byte-sink.js'
import * as T from '../../../dist/data/types/data-types.js'
import { ChunkedInput } from '../../../dist/data/bytes/chunked-input.js'
import { integerDecoder } from '../../../dist/formats/orc/rle-decode.js'
import { encodeIntegers } from '../../../dist/formats/orc/rle-encode.js'
import { literal } from '../../../dist/plan/expression.js'
import { anyType, check, mutation, plain, structOf, tableOf } from './arbitraries.mjs'
import { assertFails, assertReadsOrFailsWithClass, dataFileIn, read, useScratch, write } from './harness.mjs'

const orcType = anyType.filter((type) => !T.containsType(type, ({ kind }) => kind === 'null' || kind === 'variant'))
const codec = fc.constantFrom('none', 'zlib', 'snappy', 'zstd', 'lz4', 'brotli')
const test = (name, column, value) => ({
  kind: 'Call',
  name,
  type: T.BOOLEAN,
  args: [column, literal(value, column.type)],
})

describe('ORC', () => {
  const scratch = useScratch()
  function written(schema, batches, options) {
    const path = scratch('table')
    write('orc', path, schema, batches, { options })
    return path
  }

  const SORTED = structOf([T.LONG, T.STRING, T.DOUBLE, T.DATE, T.decimalType(20, 2), T.TIMESTAMP, T.arrayType(T.INT)])
  const sortedRow = (i) => [i, `k${1e5 + i}`, i / 2, i, i, i * 864e8, i % 3 ? [i, null] : null]
  const SORTED_ROWS = Array.from({ length: 5000 }, (_, i) => sortedRow(i))
  const inStripes = () => written(SORTED, [SORTED_ROWS], { 'orc.stripe.size': 1 })

  it('reads back what it wrote', () => {
    const options = fc.record({
      compression: codec,
      'orc.compress.size': fc.constantFrom(50, 1 << 18),
      'orc.dictionary.key.threshold': fc.constantFrom(0, 1),
    })
    check(120, tableOf(orcType), options, ({ schema, batches }, chosen) => {
      const { rows, source } = read('orc', written(schema, batches, chosen))
      assert.equal(T.simpleString(source.schema), T.simpleString(schema))
      assert.deepEqual(plain(rows), plain(batches.flat()))
    })
  })

  it('keeps runs, nulls and dictionaries in step from batch to batch', () => {
    const schema = structOf([T.LONG, T.BOOLEAN, T.STRING, T.BYTE, T.TIMESTAMP])
    const rowOf = (i) => [
      i % 700 < 600 ? 2 ** 32 - 9 * i : i ** 3,
      i % 3 === 0,
      `w${i % 5}`,
      (i >> 9) % 9,
      999 * i - 2e6,
    ]
    const rows = Array.from({ length: 20_000 }, (_, i) => rowOf(i).map((value) => (i % 1111 === 7 ? null : value)))
    assert.deepEqual(read('orc', written(schema, [rows.slice(0, 1027), rows.slice(1027)])).rows, rows)
  })

  it('decodes the integers that it encodes, rising, falling or neither', () => {
    const steps = fc.array(fc.bigInt(0n, 2n ** 53n), { maxLength: 600, size: 'max' })
    const piece = fc.tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.constantFrom(-1n, 0n, 1n), fc.nat(52), steps)
    check(60, fc.array(piece, { maxLength: 3 }), fc.boolean(), (pieces, signed) => {
      const values = BigInt64Array.from(
        pieces.flatMap(([value, sign, shift, sizes]) => sizes.map((size) => (value += sign * (size >> BigInt(shift))))),
      )
      const sink = new ByteSink()
      encodeIntegers(sink, new Int32Array(values.buffer), values.length, signed)
      const words = integerDecoder(new ChunkedInput([sink.view()]), signed, 2)(values.length)
      assert.deepEqual(new BigInt64Array(words.buffer), values)
    })
  })

  it('decodes the first version of integer runs', () => {
    const fiveDownFrom300ThenTwoLiterals = Uint8Array.of(2, 0xfe, 0xd8, 0x04, 0xfe, 1, 6)
    const words = integerDecoder(new ChunkedInput([fiveDownFrom300ThenTwoLiterals]), true, 1)(7)
    assert.deepEqual([...new BigInt64Array(words.buffer)], [300n, 298n, 296n, 294n, 292n, -1n, 3n])
  })

  it('gives the same rows for any split size', () => {
    const path = inStripes()
    for (const size of [500, 3000]) {
      const { rows, partitions } = read('orc', path, { conf: { 'spark.sql.files.maxPartitionBytes': String(size) } })
      assert.ok(partitions.filter(({ length }) => length > 0).length > 1)
      assert.deepEqual(rows, SORTED_ROWS)
    }
  })

  it('reads only the columns and the stripes that it needs', () => {
    const path = inStripes()
    assert.ok(read('orc', path, { columns: ['c0'] }).metrics.bytesRead < read('orc', path).metrics.bytesRead / 4)
    for (const column of [0, 1, 2, 3, 4, 5]) {
      const { rows, metrics } = read('orc', path, {
        where: (all) => [test('<=', all[`c${column}`], sortedRow(1024)[column])],
      })
      assert.deepEqual([rows.length, metrics.stripesRead, metrics.stripesSkipped], [2048, 2, 3])
    }
  })

  it('does not skip a stripe for its NaN', () => {
    const path = written(structOf([T.DOUBLE]), [[[1], [NaN], [2]]])
    assert.equal(read('orc', path, { where: ({ c0 }) => [test('>', c0, 5)] }).rows.length, 3)
  })

  it('skips by the start of strings that are too long for the footer, and never wrongly', () => {
    for (const long of ['m'.repeat(2000), `m${'é'.repeat(999)}`, `m${'\u{10ffff}'.repeat(500)}`]) {
      const path = written(structOf([T.STRING]), [[[`${long}1`], [`${long}2`]]])
      const found = (op, value) => read('orc', path, { where: ({ c0 }) => [test(op, c0, value)] }).rows.length
      assert.deepEqual(
        [found('<=', `${long}1`), found('>=', `${long}2`), found('<', 'l'), found('>', 'o')],
        [2, 2, 0, 0],
      )
    }
  })

  it('matches a given schema by name, converting what differs', () => {
    const path = written(structOf([T.INT, structOf([T.INT, T.STRING])]), [[[7, [1, 'a']]]])
    const schema = T.structType([
      T.field('c1', T.structType([T.field('C1', T.STRING), T.field('x', T.INT)])),
      T.field('c0', T.STRING),
    ])
    assert.deepEqual(read('orc', path, { schema }).rows, [[['a', null], '7']])
    const wrong = structOf([T.arrayType(T.INT)])
    assertFails(() => read('orc', path, { schema: wrong }), 'FAILED_READ_FILE.NO_HINT', /c0 is int, not array<int>/)
  })

  it('merges schemas', () => {
    const path = written(structOf([T.INT]), [[[1]]])
    copyFileSync(dataFileIn(written(structOf([T.INT, T.STRING]), [[[2, 'b']]])), join(path, 'second.orc'))
    assert.deepEqual(read('orc', path, { options: { mergeSchema: true } }).rows.sort(), [
      [1, null],
      [2, 'b'],
    ])
  })

  it('names what it cannot read or write', () => {
    const footer = 'FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER'
    const bytes = readFileSync(dataFileIn(inStripes()))
    assertFails(
      () => read('orc', scratch('cut.orc', bytes.subarray(0, 900))),
      footer,
      /cut\.orc.*cut short at byte 900/,
    )
    assertFails(() => read('orc', scratch('text.orc', 'a,b\n')), footer, /not an ORC file/)
    assertFails(() => written(structOf([T.VARIANT]), []), 'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', /VARIANT/)
    assertFails(() => written(SORTED, [], { compression: 'lzo' }), 'NOT_IMPLEMENTED', /lzo/)
  })

  it('ends in a classed error, or in rows, however a file is damaged', () => {
    const files = ['none', 'zlib', 'snappy', 'zstd', 'lz4'].map((compression) =>
      readFileSync(dataFileIn(written(SORTED, [SORTED_ROWS.slice(0, 30)], { compression }))),
    )
    check(300, fc.constantFrom(files[0], files[0], ...files), mutation, (bytes, damage) => {
      const where = ({ c0 }) => (c0?.type.kind === 'long' ? [test('>', c0, 1)] : [])
      assertReadsOrFailsWithClass(() => read('orc', scratch('damaged.orc', damage(bytes)), { where }))
    })
  })
})
