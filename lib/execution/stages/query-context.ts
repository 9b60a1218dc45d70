import type { Settings } from '../../conf/setting'

/** What holds for all the stages of one query. */
export interface QueryContext {
  readonly settings: Settings
  /** The planner may change how a finished shuffle is read. */
  readonly adaptive: boolean
}
