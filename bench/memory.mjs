// Runs jobs on five times the memory budget, checks their results, and prints each one's peak RSS beside the limit of
// twice the budget plus the idle process. Then it runs 10,000 queries in one session.
//   npm run bench:memory -- [BUDGET_MB [JOB…]]
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { SparkSession, functions as F } from 'flintframe'

const MB = 2 ** 20
const [budgetText = '256', ...chosen] = process.argv.slice(2)
const budget = Number(budgetText)

/** A row is two longs and 44 bytes of text with its offset. Multiplying by a prime visits every key once, out of order. */
const ROW_BYTES = 64
const rows = (5 * budget * MB) / ROW_BYTES
const sumOfIds = (rows * (rows - 1)) / 2
const table = (spark, count = rows) =>
  spark
    .range(0, count, 1, 8)
    .selectExpr('id', `id * 7919 % ${count} AS key`, "lpad(CAST(id AS STRING), 44, 'x') AS text")

const JOBS = {
  idle(spark) {
    spark.conf.set('flintframe.scheduler.inlineBytes', -1)
    assert.equal(table(spark, 1000).groupBy('key').count().count(), 1000)
  },
  sort(spark) {
    const sorted = table(spark).orderBy('key')
    const summary = sorted.agg(F.first('key'), F.last('key'), F.sum('id'), F.sum(F.length('text')))
    assert.deepEqual([...summary.first()], [0, rows - 1, sumOfIds, 44 * rows])
  },
  groupBy(spark) {
    const groups = table(spark).groupBy('key', 'text').agg(F.sum('id').alias('id'))
    assert.deepEqual([...groups.agg(F.count('*'), F.sum('id')).first()], [rows, sumOfIds])
  },
  join(spark) {
    const half = rows / 2
    const joined = table(spark, half).alias('a').join(table(spark, half).alias('b'), F.expr('a.id = b.key'))
    const summary = joined.agg(F.count('*'), F.sum('b.id'), F.sum(F.expr('length(a.text) + length(b.text)')))
    assert.deepEqual([...summary.first()], [half, (half * (half - 1)) / 2, 88 * half])
  },
  reduceByKey(spark) {
    const pairs = spark.sparkContext.range(0, rows, 1, 8).map((id) => [String(id >> 1).padStart(56, 'x'), id])
    assert.equal(
      pairs
        .reduceByKey((a, b) => a + b)
        .values()
        .sum(),
      sumOfIds,
    )
  },
  queries(spark) {
    const used = () => (globalThis.gc(), process.memoryUsage().rss / MB)
    const run = (count) => {
      for (let i = 0; i < count; i++)
        assert.equal(
          spark
            .range(100 + (i % 50))
            .groupBy(F.expr(`id % ${i + 200}`))
            .count()
            .count(),
          100 + (i % 50),
        )
    }
    run(2000)
    const before = used()
    run(10000)
    return `RSS is ${before.toFixed(0)} MB before 10,000 queries and ${used().toFixed(0)} MB after them.`
  },
}

function inOwnProcess(name) {
  const args = ['--expose-gc', fileURLToPath(import.meta.url), budgetText, name]
  return JSON.parse(
    execFileSync(process.execPath, args, { env: { ...process.env, BENCH_CHILD: '1' }, encoding: 'utf8' }),
  )
}

if (process.env.BENCH_CHILD) {
  const spark = SparkSession.builder.master('local[2]').config('spark.executor.memory', `${budget}m`).getOrCreate()
  const start = performance.now()
  const note = JOBS[chosen[0]](spark)
  console.log(
    JSON.stringify({ note, seconds: (performance.now() - start) / 1000, peak: process.resourceUsage().maxRSS / 1024 }),
  )
} else {
  const idle = inOwnProcess('idle').peak
  const limit = 2 * budget + idle
  console.log(
    `Budget ${budget} MB, data ${5 * budget} MB, idle process ${idle.toFixed(0)} MB, limit ${limit.toFixed(0)} MB.\n`,
  )
  console.log('| Job | Time | Peak RSS | Of the limit |\n| --- | --- | --- | --- |')
  for (const name of chosen.length > 0 ? chosen : Object.keys(JOBS).slice(1)) {
    const { seconds, peak, note } = inOwnProcess(name)
    console.log(
      note
        ? `\n${note}`
        : `| ${name} | ${seconds.toFixed(1)} s | ${peak.toFixed(0)} MB | ${(peak / limit).toFixed(2)} |`,
    )
  }
}
