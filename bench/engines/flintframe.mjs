import { SparkSession, functions as F } from 'flintframe'
import { measure, statementsOf, workload } from './measure.mjs'

const spark = SparkSession.builder.master(`local[${workload.threads}]`).getOrCreate()
for (const [key, value] of Object.entries(workload.conf ?? {})) spark.conf.set(key, value)
for (const [name, path] of Object.entries(workload.tables ?? {})) spark.read.parquet(path).createTempView(name)

const PROGRAMS = {
  tiny() {
    const rows = Array.from({ length: 20 }, (_, i) => [`k${i % 4}`, i])
    return spark.createDataFrame(rows, ['key', 'value']).groupBy('key').agg(F.sum('value')).collect()
  },
  flights(path, out) {
    const airports = spark.read.csv(`${path}/airports.csv`, { header: true, inferSchema: true, escape: '"' })
    const joined = spark.read.parquet(`${path}/flights-3m.parquet`).join(airports, F.col('origin').eq(F.col('iata')))
    const delays = joined.groupBy('state', F.hour('date').alias('hour')).agg(F.avg('delay').alias('mean_delay'))
    delays.repartition('state').write.partitionBy('state').parquet(out)
    return spark.read.parquet(out).select('state', 'hour', 'mean_delay').collect()
  },
  csv(path) {
    const orders = spark.read.csv(path, { header: true, inferSchema: true })
    return orders.groupBy('o_orderpriority').agg(F.count('*'), F.sum('o_totalprice')).collect()
  },
  words(path) {
    const words = spark.sparkContext.textFile(path).flatMap((line) => line.split(' '))
    const counts = words.map((word) => [word, 1]).reduceByKey((a, b) => a + b)
    return counts.filter(([, count]) => count >= 10000).collect()
  },
  write(_, out) {
    spark.table('lineitem').write.parquet(out)
    return spark.read.parquet(out).agg(F.count('*'), F.sum('l_orderkey')).collect()
  },
}

await measure(({ sql, program, path }, out) => {
  const rows = program ? PROGRAMS[program](path, out) : statementsOf(sql).flatMap((text) => spark.sql(text).collect())
  return rows.map((row) => [...row])
})
