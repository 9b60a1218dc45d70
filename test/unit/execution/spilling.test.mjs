import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { withSession } from './support.mjs'

const VIEWS = {
  a: "SELECT id x, id * 7919 % 40009 k, concat('text ', id * 31 % 50021) s FROM range(0, 90000, 1, 2)",
  b: 'SELECT id y, IF(id % 1000 = 0, NULL, id * 104729 % 45007) j FROM range(0, 60000, 1, 2)',
}

const QUERIES = {
  'a sort': 'SELECT * FROM a SORT BY k % 100 DESC, s',
  'a round robin': 'SELECT /*+ REPARTITION(2) */ * FROM a',
  'an aggregate': 'SELECT s, count(*), sum(k), min(x), max(string(k)) FROM a GROUP BY s',
  'a distinct aggregate': 'SELECT k % 30011, count(DISTINCT s), sum(x) FROM a GROUP BY 1',
  'a merge join': 'SELECT /*+ MERGE(b) */ * FROM a FULL JOIN b ON k = j AND x % 2 = y % 2',
  'a hash join': 'SELECT /*+ SHUFFLE_HASH(b) */ * FROM a LEFT JOIN b ON k = j',
  'a hash anti join': 'SELECT /*+ SHUFFLE_HASH(b) */ * FROM a LEFT ANTI JOIN b ON k = j AND x > y',
  'a cartesian product': 'SELECT /*+ SHUFFLE_REPLICATE_NL(a) */ * FROM range(0, 3, 1, 1) JOIN a ON x % 9 > id * 4',
  'a window': 'SELECT x, sum(k) OVER (PARTITION BY x % 50 ORDER BY s, x) FROM a',
}

function digestOf(frame) {
  const hash = createHash('sha256')
  const rows = frame.selectExpr('hash(*)').collect()
  for (const [value] of rows) hash.update(`${value},`)
  return `${rows.length} rows, ${hash.digest('hex')}`
}

function runAll(settings, queries) {
  return withSession({ 'spark.sql.shuffle.partitions': 2, ...settings }, (spark) => {
    for (const [name, text] of Object.entries(VIEWS)) spark.sql(text).createOrReplaceTempView(name)
    return queries.map((text) => {
      const digest = digestOf(spark.sql(text))
      const tasks = spark.sparkContext.jobs.at(-1).stages.flatMap((stage) => stage.tasks)
      return { digest, spilled: tasks.some((task) => task.counters.spilledRows > 0) }
    })
  })
}

describe('past the memory budget', () => {
  let roomy, tight
  before(() => {
    roomy = runAll({}, Object.values(QUERIES))
    tight = runAll({ 'spark.executor.memory': '256k' }, Object.values(QUERIES))
  })

  Object.keys(QUERIES).forEach((name, i) => {
    it(`${name} spills, and gives the same rows in the same order`, () => {
      assert.deepEqual([roomy[i].spilled, tight[i].spilled], [false, true])
      assert.equal(tight[i].digest, roomy[i].digest)
    })
  })
})

describe('joins of many batches', () => {
  for (const type of ['INNER', 'LEFT', 'RIGHT', 'FULL', 'LEFT SEMI', 'LEFT ANTI']) {
    it(`${type} gives the same rows by every strategy`, () => {
      // One key fills more than a batch on the left, and its pairs fill several.
      const on = 'IF(x % 3 = 0, 5, k) = IF(y % 9999 = 1, 5, j) AND (x + y) % 5 > 0'
      const hints = [
        'MERGE(b)',
        'SHUFFLE_HASH(a)',
        'SHUFFLE_HASH(b)',
        ...(type === 'FULL' ? [] : [`BROADCAST(${type === 'RIGHT' ? 'a' : 'b'})`]),
      ]
      const queries = hints.map(
        (hint) => `SELECT count(*), sum(hash(*)) FROM (SELECT /*+ ${hint} */ * FROM a ${type} JOIN b ON ${on})`,
      )
      const [first, ...others] = runAll({ 'flintframe.scheduler.inlineBytes': '1p' }, queries)
      const [spilling] = runAll({ 'flintframe.scheduler.inlineBytes': '1p', 'spark.executor.memory': '256k' }, [
        queries[1],
      ])
      for (const other of [...others, spilling]) assert.equal(other.digest, first.digest)
    })
  }
})

describe('rows that cannot spill', () => {
  it('count against the budget while one window partition is held', () => {
    const peakOf = (spark, key) => {
      const sums = `SELECT sum(id) OVER (PARTITION BY ${key}) total FROM range(0, 200000, 1, 1)`
      spark.sql(`SELECT max(total) FROM (${sums})`).collect()
      const tasks = spark.sparkContext.jobs.at(-1).stages.flatMap((stage) => stage.tasks)
      return Math.max(...tasks.map((task) => task.peakMemoryBytes))
    }
    withSession({ 'spark.sql.shuffle.partitions': 1 }, (spark) => {
      assert.ok(peakOf(spark, 'id DIV 200000') > peakOf(spark, 'id DIV 10') + 8 * 200000)
    })
  })
})
