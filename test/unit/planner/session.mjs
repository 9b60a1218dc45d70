import { SparkSession } from 'flintframe'
import '../../validate-plans.mjs'

/** Gives each test of the suite a fresh session, as `current.spark`. */
export function useSession(settings = {}) {
  const current = {}
  let root
  before(() => {
    SparkSession.getActiveSession()?.stop()
    root = SparkSession.builder.master('local[4]').getOrCreate()
  })
  beforeEach(() => {
    current.spark = root.newSession()
    for (const [key, value] of Object.entries(settings)) current.spark.conf.set(key, value)
  })
  after(() => root.stop())
  return current
}

/** What `explain` prints, without the columns' ids. */
export function planText(frame, mode = 'simple') {
  return frame.sparkSession.backend.explain(frame.plan, mode).replace(/#\d+L?/g, '')
}

export function optimizedText(frame) {
  return /== Optimized Logical Plan ==\n(.*?)\n\n/s.exec(planText(frame, 'extended'))[1]
}
