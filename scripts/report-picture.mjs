// Makes docs/report.png, the README's picture of the job report. It needs Chromium on PATH, and a build.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { SparkSession } from 'flintframe'
import { launchChromium } from './chromium.mjs'

const spark = SparkSession.builder.master('local[4]').appName('orders').getOrCreate()
spark.conf.set('spark.sql.shuffle.partitions', 12)
spark.conf.set('spark.sql.autoBroadcastJoinThreshold', -1)
const orders = spark.range(1_000_000).selectExpr('if(id % 10 < 3, 7, id % 60000) AS customer', 'id % 90 AS amount')
const customers = spark.range(60_000).selectExpr('id * 1 AS customer', "concat('region ', id % 40) AS region")
spark.sparkContext.setJobDescription('revenue by region')
orders.join(customers, 'customer').groupBy('region').sum('amount').collect()

const folder = mkdtempSync(join(tmpdir(), 'flintframe-picture-'))
const browser = await launchChromium()
try {
  const page = await browser.newPage({ viewport: { width: 1160, height: 800 }, colorScheme: 'light' })
  await page.goto(pathToFileURL(spark.writeReport(join(folder, 'job.html'))).href)
  const { y, height } = await page.locator('.stage .charts').first().boundingBox()
  const path = fileURLToPath(new URL('../docs/report.png', import.meta.url))
  await page.screenshot({ path, fullPage: true, clip: { x: 0, y: 0, width: 1160, height: y + height + 6 } })
} finally {
  await browser.close()
  rmSync(folder, { recursive: true })
}
