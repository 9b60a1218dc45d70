import assert from 'node:assert/strict'
import { assertAsRecorded } from '../compat/case-files.mjs'
import { itRunsForcedCases } from './forced-cases.mjs'

const inAnyOrder = (partitions) => partitions.map((held) => held.map((element) => JSON.stringify(element)).sort())

/** A case marked `differsOnSpill` must differ here. If it lists an RDD's partitions, only the order within them may. */
function compare(outcome, testCase) {
  const { differsOnSpill: differs, expect } = testCase
  if (!differs) return assertAsRecorded(outcome, testCase)
  assertAsRecorded(outcome, { expect, differs })
  if (expect.value) assert.deepEqual(inAnyOrder(outcome.value), inAnyOrder(expect.value))
  else assert.deepEqual([outcome.schema, outcome.rows.length], [expect.schema, expect.rows.length])
}

describe('answers recorded from PySpark, with every block and operator on disk', () => {
  itRunsForcedCases({
    // Blocks may take half of the budget, which here is less than one page.
    settings: { 'spark.executor.memory': '64k', 'flintframe.scheduler.operatorMemory': 0 },
    compare,
    checkStage({ tasks }) {
      for (const { spillBytes, shuffleWriteBytes } of tasks) {
        assert.ok(spillBytes >= shuffleWriteBytes, 'A block stayed in memory.')
      }
    },
    // What a task wrote beyond its blocks is the state of a sort, an aggregation or a join.
    reached: ({ spillBytes, shuffleWriteBytes }) => spillBytes > shuffleWriteBytes,
    least: {
      dataframe: 0.1,
      joins: 0.4,
      names: 0.3,
      partitioning: 0.3,
      planning: 0.3,
      rdd: 0.1,
      // Most of these are statements on the catalog, which have nothing to spill.
      sql: 0.2,
      windows: 0.9,
    },
  })
})
