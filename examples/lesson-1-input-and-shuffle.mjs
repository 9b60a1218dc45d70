// Folders, input partitions and shuffle partitions
//
// Spark uses the word "partition" for three things: a folder of a stored table, the share of the input that one task
// reads, and the share of a shuffle that one task receives. Each has its own count, set in its own way.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SparkSession, functions as F } from 'flintframe'

const step = (title) => console.log(`\n## ${title}`)
const folder = mkdtempSync(join(tmpdir(), 'flintframe-lesson-'))
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))
const spark = SparkSession.builder.master('local[4]').getOrCreate()

step('A table with a folder for each day')
// Here are twelve days of songs played. `partitionBy` stores each day in a folder of its own, so that a query on one
// day can leave the others unread.
const table = join(folder, 'plays')
spark
  .range(0, 2400, 1, 1)
  .selectExpr("date_add(DATE'2025-03-01', int(id div 200)) AS day", 'id % 24 AS hour', '90 + id % 7 * 30 AS seconds')
  .write.partitionBy('day')
  .parquet(table)
const days = readdirSync(table).filter((name) => name.startsWith('day='))
console.log(`${days.length} folders, from ${days.sort()[0]} to ${days.at(-1)}`)

step('Twelve folders are read as four partitions')
// The reader takes no notice of the folders. It packs files into partitions by size, and aims for one partition per
// core even when the whole table is a few kilobytes. `local[8]` would aim for eight.
const plays = spark.read.parquet(table)
console.log('Default parallelism:', spark.sparkContext.defaultParallelism)
plays.showPartitions({ key: 'day' })

step('A size limit changes the packing')
// A partition holds at most `spark.sql.files.maxPartitionBytes`, 128 MiB by default. Large files are cut to fit, and
// small ones share a partition, each counting 4 MiB more than it weighs. Under a limit of 4 MiB no two files can share.
spark.conf.set('spark.sql.files.maxPartitionBytes', '4m')
console.log('With a limit of 4 MiB:', spark.read.parquet(table).rdd.getNumPartitions())
spark.conf.unset('spark.sql.files.maxPartitionBytes')
console.log('After repartition(6):', plays.repartition(6).rdd.getNumPartitions())
console.log('After coalesce(2):', plays.coalesce(2).rdd.getNumPartitions())

step('A shuffle has a count of its own')
// To average by hour, the rows of each hour must meet in one task. Moving them is a shuffle, shown in plans as an
// `Exchange`. Its count comes from `spark.sql.shuffle.partitions`, whatever the input had. Read the plan from the bottom.
spark.conf.set('spark.sql.shuffle.partitions', 10)
const byHour = () => plays.groupBy('hour').agg(F.avg('seconds').alias('length'), F.count('*').alias('plays'))
byHour().explain('partitions')
byHour().showPartitions()

step('Adaptive execution takes ten down to one')
// With adaptive execution, the engine looks at what the shuffle wrote before it starts the next stage, and merges
// neighbouring partitions that are small. It is on by default in Spark, and off in flintframe until you set it.
spark.conf.set('spark.sql.adaptive.enabled', true)
const sorted = byHour().orderBy('hour')
sorted.showPartitions()
console.log(spark.sparkContext.jobs.at(-1).notes.join('\n'))
// There are two notes because there are two shuffles: one to group and one to sort.
//
// **Folklore:** adaptive execution only ever lowers the count. Merging does, but it also splits the oversized
// partitions of a join, as [lesson 4](4-input-shuffle-output.md) shows.
