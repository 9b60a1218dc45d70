// The process that runs statements, in a session set up as Spark's harness sets up its own.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { SparkSession } from 'flintframe'
import { resultOf } from './hive-text.mjs'
import { SUITE_FOLDER, TPCDS_CLASS } from './suite-files.mjs'

/** The harness's own settings, and the defaults that differ while Spark is under test. */
const SUITE_SETTINGS = Object.entries({
  'spark.sql.shuffle.partitions': '4',
  'spark.sql.adaptive.enabled': 'true',
  'spark.sql.session.timeZone': 'America/Los_Angeles',
  'spark.sql.optimizer.excludedRules': 'org.apache.spark.sql.catalyst.optimizer.ConvertToLocalRelation',
  'spark.sql.timeType.enabled': 'true',
  'spark.sql.timestampNanosTypes.enabled': 'true',
  'spark.sql.collation.schemaLevel.enabled': 'true',
})

const WISCONSIN = [
  ...'unique1 unique2 two four ten twenty hundred thousand twothousand fivethous tenthous odd even'
    .split(' ')
    .map((name) => `${name} int`),
  ...['stringu1', 'stringu2', 'string4'].map((name) => `${name} string`),
].join()

const fromFile = (name, schema) => () =>
  spark.read.csv(join(SUITE_FOLDER, 'test-data/postgresql', name), { schema, sep: '\t' })
const fromRows = (rows, schema) => () => spark.createDataFrame(rows, schema).coalesce(1)
const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1)

/** The columns of a TPC-DS table share a prefix, by which they are found among the class file's strings. */
const tpcds = (prefix) => () => {
  const text = readFileSync(join(SUITE_FOLDER, TPCDS_CLASS), 'latin1')
  const columns = text.match(new RegExp(`\`${prefix}_\\w+\` \\w+(\\([\\d,]+\\))?`, 'g'))
  return columns.join()
}

/** Each gives a frame, or the columns of an empty table. */
const TABLES = {
  testdata: fromRows(
    upTo(100).map((key) => [key, `${key}`]),
    'key int, value string',
  ),
  arraydata: fromRows(
    [1, 2].map((n) => [[n, n + 1, n + 2], [[n, n + 1, n + 2]]]),
    'arraycol array<int>, nestedarraycol array<array<int>>',
  ),
  mapdata: fromRows(
    upTo(5).map((row) => [new Map(upTo(6 - row).map((key) => [key, `${'abcde'[key - 1]}${row}`]))]),
    'mapcol map<int,string>',
  ),
  aggtest: fromFile('agg.data', 'a int, b float'),
  onek: fromFile('onek.data', WISCONSIN),
  tenk1: fromFile('tenk.data', WISCONSIN),
}
const PIPE_TABLES = Object.fromEntries(
  Object.entries({
    store_sales: 'ss',
    store_returns: 'sr',
    web_sales: 'ws',
    catalog_sales: 'cs',
    date_dim: 'd',
    item: 'i',
    store: 's',
    customer: 'c',
  }).map(([name, prefix]) => [name, tpcds(prefix)]),
)

let spark
let warehouse

const REQUESTS = {
  /** Only the tables among `words` are made. */
  open({ name, folder, words, folderSettings, settings }) {
    spark?.stop()
    warehouse = folder
    spark = SparkSession.builder
      .master('local[2]')
      .config('spark.sql.warehouse.dir', warehouse)
      .config('spark.ui.showConsoleProgress', 'false')
      .getOrCreate()
    for (const [table, make] of Object.entries({ ...TABLES, ...(name === 'pipe-operators' && PIPE_TABLES) })) {
      if (!words.includes(table)) continue
      const made = make()
      if (typeof made === 'string') spark.sql(`CREATE TABLE ${table} (${made}) USING parquet`)
      else made.write.format('parquet').saveAsTable(table)
    }
    if (name.startsWith('postgreSQL/')) registerFunctions()
    const ignored = [...SUITE_SETTINGS, ...folderSettings].filter((pair) => !trySetting(pair))
    for (const [key, value] of settings) spark.conf.set(key, value)
    return { ignored: ignored.map(([key]) => key) }
  },
  run: ({ sql }) => resultOf(spark, sql, warehouse),
}

function trySetting([key, value]) {
  try {
    spark.conf.set(key, value)
    return true
  } catch {
    return false
  }
}

function registerFunctions() {
  spark.udf.register('booleq', (a, b) => (a === null || b === null ? null : a === b), 'boolean')
  spark.udf.register('boolne', (a, b) => (a === null || b === null ? null : a !== b), 'boolean')
  spark.udf.register('vol', (text) => text, 'string')
}

process.on('message', (request) => {
  try {
    process.send(REQUESTS[request.kind](request))
  } catch (error) {
    const { name, condition, message, stack } = error
    process.send({ error: { name, condition, message: condition ? message : stack } })
  }
})
process.on('disconnect', () => spark?.stop())
