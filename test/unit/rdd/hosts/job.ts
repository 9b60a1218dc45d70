// Built and run in several ways by hosts.test.mjs. It must also pass `tsc --strict`, which checks that types flow.
import * as path from 'node:path'
import { F, type RDD, Row, SparkSession } from 'flintframe'
import * as rules from './tax'
import { Price, settings, tax } from './tax'

const spark = SparkSession.builder.master('local[2]').config('flintframe.scheduler.inlineBytes', -1).getOrCreate()
const sc = spark.sparkContext
const offset = 100
settings.surcharge = 10

const totals: RDD<[string, number]> = sc
  .parallelize([1, 2, 3, 4])
  .map((x) => [path.basename(`/keys/${x % 2}`), new Price(tax(x) + offset)])
  .mapValues((price) => price.doubled + rules.Band.Low)
  .reduceByKey((a, b) => a + b)
const joined: [string, [number, boolean | null]][] = totals
  .leftOuterJoin(sc.parallelize([['1', true]]))
  .sortByKey()
  .collect()
const rows = totals.map(([key, total]) => Row({ key, total })).toDF()
const taxed = rows.select(F.udf((total: number) => rules.tax(total), 'long')('total').alias('taxed')).orderBy('taxed')

console.log(
  JSON.stringify({
    joined,
    taxed: taxed.collect().map((row) => row.taxed),
    reasons: sc.jobs.flatMap((job) => job.stages.flatMap((stage) => stage.callingThreadReason ?? [])),
  }),
)
