import assert from 'node:assert/strict'
import * as sdk from '@aws-sdk/client-s3'
import { SparkSession } from 'flintframe'
import { FormatOptions } from '../../dist/records/format-options.js'
import { fileSystemOf } from '../../dist/storage/file-systems.js'
import { itRunsExamples } from '../docs/run-examples.mjs'
import { freePort, startMoto } from './servers.mjs'

process.env.AWS_EC2_METADATA_DISABLED = 'true'
const KEYS = { accessKeyId: 'dummy', secretAccessKey: 'dummy-secret' }
const Bucket = 'lake'

describe('S3, on moto', function () {
  this.timeout(600_000)
  let server, s3, spark

  const keysUnder = async (Prefix) =>
    ((await s3.send(new sdk.ListObjectsV2Command({ Bucket, Prefix }))).Contents ?? []).map(({ Key }) => Key)
  const openUploads = async () => (await s3.send(new sdk.ListMultipartUploadsCommand({ Bucket }))).Uploads ?? []
  const put = (Key, Body) => s3.send(new sdk.PutObjectCommand({ Bucket, Key, Body }))
  const idsOf = (frame) =>
    frame
      .collect()
      .map(({ id }) => Number(id))
      .sort((a, b) => a - b)
  const idsAt = (path) => idsOf(spark.read.parquet(path))

  before(async () => {
    server = await startMoto()
    const endpoint = `http://127.0.0.1:${server.port}`
    s3 = new sdk.S3Client({ endpoint, region: 'us-east-1', credentials: KEYS, forcePathStyle: true })
    await s3.send(new sdk.CreateBucketCommand({ Bucket }))
    spark = SparkSession.builder
      .master('local[2]')
      .config('spark.hadoop.fs.s3a.endpoint', endpoint)
      .config('spark.hadoop.fs.s3a.endpoint.region', 'us-east-1')
      .config('spark.hadoop.fs.s3a.path.style.access', 'true')
      .config('fs.s3a.access.key', KEYS.accessKeyId)
      .config('fs.s3a.secret.key', KEYS.secretAccessKey)
      .config('fs.s3a.paging.maximum', '2')
      .getOrCreate()
  })

  after(() => {
    spark?.stop()
    s3?.destroy()
    server?.stop()
  })

  itRunsExamples('s3', () => ({
    env: { AWS_ACCESS_KEY_ID: KEYS.accessKeyId, AWS_SECRET_ACCESS_KEY: KEYS.secretAccessKey },
    replace: { 'localhost:9000': `127.0.0.1:${server.port}` },
  }))

  for (const format of ['parquet', 'orc', 'csv', 'json']) {
    it(`reads back partitioned ${format}, through listings of several pages`, async () => {
      const path = `s3a://lake/parts/${format}`
      const frame = spark.range(0, 10, 1, 2).selectExpr('id', "concat('a+é /', id % 3) AS part")
      frame.write.partitionBy('part').format(format).save(path)
      const back = spark.read.format(format).schema(frame.schema).load(path)
      assert.deepEqual(idsOf(back.filter("part = 'a+é /1'")), [1, 4, 7])
      assert.equal(spark.read.format(format).load(`s3://lake/parts/${format}/part=*[02]`).count(), 7)
      assert.equal((await keysUnder(`parts/${format}/`)).length, 7)
    })
  }

  it("reads another program's objects, past its folder markers", async () => {
    await Promise.all([put('foreign/', ''), put('foreign/a b.csv', 'id\n1\n'), put('foreign-2/c.csv', 'id\n2\n')])
    const frame = spark.read.csv('s3://lake/foreign/', { header: true })
    assert.deepEqual(idsOf(frame), [1])
    assert.deepEqual(frame.inputFiles(), ['s3://lake/foreign/a%20b.csv'])
  })

  it('writes a large file in parts, and reads only the ranges that it needs', async () => {
    const frame = spark.range(0, 800_000, 1, 1).selectExpr('id', 'xxhash64(id) AS noise')
    frame.write.options({ 'fs.s3a.multipart.size': '5M', compression: 'none' }).parquet('s3a://lake/large')
    const Key = (await keysUnder('large/part'))[0]
    const { ETag, ContentLength } = await s3.send(new sdk.HeadObjectCommand({ Bucket, Key }))
    assert.ok(ETag.endsWith(`-${Math.ceil(ContentLength / (5 << 20))}"`) && ContentLength > 5 << 20)
    assert.equal(spark.read.parquet('s3a://lake/large').selectExpr('max(id)').first()[0], 799_999)
    const bytesRead = Number(JSON.stringify(spark.sparkContext.jobs.at(-1)).match(/"bytesRead":(\d+)/)[1])
    assert.ok(bytesRead < 0.6 * ContentLength)
  })

  it('follows each save mode, even over the path that it reads', async () => {
    const path = 's3a://lake/modes'
    await put('modes-beside', 'kept')
    spark.range(2).write.parquet(path)
    assert.throws(() => spark.range(9).write.parquet(path), /PATH_ALREADY_EXISTS/)
    spark.range(9).write.mode('ignore').parquet(path)
    spark.range(2, 4).write.mode('append').parquet(path)
    assert.deepEqual(idsAt(path), [0, 1, 2, 3])
    spark.read.parquet(path).filter('id > 1').write.mode('overwrite').parquet(path)
    assert.deepEqual(idsAt(path), [2, 3])
    assert.deepEqual(
      (await keysUnder('modes')).filter((key) => !key.includes('part-')),
      ['modes-beside', 'modes/_SUCCESS'],
    )
  })

  it('overwrites only the partitions that it has rows for', () => {
    const write = (frame) =>
      frame
        .selectExpr('id', 'id % 11 AS p')
        .write.partitionBy('p')
        .option('partitionOverwriteMode', 'dynamic')
        .mode('overwrite')
        .parquet('s3a://lake/dynamic')
    write(spark.range(1, 11, 9))
    write(spark.range(12, 13))
    assert.deepEqual(idsAt('s3a://lake/dynamic'), [10, 12])
  })

  it('leaves the old data and no upload when a job fails', async () => {
    spark.range(2).write.parquet('s3a://lake/failed')
    const before = await keysUnder('failed')
    const failing = spark.range(0, 8, 1, 4).selectExpr('7 div (7 - id) AS id')
    assert.throws(() => failing.write.mode('overwrite').parquet('s3a://lake/failed'), /DIVIDE_BY_ZERO/)
    assert.deepEqual([await keysUnder('failed'), await openUploads()], [before, []])
  })

  /** What a process leaves that is killed just after its commit began. */
  async function interruptedCommit(folder, removals, wrongEtag) {
    const Key = `${folder}/new.csv`
    await put(`${folder}/old.csv`, 'id\n1\n')
    const { UploadId } = await s3.send(new sdk.CreateMultipartUploadCommand({ Bucket, Key }))
    const { ETag } = await s3.send(new sdk.UploadPartCommand({ Bucket, Key, UploadId, PartNumber: 1, Body: 'id\n2\n' }))
    const journal = {
      version: 1,
      uploads: [{ key: Key, id: UploadId, etags: [wrongEtag ?? ETag] }],
      removals,
      marksSuccess: true,
    }
    await put(`${folder}/.flintframe-commit-1`, JSON.stringify(journal))
    return () => s3.send(new sdk.AbortMultipartUploadCommand({ Bucket, Key, UploadId }))
  }

  it('finishes an interrupted commit before it reads', async () => {
    await interruptedCommit('killed', ['killed/old.csv'])
    assert.deepEqual(idsOf(spark.read.csv('s3a://lake/killed', { header: true })), [2])
    assert.deepEqual(await keysUnder('killed'), ['killed/_SUCCESS', 'killed/new.csv'])
  })

  it('lets a journal touch nothing outside its folder', async () => {
    await put('outside', 'kept')
    const abort = await interruptedCommit('copied', ['outside'])
    assert.throws(() => spark.read.csv('s3a://lake/copied'), /FAILED_READ_FILE.*interrupted write/)
    assert.deepEqual(await keysUnder('outside'), ['outside'])
    await abort()
  })

  it('undoes an interrupted commit whose upload the store refuses', async () => {
    await interruptedCommit('refused', ['refused/old.csv'], '"0123456789abcdef0123456789abcdef"')
    assert.deepEqual(idsOf(spark.read.csv('s3a://lake/refused', { header: true })), [1])
    assert.deepEqual([await keysUnder('refused'), await openUploads()], [['refused/old.csv'], []])
  })

  it('refuses an object that was replaced after it was listed', async () => {
    await put('replaced/a.csv', '1\n')
    const frame = spark.read.schema('id int').csv('s3a://lake/replaced')
    await put('replaced/a.csv', '2\n')
    assert.throws(() => frame.collect(), /FILE_NOT_EXIST.*replaced or rewritten/)
  })

  it('overwrites an object with a folder', async () => {
    await put('object', 'old')
    spark.range(2).write.mode('overwrite').parquet('s3a://lake/object')
    assert.deepEqual(idsAt('s3a://lake/object'), [0, 1])
  })

  it('saves and reads RDDs', async () => {
    const sc = spark.sparkContext
    sc.parallelize(['a', 'b', 'c'], 2).saveAsTextFile('s3a://lake/rdd/text', 'gzip')
    sc.parallelize([[1, 'x']], 1).saveAsPickleFile('s3a://lake/rdd/pickle')
    assert.deepEqual(
      await keysUnder('rdd/text'),
      ['_SUCCESS', 'part-00000.gz', 'part-00001.gz'].map((name) => `rdd/text/${name}`),
    )
    assert.deepEqual(sc.textFile('s3a://lake/rdd/te*').glom().collect(), [['a'], ['b', 'c']])
    assert.deepEqual(sc.wholeTextFiles('s3a://lake/rdd/text').first(), ['s3a://lake/rdd/text/part-00000.gz', 'a\n'])
    assert.deepEqual(sc.pickleFile('s3a://lake/rdd/pickle').collect(), [[1, 'x']])
    assert.throws(() => sc.parallelize([1]).saveAsTextFile('s3a://lake/rdd/text'), /PATH_ALREADY_EXISTS/)
  })

  it('creates an object only if it is absent', () => {
    const settings = Object.fromEntries(spark.sparkContext.getConf().getAll())
    const { records } = fileSystemOf('s3a://lake', new FormatOptions({}, settings))
    const created = ['one', 'two'].map((text) => records.putIfAbsent('s3a://lake/once/a', Buffer.from(text)))
    assert.deepEqual(
      [created, `${records.get('s3a://lake/once/a')}`, records.names('s3a://lake/once')],
      [[true, false], 'one', ['a']],
    )
  })

  it('names the cause of a failure', async () => {
    assert.throws(() => spark.read.csv('s3a://lake/absent'), /PATH_NOT_FOUND/)
    assert.throws(() => spark.read.csv('s3a://absent/x'), /FAILED_READ_FILE.*NoSuchBucket/)
    assert.throws(() => spark.range(1).write.csv('s3a://absent/x'), /TASK_WRITE_FAILED.*NoSuchBucket/)
    const closed = {
      'fs.s3a.bucket.lake.endpoint': `http://127.0.0.1:${await freePort()}`,
      'fs.s3a.attempts.maximum': 1,
    }
    assert.throws(() => spark.read.options(closed).csv('s3a://lake/x'), /cannot be reached.*ECONNREFUSED/)
  })
})
