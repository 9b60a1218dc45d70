// What a shuffle does to an RDD and to a DataFrame
//
// The same rows are grouped three times: as an RDD, as a DataFrame, and as a DataFrame that is already partitioned by
// the key. The first keeps its partition count, the second does not, and the third does not shuffle at all.
import { SparkSession, functions as F } from 'flintframe'

const step = (title) => console.log(`\n## ${title}`)
const spark = SparkSession.builder.master('local[4]').getOrCreate()

step('48 rows in 12 partitions')
// There are twelve keys, `A0` to `A11`, with four rows each. `repartition(12)` without a column deals rows out in turn,
// so a key's rows end up apart. `glom` turns each partition into an array, which is fine for data this small.
const rows = Array.from({ length: 48 }, (_, i) => {
  const value = i < 4 ? i : 4 + (i % 4)
  return [`A${Math.floor(i / 4)}`, value, `C${value}`]
})
const frame = spark.createDataFrame(rows, ['COL_A', 'COL_B', 'COL_C'])
const keys = frame.select('COL_A').distinct().count()
const dealt = frame.repartition(keys)
dealt.showPartitions()
console.log('Partition 0:', dealt.rdd.glom().first().join(' '))
// Which row goes where depends on how the input was sliced, and so on the number of cores. These are Spark 4.3's
// placings under `local[4]`; listings made on other machines or versions differ.

step('An RDD keeps its count')
// An RDD's shuffle makes as many partitions as its input had, unless the call or `spark.default.parallelism` names a
// number. Keeping the count is not keeping the rows in place: give every row the key 1, and all of them move to one
// partition.
const paired = dealt.rdd.map((row) => [1, row])
console.log('Before:', paired.getNumPartitions())
paired.groupByKey().showPartitions()
console.log('groupByKey(3):', paired.groupByKey(3).getNumPartitions())

step('A DataFrame takes the setting')
// A DataFrame's shuffle makes `spark.sql.shuffle.partitions` partitions, as `repartition('COL_A')` would. Twelve groups
// are scattered over 200, and two of them still collide.
dealt.groupBy('COL_A').agg(F.sum('COL_B')).showPartitions()
// Spark shows these 200 only with `spark.sql.adaptive.enabled` off. With it on, as it is by default there, they are
// merged into one.

step('Unless the rows are already partitioned by the key')
// After `repartition(12, 'COL_A')` each key's rows are together. The planner knows it, and groups them where they lie.
const hashed = frame.repartition(keys, 'COL_A')
hashed.showPartitions()
const totals = hashed.groupBy('COL_A').agg(F.sum('COL_B'))
totals.showPartitions()
totals.explain('partitions')
// **Folklore:** this avoids the shuffle. It only moves it earlier, and that shuffle carries all 48 rows rather than
// subtotals. It pays when several later steps use the same key. Nor do twelve keys fill twelve partitions: four stay
// empty.
