import type { JobRunner } from '../scheduler/job'
import type { Results } from './analyzer/analyzer'
import { CacheManager } from './cache-manager'
import { SharedCatalog } from './catalog/session-catalog'
import type { CountedFrame } from './frame-query'
import { Checkpoints } from './run/checkpoints'
import type { Observations } from './run/observations'

/** What the sessions of one process have in common. */
export class SharedState {
  readonly cache: CacheManager
  readonly catalog: SharedCatalog
  readonly checkpoints: Checkpoints
  /** The frames that stand for checkpoints. */
  readonly standIns: Results = new WeakMap()
  readonly observations: Observations = new WeakMap()
  countedFrame: CountedFrame | undefined

  constructor(readonly runner: JobRunner) {
    this.cache = new CacheManager(runner)
    this.catalog = new SharedCatalog(runner)
    this.checkpoints = new Checkpoints(runner)
  }
}
