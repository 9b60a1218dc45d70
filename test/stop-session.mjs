// Each process runs its files in no fixed order, and `getOrCreate` would hand one file's session to the next.
import { SparkSession } from 'flintframe'

/** In a parallel run, mocha calls this after each file. */
export const mochaHooks = { afterAll: () => SparkSession.getActiveSession()?.stop() }
