// Times the first run of the testing kit's partition property, 100 cases on small frames.
import fc from 'fast-check'
import { SparkSession, functions as F } from 'flintframe'
import { partitionInvariance } from 'flintframe/testing'

const spark = SparkSession.builder.master('local[2]').getOrCreate()
const property = partitionInvariance(spark, (df) => df.groupBy('k').agg(F.sum('v')), { schema: 'k string, v int' })
const start = performance.now()
fc.assert(property, { seed: 1, numRuns: 100 })
console.log(`\nA property of 100 runs on small frames: ${(performance.now() - start).toFixed(0)} ms`)
