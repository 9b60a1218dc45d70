// Partitions on the way in, in the middle and on the way out
//
// One task works on one partition, so the count limits how many cores a stage can use, and the largest partition decides
// when it ends. A job sets the count in three places: where it reads, where it shuffles and where it writes.
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SparkSession, functions as F } from 'flintframe'

const step = (title) => console.log(`\n## ${title}`)
const folder = mkdtempSync(join(tmpdir(), 'flintframe-lesson-'))
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))
const spark = SparkSession.builder.master('local[4]').config('spark.sql.warehouse.dir', folder).getOrCreate()
const sc = spark.sparkContext

step('Input: files')
// The reader adds `openCostInBytes` (4 MiB) to each file's size, and divides the total by `minPartitionNum` (the default
// parallelism). That is the size of a split, kept between the open cost and `maxPartitionBytes` (128 MiB). So one file
// of 100 kB is cut only once one of those two is lowered.
const file = join(folder, 'lines.csv')
writeFileSync(file, '123456789\n'.repeat(10_000))
function readWith(settings) {
  for (const [name, value] of Object.entries(settings)) spark.conf.set(`spark.sql.files.${name}`, value)
  console.log(spark.read.csv(file).rdd.getNumPartitions(), 'with', settings)
  for (const name of Object.keys(settings)) spark.conf.unset(`spark.sql.files.${name}`)
}
readWith({})
readWith({ maxPartitionBytes: 10_000 })
readWith({ minPartitionNum: 8 })
readWith({ openCostInBytes: 0 })
readWith({ openCostInBytes: 0, minPartitionNum: 8 })
// **Folklore:** `spark.default.parallelism` is the number of partitions that a read gives. It is only the default of
// `minPartitionNum`, which is an aim and not a promise. Files are listed before any task starts, so a great many small
// ones are slow however they are packed. Mind the `sql` in these names: `spark.files.openCostInBytes` is another setting,
// which DataFrames do not read.

step('Input: databases')
// A JDBC read is one partition, unless it has `partitionColumn`, `lowerBound`, `upperBound` and `numPartitions`. Then
// each task sends its own query. For bounds of 1 and 40,000 and four partitions Spark sends the conditions below, tried
// here on a frame that stands in for a table of 50,000 rows.
const conditions = [
  'id < 10002 OR id IS NULL',
  'id >= 10002 AND id < 20001',
  'id >= 20001 AND id < 30000',
  'id >= 30000',
]
for (const condition of conditions) console.log(condition.padEnd(28), spark.range(1, 50_001).filter(condition).count())
// The bounds set the stride and filter nothing. Rows beyond them land in the first or the last partition.

step('Shuffle: what the setting governs')
// Grouping, joining, windows and `repartition` without a number all take `spark.sql.shuffle.partitions`.
spark.conf.set('spark.sql.shuffle.partitions', 6)
const visits = spark.range(0, 6000, 1, 4).selectExpr('id', 'if(id % 4 > 0, 0, id % 100) AS page', 'id % 5 AS day')
const counts = {
  groupBy: visits.groupBy('page').count().rdd,
  window: visits.selectExpr('rank() OVER (PARTITION BY page ORDER BY id)').rdd,
  'repartition(page)': visits.repartition('page').rdd,
  'repartitionByRange(id)': visits.repartitionByRange('id').rdd,
  'repartition(3)': visits.repartition(3).rdd,
  'coalesce(2)': visits.coalesce(2).rdd,
  parallelize: sc.parallelize([1, 2, 3]),
  reduceByKey: visits.rdd.map((row) => [row.page, 1]).reduceByKey((a, b) => a + b),
}
for (const [name, rdd] of Object.entries(counts)) console.log(name.padEnd(24), rdd.getNumPartitions())
// **Folklore:** it also governs `parallelize` and `reduceByKey`. It has no effect on RDDs.

step('Shuffle: finding skew')
// Three visits in four are to page 0, and a hash cannot split one key. In Spark you find this by counting rows for each
// `spark_partition_id()`. `showPartitions` also shows the empty partitions, and lists the commonest key first.
const byPage = visits.repartition('page')
byPage.groupBy(F.spark_partition_id().alias('partition')).count().orderBy('count', 'partition').show()
byPage.showPartitions()

step('Shuffle: adaptive execution splits a skewed join')
// A join's partition is split when it is over both `skewedPartitionThresholdInBytes` (256 MiB) and
// `skewedPartitionFactor` (5) times the median. The pieces aim at `advisoryPartitionSizeInBytes` (64 MiB), and each is
// joined with a copy of the other side's partition. The sizes are lowered here to suit the data.
const adaptive = {
  enabled: true,
  'skewJoin.skewedPartitionThresholdInBytes': '16k',
  advisoryPartitionSizeInBytes: '16k',
  'coalescePartitions.enabled': false,
}
for (const [name, value] of Object.entries(adaptive)) spark.conf.set(`spark.sql.adaptive.${name}`, value)
const pages = spark.range(100).selectExpr('id % 100 AS page')
visits.join(pages.hint('merge'), 'page').showPartitions()
console.log(sc.jobs.at(-1).notes.join('\n'))

step('Shuffle: merging small partitions')
// Merging works the other way. A shuffle writes `coalescePartitions.initialPartitionNum` partitions, and neighbours are
// read together until they reach at least `coalescePartitions.minPartitionSize` (1 MiB).
spark.conf.set('spark.sql.adaptive.coalescePartitions.enabled', true)
spark.conf.set('spark.sql.adaptive.coalescePartitions.initialPartitionNum', 50)
spark.conf.unset('spark.sql.adaptive.advisoryPartitionSizeInBytes')
visits.groupBy('page').count().collect()
console.log(sc.jobs.at(-1).notes.join('\n'))
spark.conf.set('spark.sql.adaptive.enabled', false)

step('Output: how many files')
// Each task writes its own files. `partitionBy` does not shuffle, so every task writes a file for every value that it
// holds: 200 tasks and 365 days can make 73,000. Repartitioning by the same column first gives one file a folder, and
// `maxRecordsPerFile` cuts files that would be too large.
const filesIn = (name) =>
  readdirSync(join(folder, name), { recursive: true }).filter((f) => f.endsWith('.parquet')).length
visits.write.parquet(join(folder, 'plain'))
visits.coalesce(1).write.parquet(join(folder, 'coalesced'))
visits.write.option('maxRecordsPerFile', 1000).parquet(join(folder, 'limited'))
visits.write.partitionBy('day').parquet(join(folder, 'by_day'))
visits.repartition('day').write.partitionBy('day').mode('append').parquet(join(folder, 'by_day_shuffled'))
for (const name of ['plain', 'coalesced', 'limited', 'by_day', 'by_day_shuffled'])
  console.log(name.padEnd(16), filesIn(name))

step('Output: buckets')
// A bucketed table is stored already hashed, with up to one file per task and bucket. A join on the bucket column can
// then skip its shuffles. If one table has a multiple of the other's buckets, that takes one more setting.
visits.write.bucketBy(8, 'id').saveAsTable('eight')
visits.write.bucketBy(4, 'id').saveAsTable('four')
console.log('Files of 4 tasks and 8 buckets:', filesIn('eight'))
function shufflesToJoin(left, right) {
  spark.table(left).join(spark.table(right).hint('merge'), 'id').collect()
  return sc.jobs.at(-1).stages.filter((stage) => stage.output?.purpose === 'shuffle').length
}
console.log('Shuffles to join 8 with 8:', shufflesToJoin('eight', 'eight'))
console.log('Shuffles to join 8 with 4:', shufflesToJoin('eight', 'four'))
spark.conf.set('spark.sql.bucketing.coalesceBucketsInJoin.enabled', true)
console.log('With coalesceBucketsInJoin:', shufflesToJoin('eight', 'four'))

step('Reading less: pruning and pushdown')
// A filter on a folder's column prunes: the other folders' files are never opened. A filter on any other column is
// pushed down to the reader, which skips each Parquet row group whose least and greatest values rule it out.
function scan(condition) {
  const rows = spark.read.parquet(join(folder, 'by_day')).filter(condition).collect()
  const [{ filesSkipped = 0, tasks }] = sc.jobs.at(-1).stages
  const groups = tasks.reduce((sum, task) => sum + (task.counters.rowGroupsSkipped ?? 0), 0)
  console.log(`${condition}: ${rows.length} rows, ${filesSkipped} files pruned, ${groups} row groups skipped`)
}
scan('day = 3')
scan('id < 1000')
scan('id % 2 = 0')
// The last filter computes on its column, so the statistics cannot answer it and everything is read.
