// What the engines run. A workload is tables, and steps over them: SQL that all three engines take, or the name of a
// program that each engine's runner spells out in its own language.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { VEGA, ordersCsv, tpchQueries, tpchTables } from './data.mjs'

const TPCH_TABLES = ['customer', 'lineitem', 'nation', 'orders', 'part', 'partsupp', 'region', 'supplier']

export function tpch(scale) {
  // Query 15 makes a view. Over temporary tables, Spark asks that it be temporary too.
  const textOf = (n) =>
    readFileSync(join(tpchQueries(), `q${n}.sql`), 'utf8').replace('create view', 'create temporary view')
  const step = (n) => ({ name: `q${n}`, sql: textOf(n) })
  return {
    tables: Object.fromEntries(TPCH_TABLES.map((name) => [name, join(tpchTables(scale), `${name}.parquet`)])),
    steps: Array.from({ length: 22 }, (_, i) => step(i + 1)),
  }
}

const COLUMNS = 'l_orderkey, l_linenumber, l_partkey, l_extendedprice, l_shipdate, l_shipmode'

/** In Spark's dialect, on 1.5 million orders. Most of these work a value at a time. */
const FUNCTION_QUERIES = {
  'string functions': 'SELECT count(DISTINCT concat(upper(substr(o_comment, 3, 4)), length(o_clerk))) FROM orders',
  'regular expressions': `SELECT sum(length(regexp_replace(o_comment, '[aeiou]', ''))),
                                 sum(length(regexp_extract(o_comment, '([a-z]+)ly', 1))) FROM orders`,
  'split, explode and group': `SELECT word, count(*) n FROM orders LATERAL VIEW explode(split(o_comment, ' ')) AS word
                               GROUP BY word HAVING n > 10000`,
  'JSON functions': `SELECT sum(length(get_json_object(to_json(struct(o_orderkey, o_comment)), '$.o_comment'))) FROM orders`,
  md5: 'SELECT max(md5(o_comment)) FROM orders',
  xxhash64: 'SELECT sum(xxhash64(o_comment) % 1000) FROM orders',
  'exact median': 'SELECT o_orderstatus, median(o_totalprice) FROM orders GROUP BY 1',
  'range of 50M, grouped': 'SELECT id % 1000, sum(id) FROM range(50000000) GROUP BY 1',
}

export const WORKLOADS = {
  tiny: () => ({
    conf: { 'spark.sql.adaptive.enabled': 'false' },
    steps: [{ name: '20 rows, warm, 200 shuffle partitions', program: 'tiny', repeats: 15 }],
  }),
  flights: () => ({ steps: [{ name: 'flights: join, group, write', program: 'flights', path: VEGA }] }),
  csv: () => ({ steps: [{ name: 'CSV: inference and groupBy', program: 'csv', path: ordersCsv() }] }),
  words: () => ({ steps: [{ name: 'RDD word count', program: 'words', path: ordersCsv() }] }),
  shuffles: () => ({
    tables: { lineitem: join(tpchTables(1), 'lineitem.parquet') },
    steps: [
      {
        name: 'repartition by key, 6M rows',
        sql: `SELECT count(*), sum(l_orderkey + l_linenumber + l_partkey), sum(l_extendedprice), max(l_shipdate), count(l_shipmode)
              FROM (SELECT /*+ REPARTITION(200, l_partkey) */ ${COLUMNS} FROM lineitem)`,
        // DuckDB has no partitions to move rows between.
        without: 'duckdb',
      },
      {
        name: 'orderBy, 6M rows',
        // Without the OFFSET, DuckDB would drop the sort.
        sql: `SELECT first(l_orderkey), last(l_linenumber), first(l_partkey), last(l_extendedprice), first(l_shipdate), last(l_shipmode)
              FROM (SELECT ${COLUMNS} FROM lineitem ORDER BY l_extendedprice, l_orderkey, l_linenumber OFFSET 0)`,
      },
      {
        name: 'window, 6M rows',
        sql: `SELECT max(running), sum(position * l_linenumber)
              FROM (SELECT l_linenumber, sum(l_extendedprice) OVER w AS running, row_number() OVER w AS position FROM lineitem
                    WINDOW w AS (PARTITION BY l_partkey ORDER BY l_shipdate, l_orderkey, l_linenumber))`,
      },
      { name: 'Parquet write, 6M rows', program: 'write' },
    ],
  }),
  functions: () => ({
    tables: { orders: join(tpchTables(1), 'orders.parquet') },
    steps: Object.entries(FUNCTION_QUERIES).map(([name, sql]) => ({ name, sql, without: 'duckdb' })),
  }),
  tpch: () => tpch(1),
}
