// What JDBC, S3 and noop do before they reach a server. test/integration has the rest.
import assert from 'node:assert/strict'
import { SparkSession } from 'flintframe'
import * as T from '../../../dist/data/types/data-types.js'
import { formatterOf, parserOf } from '../../../dist/formats/jdbc/postgres/postgres-text.js'
import { checkPeerInstalled } from '../../../dist/storage/optional-peer.js'
import { bucketConfig } from '../../../dist/storage/s3/s3-config.js'
import { fileSystemOf } from '../../../dist/storage/file-systems.js'
import { UTC } from '../../../dist/semantics/time/zones.js'
import { FormatOptions } from '../../../dist/records/format-options.js'
import { Database } from '../../../dist/formats/jdbc/database.js'
import { FLAT_TYPES, check, plain, valueOf } from './arbitraries.mjs'
import { assertFails } from './harness.mjs'

const optionsOf = (values, settings = {}) => new FormatOptions(values, settings)

describe('JDBC', () => {
  it("reads back each value's text, alone and in an array", () => {
    const types = [...FLAT_TYPES.filter(({ kind }) => !kind.endsWith('interval')), T.BINARY]
    for (const type of types.flatMap((one) => [one, T.arrayType(one)])) {
      const [format, parse] = [formatterOf(type, UTC), parserOf(type, 'bytea', UTC)]
      check(30, valueOf(type, false), (value) => assert.deepEqual(plain(parse(format(value))), plain(value)))
    }
  })

  it('finds the address in a URL', () => {
    const addressOf = (rest) => new Database(optionsOf({ url: `jdbc:postgresql:${rest}`, user: 'ann' })).address
    assert.deepEqual(['//127.0.0.1:99/a%20b?password=x', 'shop', '//[::1]/'].map(addressOf), [
      '127.0.0.1:99/a b',
      'localhost:5432/shop',
      '::1:5432/ann',
    ])
  })

  it('refuses a URL without repeating it', () => {
    for (const url of [
      'postgres://ann:hunter2@127.0.0.1/db',
      'jdbc:postgresql://ann:hunter2@127.0.0.1/db',
      'jdbc:postgresql://127.0.0.1/db;password=hunter2',
      'jdbc:postgresql://127.0.0.1/db&password=hunter2',
      'jdbc:mysql://ann:hunter2@127.0.0.1/db',
      'jdbc:oracle:thin:ann/hunter2@127.0.0.1',
    ]) {
      assert.throws(
        () => new Database(optionsOf({ url })),
        ({ message }) => /url|oracle/.test(message) && !/hunter2/.test(message),
      )
    }
  })
})

describe('S3 settings', () => {
  it("puts a bucket's own before an option, and an option before a setting", () => {
    const settings = {
      'spark.hadoop.fs.s3a.endpoint': '127.0.0.1:1',
      'spark.hadoop.fs.s3a.bucket.b.endpoint': '127.0.0.1:2',
    }
    const endpointOf = (bucket, values) => bucketConfig(bucket, optionsOf(values, settings)).endpoint
    const option = { 'fs.s3a.endpoint': 'http://127.0.0.1:3' }
    assert.deepEqual(
      [endpointOf('a', {}), endpointOf('a', option), endpointOf('b', option)],
      ['https://127.0.0.1:1', 'http://127.0.0.1:3', 'https://127.0.0.1:2'],
    )
  })

  it('refuses what it would be wrong to pass over', () => {
    const configOf = (values) => () => bucketConfig('b', optionsOf(values))
    assertFails(configOf({ 'fs.s3a.encryption.algorithm': 'SSE-KMS' }), 'NOT_IMPLEMENTED', /encryption/)
    assertFails(configOf({ 'fs.s3a.access.key': 'dummy' }), 'INVALID_OPTIONS', /secret\.key/)
  })
})

describe('other sources', () => {
  it('says which package to install', () => {
    assertFails(() => checkPeerInstalled('./absent', 'This'), 'PACKAGE_NOT_INSTALLED', /npm install \.\/absent/)
  })

  it('sends hdfs:// to Spark Connect', () => {
    assertFails(() => fileSystemOf('hdfs://127.0.0.1/data', optionsOf({})), 'NOT_IMPLEMENTED', /Spark Connect/)
  })

  it('computes every row for noop', () => {
    const spark = SparkSession.builder.master('local[1]').getOrCreate()
    const save = (sql, mode) => () => spark.range(3).selectExpr(sql).write.format('noop').mode(mode).save()
    try {
      save('id', 'overwrite')()
      assertFails(save('1 div (2 - id)', 'append'), 'DIVIDE_BY_ZERO', /zero/)
      assertFails(save('id', 'ignore'), 'UNSUPPORTED_DATA_SOURCE_SAVE_MODE', /append/)
    } finally {
      spark.stop()
    }
  })
})
