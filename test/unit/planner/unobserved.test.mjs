import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { assertDataFrameEqual } from 'flintframe/testing'
import { planText, useSession } from './session.mjs'

const TABLES = {
  lines: [150000, 'id DIV 3 AS l_order', 'id % 5000 AS l_part', 'IF(id % 11 = 0, NULL, id % 50) AS l_amount'],
  orders: [50000, 'id AS o_key', 'id % 1000 AS o_day', 'id % 7 AS o_kind'],
  parts: [5000, 'id AS p_key', 'id % 100 AS p_size'],
}

const QUERIES = {
  'a chain of joins':
    'SELECT o_kind, sum(l_amount) FROM lines, orders, parts WHERE l_order = o_key AND l_part = p_key AND p_size = 3 GROUP BY 1 ORDER BY 1',
  'few rows against a large EXISTS':
    'SELECT count(*) FROM orders WHERE o_day = 1 AND EXISTS (SELECT 1 FROM lines WHERE l_order = o_key AND l_amount > o_kind)',
  'few rows against a large NOT EXISTS':
    'SELECT count(*) FROM orders WHERE o_day = 1 AND NOT EXISTS (SELECT 1 FROM lines WHERE l_order = o_key AND l_amount > 4)',
  'few rows against a large aggregate':
    'SELECT p_key, (SELECT count(l_amount) FROM lines WHERE l_part = p_key) FROM parts WHERE p_size = 1 ORDER BY 1',
  'an outer join':
    'SELECT count(*), count(l_amount) FROM orders LEFT JOIN lines ON l_order = o_key AND l_amount < 9 WHERE o_day < 5',
  'NOT IN with a null': 'SELECT count(*) FROM parts WHERE p_size = 1 AND p_key NOT IN (SELECT l_amount FROM lines)',
}

describe('joins whose partitions no program can see', () => {
  const current = useSession({
    'spark.sql.autoBroadcastJoinThreshold': 1,
    'flintframe.planner.replanJoinsFromBytes': 0,
  })
  let folder

  before(() => (folder = mkdtempSync(join(tmpdir(), 'flintframe-joins-'))))
  after(() => rmSync(folder, { recursive: true }))
  beforeEach(() => {
    for (const [name, [rows, ...columns]] of Object.entries(TABLES)) {
      current.spark.range(rows).selectExpr(columns).write.mode('ignore').parquet(join(folder, name))
      current.spark.read.parquet(join(folder, name)).createTempView(name)
    }
  })

  for (const [name, sql] of Object.entries(QUERIES)) {
    it(`give the rows of Spark's plan: ${name}`, () => {
      assert.doesNotMatch(planText(current.spark.sql(sql)), /SortMergeJoin/)
      const replanned = current.spark.sql(sql).collect()
      current.spark.conf.set('flintframe.planner.replanJoinsFromBytes', -1)
      assertDataFrameEqual(current.spark.sql(sql), replanned, { checkRowOrder: true })
    })
  }

  for (const column of ['collect_list(l_amount)', 'first(l_amount)', 'sum(CAST(l_amount AS DOUBLE))']) {
    it(`keep Spark's plan beneath ${column}`, () => {
      assert.match(
        planText(current.spark.sql(`SELECT ${column} FROM lines JOIN parts ON l_part = p_key`)),
        /SortMergeJoin/,
      )
    })
  }
})
