// Moving rows: repartition, coalesce, joins and spill
//
// A shuffle is the costly step of most jobs. This lesson shows the ways to place rows, which operations shuffle, and how
// to make a shuffle smaller or do without it.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SparkSession, functions as F } from 'flintframe'

const step = (title) => console.log(`\n## ${title}`)
const folder = mkdtempSync(join(tmpdir(), 'flintframe-lesson-'))
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))
const spark = SparkSession.builder.master('local[4]').getOrCreate()

step('Where the first count comes from')
// A list is cut into as many partitions as there are cores. Files are cut by size: see
// [lesson 1](1-input-and-shuffle.md).
const rows = Array.from({ length: 240 }, (_, i) => [i, `c${i % 6}`, (i * 37) % 240, 2024 + (i % 2), 1 + (i % 3)])
const orders = spark.createDataFrame(rows, 'id int, customer string, amount int, year int, month int')
orders.showPartitions()

step('repartition deals rows out, coalesce joins neighbours')
// A filter keeps the partitions and may leave them lopsided. `coalesce` merges neighbours without a shuffle, so it is
// cheap, keeps any imbalance, and cannot raise the count. `repartition` shuffles every row and evens them out.
const early = orders.filter(F.col('id').lt(130))
early.coalesce(2).showPartitions()
early.repartition(2).showPartitions()
console.log('coalesce(8):', early.coalesce(8).rdd.getNumPartitions())
console.log('repartition(8):', early.repartition(8).rdd.getNumPartitions())

step('By hash')
// Given columns, `repartition` sends a row to `pmod(hash(columns), n)`. Equal keys always meet.
orders.repartition(4, 'customer').showPartitions()
const target = F.pmod(F.hash('customer'), F.lit(4)).alias('partition')
orders.select('customer', target).distinct().orderBy('customer').show()
orders.repartition(3, 'year', 'month').showPartitions()
// **Folklore:** each partition then holds one key. Keys share a partition whenever their hashes agree modulo `n`.

step('By range')
// `repartitionByRange` samples the key to find bounds that give even shares, much as percentiles do. Every key of one
// partition then comes before every key of the next, which is how `orderBy` works.
const [[quartiles]] = orders.select(F.percentile_approx('amount', [0.25, 0.5, 0.75])).collect()
console.log('Quartiles:', quartiles.join(', '))
orders
  .repartitionByRange(4, 'amount')
  .groupBy(F.spark_partition_id().alias('partition'))
  .agg(F.min('amount'), F.max('amount'), F.count('*'))
  .orderBy('partition')
  .show()

step('By folder')
// `partitionBy` places rows on disk, not in tasks. Reading one folder opens only its files, and the columns that the
// path fixes are then not part of the result.
const table = join(folder, 'orders')
orders.write.mode('overwrite').partitionBy('year', 'month').parquet(table)
for (const year of ['year=2024', 'year=2025']) console.log(year, readdirSync(join(table, year)).sort())
const january = spark.read.parquet(join(table, 'year=2024', 'month=1'))
console.log(`${january.count()} rows of`, january.columns)

step('What shuffles')
// The metrics of a job list its stages. Each stage but the last ends by writing its rows for the next to read.
const sc = spark.sparkContext
function shufflesOf(data) {
  data.collect()
  const outputs = sc.jobs.at(-1).stages.map((stage) => stage.output)
  return outputs.filter((output) => output?.purpose === 'shuffle' && output.partitioning?.kind !== 'sample')
}
const customers = spark.range(6).selectExpr("concat('c', id) AS customer", 'id % 2 = 0 AS member')
const pairs = orders.rdd.map((row) => [row.customer, row.amount])
const operations = {
  'filter, select': orders.filter('amount > 100').select('id'),
  coalesce: orders.coalesce(2),
  repartition: orders.repartition(8),
  groupBy: orders.groupBy('customer').sum('amount'),
  orderBy: orders.orderBy('amount'),
  distinct: orders.distinct(),
  'range(100).distinct()': spark.range(100).distinct(),
  'sort-merge join': orders.join(customers.hint('merge'), 'customer'),
  'broadcast join': orders.join(F.broadcast(customers), 'customer'),
  reduceByKey: pairs.reduceByKey((a, b) => a + b),
}
for (const [name, data] of Object.entries(operations)) console.log(name.padEnd(22), shufflesOf(data).length)
// A broadcast join copies the small side to every task, so the large side stays where it is. Spark chooses it unasked
// for a side that it knows to be under `spark.sql.autoBroadcastJoinThreshold`, 10 MiB.
//
// **Folklore:** `distinct` always shuffles. An operation shuffles only if its input is not placed as it needs, and a
// range is already partitioned by `id`.

step('Move less')
// Each task on the writing side sorts its rows into one block per target, and each task on the reading side fetches its
// block from every writer. Fewer rows make that cheaper, so filter first. An aggregate helps by itself: each of the four
// tasks sends one subtotal per customer.
const moved = (data) => shufflesOf(data)[0].rows.reduce((a, b) => a + b)
console.log('Every row:', moved(orders.repartition('customer')))
console.log('Filtered first:', moved(orders.filter('amount >= 200').repartition('customer')))
console.log('Filtered afterwards:', moved(orders.repartition('customer').filter('amount >= 200')))
console.log('Summed by customer:', moved(orders.groupBy('customer').sum('amount')))
// The optimizer moved the late filter ahead of the shuffle.
//
// **Folklore:** `groupBy(...).sum(...)` shuffles the whole table, and M writers with R readers make M × R files. It
// shuffles subtotals, and each of Spark's writers leaves one data file, with an index of its blocks.

step('Partitioning both sides of a join first')
// **Folklore:** after `repartition(100, key)` on both sides, a join needs no further shuffle and keeps the 100. Spark
// 4.3 keeps the count only if it is at least `spark.sql.shuffle.partitions`.
spark.conf.set('spark.sql.autoBroadcastJoinThreshold', -1)
for (const n of [100, 200, 300]) {
  const joined = orders.repartition(n, 'customer').join(customers.repartition(n, 'customer'), 'customer')
  console.log(`repartition(${n}): the join has ${joined.rdd.getNumPartitions()} partitions`)
}

step('Spill')
// What does not fit in memory goes to disk and is merged back, which is slower but gives the same answer. The remedies
// are more memory, more partitions or fewer rows. On a cluster, aim for 128 to 256 MB a partition: some 400 for 100 GB.
spark.stop()
for (const memory of ['1m', '256m']) {
  const session = SparkSession.builder.master('local[4]').config('spark.executor.memory', memory).getOrCreate()
  const groups = session.range(100_000).repartition(4).groupBy(F.expr('id % 50000')).count().count()
  const tasks = session.sparkContext.jobs.at(-1).stages.flatMap((stage) => stage.tasks)
  console.log(`${memory}: ${groups} groups, ${tasks.some((task) => task.spillBytes > 0) ? 'spilled' : 'no spill'}`)
  session.stop()
}
// `spark.writeReport('job.html')` shows each stage's shuffle sizes and spill, as the Spark UI does. Settings for a
// cluster's network and disks, such as `spark.shuffle.file.buffer` and `spark.shuffle.service.enabled`, are stored here
// and have nothing to act on.
