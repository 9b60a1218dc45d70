// Sessions whose reports show one thing each. The unit tests read their markup, and the browser test draws them.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { SparkSession, TaskContext, functions as F } from 'flintframe'

export const HOSTILE = `</title></style></svg><script>document.title='ran'</script><img src=x onerror="alert(1)">&amp;\u202e`

function skewedJoin(spark, partitions) {
  spark.conf.set('spark.sql.shuffle.partitions', partitions)
  const orders = spark.range(60_000).selectExpr('if(id % 2 = 0, 7, id % 9000) AS customer', 'id % 90 AS amount')
  const customers = spark.range(9000).selectExpr('id * 1 AS customer', 'id % 40 AS region')
  orders.join(customers.hint('merge'), 'customer').groupBy('region').sum('amount').collect()
}

const SCENES = {
  none: { run() {} },
  even: { run: (spark) => spark.range(4000).repartition(4).collect() },
  four: { settings: { 'flintframe.scheduler.inlineBytes': -1 }, run: (spark) => skewedJoin(spark, 4) },
  twoThousand: { settings: { 'flintframe.scheduler.inlineBytes': -1 }, run: (spark) => skewedJoin(spark, 2000) },
  troubled: {
    settings: { 'spark.master': 'local[4,2]', 'spark.executor.memory': '1m', 'flintframe.scheduler.inlineBytes': '1p' },
    run(spark, folder) {
      spark.range(100_000).repartition(4).groupBy(F.expr('id % 50000')).count().count()
      const table = join(folder, 'days')
      spark
        .range(0, 30, 1, 1)
        .selectExpr('id', 'id % 3 AS day')
        .write.partitionBy('day')
        .mode('overwrite')
        .parquet(table)
      spark.conf.set('spark.sql.adaptive.enabled', true)
      spark.read.parquet(table).filter('day = 1').groupBy('id').count().collect()
      spark.sparkContext.parallelize([1, 2], 2).foreach((n) => {
        if (n === 2 && TaskContext.get().attemptNumber() === 0) throw new Error('the first try fails')
      })
    },
  },
  hostile: {
    settings: { 'spark.app.name': HOSTILE },
    run(spark) {
      const sc = spark.sparkContext
      sc.setJobGroup(HOSTILE, HOSTILE)
      sc.addJobTag(HOSTILE)
      const name = `\`${HOSTILE}\``
      spark.range(2000).select(F.expr('int(id = 0)').alias(HOSTILE)).repartition(4, name).collect()
      const failing = sc.parallelize([HOSTILE]).setName(HOSTILE)
      assert.throws(() =>
        failing.foreach((text) => {
          throw new Error(text)
        }),
      )
    },
  },
}

/** Runs a scene in a session of its own, and writes its report in `folder`. */
export function reportOf(name, folder) {
  const { settings = {}, run } = SCENES[name]
  SparkSession.getActiveSession()?.stop()
  const spark = SparkSession.builder.master('local[4]').appName(name).config({ map: settings }).getOrCreate()
  try {
    run(spark, folder)
    const path = spark.writeReport(join(folder, `${name}.html`))
    return { path, html: readFileSync(path, 'utf8') }
  } finally {
    spark.stop()
  }
}
