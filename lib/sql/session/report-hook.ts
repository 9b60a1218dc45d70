import type { JobMetrics } from '../../scheduler/metrics'

/** What a report is made from. */
export interface SessionRecord {
  readonly appName: string
  readonly master: string
  readonly parallelism: number
  readonly jobs: readonly JobMetrics[]
}

/** The report lies in a layer above sessions, and fills this in when the package loads. `write` gives the full path. */
export const reportHook = {} as { write(path: string, session: SessionRecord): string }
