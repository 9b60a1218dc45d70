// A user's program. The test compiles it strictly, and runs it as an ES module and as CommonJS.
import { AnalysisException, SparkSession, functions as F, type DataFrame, type RDD } from 'flintframe'
import { col, sum } from 'flintframe/functions'
import { assertDataFrameEqual, rows, values } from 'flintframe/testing'
import { LongType, StructField, StructType } from 'flintframe/types'
import { tableFromArrays } from 'apache-arrow'
import fc from 'fast-check'
import assert from 'node:assert/strict'
import workers from 'node:worker_threads'

const spark = SparkSession.builder.master('local[2]').config('flintframe.scheduler.inlineBytes', -1).getOrCreate()

const offset = 10
const shifted: RDD<[number, number]> = spark.sparkContext.parallelize([1, 2, 3], 3).map((n) => [n % 2, n + offset])
assert.deepEqual(shifted.reduceByKey((a, b) => a + b, 2).collect(), [
  [0, 12],
  [1, 24],
])
const threads = spark.sparkContext.range(4).map(() => workers.threadId)
assert.ok(!threads.collect().includes(workers.threadId))

const schema = StructType([StructField('n', LongType())])
const numbers: DataFrame = spark.createDataFrame([[1], [2], [3]], schema)
assert.equal(F.col, col)
assert.throws(() => numbers.select('m'), AnalysisException)

// These packages have a build for each module system, and the program's may not be ours.
assert.equal(spark.createDataFrame(tableFromArrays({ n: Int32Array.of(1, 2) })).toArrow().numRows, 2)
fc.assert(fc.property(rows(schema), fc.array(values<number>('int')), (some, ints) => some.length + ints.length >= 0))

// Each of these loads a dependency of its own.
const codecs = { parquet: ['snappy', 'zstd', 'gzip', 'lz4_raw'], csv: ['gzip'], json: ['none'] }
for (const [format, names] of Object.entries(codecs)) {
  for (const compression of names) {
    numbers.write.mode('overwrite').format(format).option('compression', compression).save('out')
    assertDataFrameEqual(spark.read.schema(schema).format(format).load('out/part-*').agg(sum('n')), [[6]])
  }
}
console.log('ran')
