import assert from 'node:assert/strict'
import { itRunsForcedCases } from './forced-cases.mjs'

/** What no setting can send to another thread. */
const PINNED = /changes a captured value|an element holds a function/

describe('answers recorded from PySpark, with every stage on the pool', () => {
  itRunsForcedCases({
    settings: { 'flintframe.scheduler.inlineBytes': -1 },
    // The optimizer would compute a function of VALUES itself, and no worker would see it.
    confOf: ({ file }) =>
      file.startsWith('functions') ? { 'spark.sql.optimizer.excludedRules': 'ConvertToLocalRelation' } : {},
    checkStage({ tasks, callingThreadReason }) {
      if (tasks.some(({ thread }) => thread === 0)) assert.match(String(callingThreadReason), PINNED)
    },
    reached: ({ thread }) => thread > 0,
    // The other cases fail in analysis, or run no job.
    least: {
      dataframe: 0.5,
      files: 0.7,
      functions: 0.6,
      joins: 0.9,
      names: 0.5,
      partitioning: 0.9,
      planning: 0.8,
      rdd: 0.9,
      sql: 0.5,
      windows: 0.9,
    },
  })
})
