// What the session layer needs of this one before any RDD is loaded.
import type { RDD } from './rdd'
import { IS_RDD, type SessionHooks } from './session-hooks'
import type { SparkContext } from './spark-context'

export { sessions } from './session-hooks'
export type SessionLayer = SessionHooks<SparkContext, RDD<unknown>>

/** Unlike `instanceof`, this does not load the class. */
export function isRdd(value: unknown): value is RDD<unknown> {
  return typeof value === 'object' && value !== null && IS_RDD in value
}
