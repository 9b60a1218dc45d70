import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { assertDataFrameEqual } from 'flintframe/testing'
import { useSession } from '../unit/planner/session.mjs'
import { readCases } from './case-files.mjs'

describe('the flights job', () => {
  const current = useSession()

  it("writes PySpark's numbers, in a folder for each state", () => {
    const [{ testCase }] = readCases('planning/flights')
    const expected = Object.values(testCase.expect.partitions).flat()
    const folder = mkdtempSync(join(tmpdir(), 'flintframe-flights-'))
    try {
      const output = join(folder, 'delays')
      const printed = execFileSync(process.execPath, ['examples/flights.mjs', output], { encoding: 'utf8' })
      assert.match(printed, new RegExp(`grouped: ${testCase.expect.numPartitions} partition`))
      assert.ok(readdirSync(output).includes('state=CA'))
      const asText = ['state', 'hour', 'mean_delay', 'flights'].map((name) => `CAST(${name} AS STRING)`)
      assertDataFrameEqual(current.spark.read.parquet(output).selectExpr(asText), expected)
    } finally {
      rmSync(folder, { recursive: true })
    }
  })
})
