import { SparkSession, functions as F } from 'flintframe'

const spark = SparkSession.builder.master('local[2]').getOrCreate()
const rows = Array.from({ length: 20 }, (_, i) => [`k${i % 4}`, i])
for (const [key, sum] of spark.createDataFrame(rows, ['key', 'value']).groupBy('key').agg(F.sum('value')).collect()) {
  console.log(`${key} ${sum}`)
}
