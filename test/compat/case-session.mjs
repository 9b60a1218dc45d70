import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SparkSession } from 'flintframe'

/** Starts a session like the recorder's for the enclosing suite. It is the `root` of what is returned. */
export function useCaseSession(settings = {}) {
  const current = {}
  let warehouse

  before(() => {
    SparkSession.getActiveSession()?.stop()
    warehouse = mkdtempSync(join(tmpdir(), 'flintframe-warehouse-'))
    const map = { 'spark.sql.session.timeZone': 'UTC', 'spark.sql.warehouse.dir': warehouse, ...settings }
    current.root = SparkSession.builder.master('local[4]').config({ map }).getOrCreate()
  })

  after(() => {
    current.root.stop()
    rmSync(warehouse, { recursive: true, force: true })
  })

  return current
}
