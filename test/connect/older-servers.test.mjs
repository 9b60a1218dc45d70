// What is sent to a server that lacks the newer relations. The server is the usual one, taken for Spark 4.0.
import assert from 'node:assert/strict'
import { functions as F } from 'flintframe'
import { Client } from '../../dist/connect/connect-client.js'
import { parseConnectionString } from '../../dist/connect/connection-string.js'
import { RemoteBackend } from '../../dist/connect/remote-backend.js'
import { rowsOf } from '../../dist/data/vectors/vector.js'
import { remoteSession } from './shared-server.mjs'

describe('a server before Spark 4.2', () => {
  let spark
  let older

  before(() => {
    spark = remoteSession({ 'spark.sql.shuffle.partitions': 2 })
    const client = new Client(parseConnectionString(process.env.FLINTFRAME_TEST_SERVER), 10_000)
    older = new RemoteBackend(Object.assign(client, { serverVersion: '4.0.1' }))
    older.settings.set('spark.sql.shuffle.partitions', '2')
  })
  after(() => {
    older.stop()
    spark.stop()
  })

  it("answers the catalog's newer requests as a recent one does", () => {
    const [dbName, tableName] = ['older', 'older.t']
    older.catalog({ kind: 'createDatabase', dbName, ifNotExists: true, properties: { k: "it's ${v}" } })
    assert.match(spark.sql('DESCRIBE DATABASE EXTENDED older').tail(1)[0][1], /it's \$\{v\}/)
    spark.sql("CREATE TABLE older.t USING json PARTITIONED BY (p) TBLPROPERTIES ('a' = 'b') AS SELECT 1 AS n, 2 AS p")
    spark.sql('CREATE VIEW older.v AS SELECT 1 AS one')
    older.catalog({ kind: 'analyzeTable', tableName, noScan: true })
    for (const request of [
      { kind: 'listViews', dbName },
      { kind: 'listPartitions', tableName },
      { kind: 'getTableProperties', tableName },
      { kind: 'getCreateTableString', tableName, asSerde: false },
    ]) {
      const expected = spark.backend.catalog(request)
      assert.ok(expected.length > 0)
      assert.deepEqual(older.catalog(request), expected, request.kind)
    }
    older.catalog({ kind: 'truncateTable', tableName })
    spark.catalog.refreshTable(tableName)
    assert.equal(spark.table(tableName).count(), 0)
    older.catalog({ kind: 'dropView', viewName: 'older.v', ifExists: false })
    older.catalog({ kind: 'dropTable', tableName, ifExists: false, purge: false })
    older.catalog({ kind: 'dropDatabase', dbName, ifExists: false, cascade: false })
    assert.equal(spark.catalog.databaseExists(dbName), false)
  })

  it('finds the nearest rows by a join', () => {
    const [left, right] = [spark.range(3).toDF('a'), spark.range(0, 9, 3).toDF('b')]
    const { plan } = left
      .nearestByJoin(right, F.abs(left.col('a').minus(right.col('b'))), 1, 'exact', 'distance')
      .sort('a')
    const [found, expected] = [older, spark.backend].map((backend) => backend.collect(plan).flatMap(rowsOf))
    assert.equal(expected.length, 3)
    assert.deepEqual(found, expected)
  })

  it('is not asked to zip', () => {
    const df = spark.range(1)
    assert.throws(() => older.collect(df.zip(df).plan), /needs a server of Spark 4\.3/)
  })
})
