import type { JobRunner } from '../scheduler/job'
import { CacheManager } from './cache-manager'

/** What the sessions of one process have in common. */
export class SharedState {
  readonly cache: CacheManager

  constructor(readonly runner: JobRunner) {
    this.cache = new CacheManager(runner)
  }
}
