import type { Settings } from '../conf/setting'

/** What RDDs need of sessions, which lie in a layer above them. */
export interface SessionHooks<Context, Rdd> {
  /** Starts a session, and gives its context. */
  start(settings: Settings): Context
  active(): Context | undefined
  toDF(rdd: Rdd, schema: unknown, sampleRatio: unknown): unknown
}

/** The session layer fills this in when it loads. */
export const sessions = {} as SessionHooks<unknown, unknown>

export const IS_RDD = Symbol('isRdd')
