// Why 200, and how to change it
//
// A grouped or joined DataFrame has 200 partitions, however little data there is. This lesson finds where the number
// comes from, and changes it while the session runs.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SparkSession } from 'flintframe'

const step = (title) => console.log(`\n## ${title}`)
const folder = mkdtempSync(join(tmpdir(), 'flintframe-lesson-'))
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))
const spark = SparkSession.builder.master('local[4]').getOrCreate()

step('A small file is one partition')
// Sixty sales from five shops. The file has no header, so its columns are named `_c0` and `_c1`.
const shops = ['Bergen', 'Cork', 'Graz', 'Lyon', 'Porto']
const file = join(folder, 'sales.csv')
writeFileSync(file, Array.from({ length: 60 }, (_, i) => `${shops[i % 5]},${10 + i}\n`).join(''))
const sales = spark.read.csv(file)
console.log('spark.read.csv:', sales.rdd.getNumPartitions())
console.log('sc.textFile:', spark.sparkContext.textFile(file).getNumPartitions())
// **Folklore:** a small CSV file is read as two partitions. In Spark 4.3 the DataFrame reader gives one. It is the RDD
// reader, `textFile`, that asks for at least two.

step('Grouping makes it 200')
// Each shop goes to the partition that its hash picks. Five keys can fill five partitions at most, and on a cluster the
// other 195 would each still cost a task.
console.log('spark.sql.shuffle.partitions:', spark.conf.get('spark.sql.shuffle.partitions'))
const before = sales.groupBy('_c0').count()
before.showPartitions()

step('The setting applies to the next query')
// `conf.set` needs no restart, so each query of a session can have a count that suits it. What has been planned
// already, such as a frame's `rdd`, stays as it was.
const planned = before.rdd
spark.conf.set('spark.sql.shuffle.partitions', 100)
console.log('A new query:', sales.groupBy('_c0').count().rdd.getNumPartitions())
console.log('A join:', sales.join(sales.hint('merge'), '_c0').rdd.getNumPartitions())
console.log('The RDD from before:', planned.getNumPartitions())

step('Choosing a number')
// Too many partitions waste time on scheduling. Too few leave cores idle, and make each task hold more in memory. A
// common start is one and a half to two times the input's count, and at least the number of cores. Then measure:
// `spark.writeReport('job.html')` shows the size of every partition.
spark.conf.set('spark.sql.shuffle.partitions', 4)
sales.groupBy('_c0').count().showPartitions()
// A hash does not deal keys out evenly, so a few keys may leave a partition empty even now.

step('Or let the engine choose')
// **Folklore:** the count is fixed, whatever the size of the data. Spark 4.3 has adaptive execution on by default, and
// then 200 is only where it starts: the query above ends with one partition. To see 200 in Spark, turn
// `spark.sql.adaptive.enabled` off, which is how flintframe starts.
spark.conf.unset('spark.sql.shuffle.partitions')
spark.conf.set('spark.sql.adaptive.enabled', true)
console.log('With adaptive execution:', sales.groupBy('_c0').count().rdd.getNumPartitions())
