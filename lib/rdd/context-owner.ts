import type { Settings } from '../conf/setting'
import type { RDD } from './rdd'
import type { SparkContext } from './spark-context'

/** What RDDs need of sessions, which lie in a layer above them. */
export interface SessionLayer {
  /** Starts a session, and gives its context. */
  start(settings: Settings): SparkContext
  active(): SparkContext | undefined
  toDF(rdd: RDD<unknown>, schema: unknown, sampleRatio: unknown): unknown
}

/** The session layer fills this in when it loads. */
export const sessions = {} as SessionLayer

export const IS_RDD = Symbol('isRdd')

/** Unlike `instanceof`, this does not load the class. */
export function isRdd(value: unknown): value is RDD<unknown> {
  return typeof value === 'object' && value !== null && IS_RDD in value
}
