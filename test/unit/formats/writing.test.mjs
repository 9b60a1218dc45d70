import assert from 'node:assert/strict'
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import fc from 'fast-check'
import { SparkSession } from 'flintframe'
import * as T from '../../../dist/data/types/data-types.js'
import { isSortedByBucket } from '../../../dist/formats/index.js'
import { exprBuilder } from '../../../dist/functions/bind.js'
import { literal } from '../../../dist/plan/expression.js'
import { HASH_SEED, hashInt } from '../../../dist/semantics/hashing/murmur3.js'
import { check, structOf } from './arbitraries.mjs'
import { assertFails, read, useScratch, write } from './harness.mjs'

const schema = structOf([T.STRING, T.INT])
const OLD = [
  ['old', 1],
  ['old', 2],
]
const NEW = [
  ['new', 2],
  ['new', 3],
]
const partitionBy = ['c1']

const contentOf = (path) => read('csv', path, { schema }).rows.map(String).sort().join(' ')
const hiddenUnder = (folder) => readdirSync(folder, { recursive: true }).filter((name) => /(^|[\\/])\./.test(name))

describe('writing files', () => {
  const scratch = useScratch()

  it('does not follow a journal out of its folder', () => {
    const victim = scratch('victim.txt', 'kept')
    const staging = join(dirname(victim), 'data', '.flintframe-commits', 'planted')
    mkdirSync(staging, { recursive: true })
    writeFileSync(join(staging, 'journal.json'), JSON.stringify({ version: 1, steps: [{ to: '../victim.txt' }] }))
    assertFails(
      () => read('text', join(dirname(victim), 'data')),
      'FAILED_READ_FILE.NO_HINT',
      /journal\.json is damaged/,
    )
    assert.equal(readFileSync(victim, 'utf8'), 'kept')
  })

  it('keeps any partition value inside its own folder', () => {
    const values = fc.uniqueArray(fc.string({ unit: fc.constantFrom(...'./\\=%2F _é\0\n*{'), minLength: 1 }), {
      minLength: 1,
    })
    const strings = structOf([T.INT, T.STRING])
    check(60, values, (texts) => {
      const path = scratch('out')
      const rows = [...texts, null].map((text, i) => [i, text])
      write('parquet', path, strings, [rows], { partitionBy })
      assert.deepEqual(readdirSync(dirname(path)), ['out'])
      assert.deepEqual(
        read('parquet', path, { schema: strings }).rows.sort((a, b) => a[0] - b[0]),
        rows,
      )
    })
  })

  it('overwrites the folder that a link leads to, and keeps the link', () => {
    const real = scratch('real')
    const link = scratch('link')
    write('csv', real, schema, [OLD])
    symlinkSync(real, link, 'junction')
    write('csv', link, schema, [NEW])
    assert.ok(lstatSync(link).isSymbolicLink())
    assert.equal(contentOf(real), 'new,2 new,3')
  })

  it('gives a classed error for a target that cannot be a folder', () => {
    const file = scratch('file', 'kept')
    assertFails(() => write('csv', join(file, 'out'), schema, [NEW]), 'TASK_WRITE_FAILED', /Cannot write to .*file.out/)
    assertFails(() => write('csv', file, schema, [NEW], { mode: 'append' }), 'PATH_ALREADY_EXISTS', /It is a file/)
    assertFails(() => write('csv', 'hdfs://host/out', schema, [NEW]), 'NOT_IMPLEMENTED', /Spark Connect/)
    assert.equal(readFileSync(file, 'utf8'), 'kept')
  })

  it('scans a bucket as a partition, or several when they are coalesced', () => {
    const path = scratch('out')
    const rows = Array.from({ length: 100 }, (_, i) => [`r${i}`, i])
    const command = { bucketBy: { numBuckets: 4, columns: ['c1'] }, sortBy: ['c1'] }
    const table = { partitionColumns: [], bucketSpec: { numBuckets: 4, columns: ['c1'], sortColumns: ['c1'] } }
    const inPartition = (count) => (_, partition) =>
      rows.filter(([, key]) => (hashInt(key, HASH_SEED) & 3) % count === partition)
    write('parquet', path, schema, [rows], command)
    const { partitions, source } = read('parquet', path, { schema, table, buckets: 4 })
    assert.deepEqual(partitions, Array.from({ length: 4 }, inPartition(4)))
    assert.ok(isSortedByBucket(source))
    const where = ({ c1 }) => [exprBuilder({}).call('=', c1, literal(7, T.INT))]
    const holding7 = partitions.find((held) => held.some(([, key]) => key === 7))
    assert.deepEqual(read('parquet', path, { schema, table, where }).scan.partitions.flat().length, 1)
    assert.deepEqual(read('parquet', path, { schema, table, where }).rows, holding7)
    const coalesced = read('parquet', path, { schema, table, buckets: 2 }).partitions.map((held) =>
      held.sort((a, b) => a[1] - b[1]),
    )
    assert.deepEqual(coalesced, Array.from({ length: 2 }, inPartition(2)))
    write('parquet', path, schema, [rows], { ...command, mode: 'append' })
    assert.ok(!isSortedByBucket(read('parquet', path, { schema, table }).source))
  })

  describe('from a session', () => {
    let spark
    const idsAt = (path) =>
      spark.read
        .parquet(path)
        .orderBy('id')
        .collect()
        .map(({ id }) => id)
    before(() => (spark = SparkSession.builder.master('local[2]').getOrCreate()))
    after(() => spark.stop())

    it('overwrites the path that it reads', () => {
      const path = scratch('out')
      spark.range(4).write.parquet(path)
      spark.read.parquet(path).selectExpr('id + 10 AS id').write.mode('overwrite').parquet(path)
      assert.deepEqual(idsAt(path), [10, 11, 12, 13])
    })

    it('leaves the old data, or no folder, when the job fails', () => {
      const path = scratch('out')
      const failing = spark.range(0, 4, 1, 4).selectExpr('1 div (id - 3) AS id')
      assertFails(() => failing.write.parquet(path), 'DIVIDE_BY_ZERO', /./)
      assert.ok(!existsSync(path))
      spark.range(2).write.parquet(path)
      for (const mode of ['overwrite', 'append'])
        assertFails(() => failing.write.mode(mode).parquet(path), 'DIVIDE_BY_ZERO', /./)
      assert.deepEqual(idsAt(path), [0, 1])
      assert.deepEqual(hiddenUnder(dirname(path)), [])
    })

    it('reports a file that was removed after it was listed, unless told to pass over it', () => {
      const path = scratch('out')
      spark.range(0, 2, 1, 2).write.parquet(path)
      const [strict, lenient] = [false, true].map((ignore) =>
        spark.read.option('ignoreMissingFiles', ignore).parquet(path),
      )
      rmSync(fileURLToPath(strict.inputFiles()[0]))
      assertFails(() => strict.collect(), 'FAILED_READ_FILE.FILE_NOT_EXIST', /part-00000/)
      assert.equal(lenient.count(), 1)
    })
  })
})
