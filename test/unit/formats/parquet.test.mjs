import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import parquetjs from 'parquetjs-lite'
import * as T from '../../../dist/data/types/data-types.js'
import { evaluateConstant } from '../../../dist/functions/interpret.js'
import { exprBuilder } from '../../../dist/functions/bind.js'
import { literal } from '../../../dist/plan/expression.js'
import { FLAT_TYPES, anyType, check, mutation, plain, structOf, tableOf, valueOf } from './arbitraries.mjs'
import { assertFails, assertReadsOrFailsWithClass, dataFileIn, read, useScratch, write } from './harness.mjs'

const CODECS = ['none', 'snappy', 'gzip', 'zstd', 'lz4', 'lz4_raw', 'brotli']
const { call } = exprBuilder({})

const layouts = fc.record({
  compression: fc.constantFrom(...CODECS),
  'parquet.enable.dictionary': fc.boolean(),
  'parquet.page.row.count.limit': fc.constantFrom(3, 11, 20000),
  'parquet.block.size': fc.constantFrom(1, 500, 1 << 20),
})

describe('Parquet', () => {
  const scratch = useScratch()
  const numbers = (length, row) => Array.from({ length }, (_, i) => row(i))

  it('reads back what it wrote, for any type, codec and page size', () => {
    check(250, tableOf(anyType), layouts, ({ schema, batches }, options) => {
      const path = scratch('out')
      write('parquet', path, schema, batches, { options })
      const { source, rows } = read('parquet', path)
      assert.deepEqual(source.schema, T.asNullable(schema))
      assert.deepEqual(plain(rows), plain(batches.flat()))
    })
  })

  it('keeps the rows when a dictionary outgrows its limit and when pages are large', () => {
    const schema = structOf([T.STRING, T.LONG, T.arrayType(T.INT)])
    const rows = numbers(90_000, (i) => [
      i % 11 ? `value ${i >> 1}`.padEnd(40) : null,
      i < 30_000 ? i % 3 : i,
      [i, null],
    ])
    for (const compression of ['lz4', 'zstd']) {
      const path = scratch('out')
      write('parquet', path, schema, [rows.slice(0, 100), rows.slice(100)], { options: { compression } })
      assert.equal(JSON.stringify(read('parquet', path).rows), JSON.stringify(rows))
    }
  })

  it('gives the same rows for any split size', () => {
    const rows = numbers(200, (i) => [i, `row ${i}`])
    const path = scratch('out')
    const options = { 'parquet.block.size': 1, 'parquet.page.row.count.limit': 7 }
    write('parquet', path, structOf([T.INT, T.STRING]), [rows], { options })
    check(15, fc.integer({ min: 60, max: 9000 }), (size) => {
      assert.deepEqual(read('parquet', path, { conf: { 'spark.sql.files.maxPartitionBytes': `${size}` } }).rows, rows)
    })
  })

  it('never skips a row that passes the filter', () => {
    const filterOn = (type) =>
      fc.letrec((tie) => ({
        filter: fc.oneof(
          { maxDepth: 2 },
          fc.tuple(fc.constantFrom('=', '<', '<=', '>', '>=', 'in'), valueOf(type, false)).map(
            ([op, value]) =>
              (c) =>
                call(op, c, literal(value, type)),
          ),
          fc.constantFrom('isnull', 'isnotnull').map((op) => (c) => call(op, c)),
          tie('filter').map((child) => (c) => call('not', child(c))),
          fc.tuple(fc.constantFrom('and', 'or'), tie('filter'), tie('filter')).map(
            ([op, a, b]) =>
              (c) =>
                call(op, a(c), b(c)),
          ),
        ),
      })).filter
    const cases = fc
      .constantFrom(...FLAT_TYPES, T.BINARY)
      .chain((type) => fc.tuple(fc.constant(type), fc.array(valueOf(type), { minLength: 6 }), filterOn(type)))
    let skipped = 0
    check(300, cases, ([type, values, filter]) => {
      const path = scratch('out')
      const options = { 'parquet.block.size': 1, 'parquet.page.row.count.limit': 2 }
      const conf = { 'spark.sql.parquet.outputTimestampType': 'TIMESTAMP_MICROS' }
      write('parquet', path, structOf([type]), [values.map((value) => [value])], { options, conf })
      const passes = (value) => evaluateConstant(filter(literal(value, type)), {}) === true
      const { rows, metrics } = read('parquet', path, { where: ({ c0 }) => [filter(c0)] })
      assert.deepEqual(plain(rows.map(([value]) => value).filter(passes)), plain(values.filter(passes)))
      skipped += metrics.rowGroupsSkipped ?? 0
    })
    assert.ok(skipped > 100)
  })

  it('counts what it skips, and fetches only the wanted columns', () => {
    const path = scratch('out')
    const options = { 'parquet.block.size': 1, 'parquet.page.row.count.limit': 100, compression: 'none' }
    write('parquet', path, structOf([T.INT, T.STRING]), [numbers(1000, (i) => [i, `${i}`.repeat(50)])], { options })
    const where = ({ c0 }) => [call('>=', c0, literal(850, T.INT))]
    const { metrics, scan } = read('parquet', path, { columns: ['c0'], where })
    assert.deepEqual([metrics.rowGroupsRead, metrics.rowGroupsSkipped, metrics.rowsSkipped], [2, 8, 800])
    assert.ok(metrics.bytesRead < 1200)
    assert.equal(scan.description.PushedFilters, '[GreaterThanOrEqual(c0,850)]')
    assert.equal(
      read('parquet', path, { where, conf: { 'spark.sql.parquet.filterPushdown': 'false' } }).rows.length,
      1000,
    )
  })

  it('ends in rows or a classed error however a file without checksums is damaged', () => {
    const schema = structOf([
      T.LONG,
      T.STRING,
      T.mapType(T.INT, T.arrayType(T.DOUBLE)),
      T.TIMESTAMP,
      T.decimalType(30, 2),
    ])
    const rows = numbers(60, (i) => [i, i % 5 ? `s${i % 4}` : null, [[i], [[i / 2, null]]], i * 1e9, i])
    const files = CODECS.map((compression) => {
      const path = scratch('out')
      write('parquet', path, schema, [rows], { options: { compression, 'parquet.page.write-checksum.enabled': false } })
      return readFileSync(dataFileIn(path))
    })
    check(800, fc.constantFrom(...files), mutation, (bytes, damage) => {
      assertReadsOrFailsWithClass(() => read('parquet', scratch('a.parquet', damage(bytes))))
    })
  })

  it('names the file and the place of the damage', () => {
    const path = scratch('out')
    write('parquet', path, structOf([T.INT]), [numbers(500, (i) => [i])])
    const bytes = readFileSync(dataFileIn(path))
    const cut = scratch('cut.parquet', bytes.subarray(0, 300))
    assertFails(
      () => read('parquet', cut),
      'FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER',
      /cut\.parquet: it is cut short at byte 300/,
    )
    const damaged = scratch('damaged.parquet', Buffer.from(bytes).fill(0xff, 24, 60))
    assertFails(
      () => read('parquet', damaged),
      'FAILED_READ_FILE.NO_HINT',
      /damaged\.parquet: at byte 4, in page 1 of the column c0/,
    )
  })

  it('refuses by name an option or codec that it lacks', () => {
    const attempt = (options) => () => write('parquet', scratch('out'), structOf([T.INT]), [], { options })
    assertFails(attempt({ 'parquet.bloom.filter.enabled': true }), 'NOT_IMPLEMENTED', /parquet\.bloom\.filter\.enabled/)
    assertFails(attempt({ compression: 'lzo' }), 'NOT_IMPLEMENTED', /lzo/)
  })

  describe('with parquetjs-lite', () => {
    const records = numbers(300, (i) => ({
      id: i,
      ratio: i / 4,
      flag: i % 3 === 0,
      ...(i % 7 && { name: `n${i % 5}` }),
    }))
    const rows = records.map(({ id, ratio, flag, name }) => [id, ratio, flag, name ?? null])

    for (const compression of ['UNCOMPRESSED', 'SNAPPY', 'GZIP']) {
      for (const useDataPageV2 of [false, true]) {
        it(`reads its ${compression} pages of version ${useDataPageV2 ? 2 : 1}`, async () => {
          const path = scratch('theirs.parquet')
          const schema = new parquetjs.ParquetSchema({
            id: { type: 'INT32', compression },
            ratio: { type: 'DOUBLE', compression },
            flag: { type: 'BOOLEAN', compression },
            name: { type: 'UTF8', optional: true, compression },
            tags: { type: 'INT32', repeated: true, compression },
          })
          const writer = await parquetjs.ParquetWriter.openFile(schema, path, { useDataPageV2, rowGroupSize: 128 })
          const tags = (id) => numbers(id % 3, (i) => id + i)
          for (const record of records) await writer.appendRow({ ...record, tags: tags(record.id) })
          await writer.close()
          assert.deepEqual(
            read('parquet', path).rows,
            rows.map((row) => [...row, tags(row[0])]),
          )
        })
      }

      it(`writes ${compression} files that it reads`, async () => {
        const path = scratch('out')
        const types = { id: T.INT, ratio: T.DOUBLE, flag: T.BOOLEAN, name: T.STRING }
        const schema = T.structType(Object.entries(types).map(([name, type]) => T.field(name, type, name === 'name')))
        write('parquet', path, schema, [rows], { options: { compression, 'parquet.enable.dictionary': false } })
        const reader = await parquetjs.ParquetReader.openFile(dataFileIn(path))
        const found = []
        for (let cursor = reader.getCursor(), record; (record = await cursor.next());) found.push(record)
        await reader.close()
        assert.deepEqual(
          found.map(({ id, ratio, flag, name }) => [id, ratio, flag, name ?? null]),
          rows,
        )
      })
    }
  })
})
