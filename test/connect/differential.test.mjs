// Generated programs must give the same schema, rows and partitions on our engine and on Spark.
// PLANS=2000 FIRST_SEED=1 runs more of them.
import * as fc from 'fast-check'
import { SparkSession, functions as F } from 'flintframe'
import { sessionsAgree } from 'flintframe/testing'
import { generatedPipeline } from '../../scripts/differential/programs.mjs'
import { remoteSession } from './shared-server.mjs'
import { RETRIES, hasVaryingOrder } from './spark-varies.mjs'

const { PLANS = 60, FIRST_SEED = 1 } = process.env
const SETTINGS = { 'spark.sql.shuffle.partitions': 5 }

describe('generated plans, here and on Spark', function () {
  this.retries(RETRIES)
  let local, remote

  before(() => {
    local = SparkSession.builder.master('local[4]').config({ map: SETTINGS }).create()
    remote = remoteSession({
      ...SETTINGS,
      'flintframe.connect.classicSlices': true,
    })
  })

  after(() => [local, remote].forEach((session) => session.stop()))

  for (let seed = +FIRST_SEED; seed < +FIRST_SEED + +PLANS; seed++) {
    const text = generatedPipeline(seed)
    if (hasVaryingOrder(text)) continue
    it(`${seed}: ${text}`, () => {
      const program = new Function('df', 'spark', 'F', `return ${text}`)
      const pipeline = (df) => program(df, df.sparkSession, F)
      fc.assert(sessionsAgree(local, remote, pipeline, { schema: 'k int, s string, v bigint' }), {
        seed,
        numRuns: 1,
        endOnFailure: true,
      })
    })
  }
})
