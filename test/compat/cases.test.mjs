import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SparkSession } from 'flintframe'
import { assertAsRecorded, readCases, titleOf } from './case-files.mjs'
import { outcomeOf } from './outcome.mjs'

describe('answers recorded from PySpark', () => {
  let root, warehouse

  before(() => {
    SparkSession.getActiveSession()?.stop()
    warehouse = mkdtempSync(join(tmpdir(), 'flintframe-warehouse-'))
    root = SparkSession.builder
      .master('local[4]')
      .config('spark.sql.session.timeZone', 'UTC')
      .config('spark.sql.warehouse.dir', warehouse)
      .getOrCreate()
  })

  after(() => {
    root.stop()
    rmSync(warehouse, { recursive: true, force: true })
  })

  for (const entry of readCases(process.env.CASES)) {
    it(titleOf(entry), () => {
      assertAsRecorded(outcomeOf(root.newSession(), entry.testCase, entry.prelude), entry.testCase)
    })
  }
})
