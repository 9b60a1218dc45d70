import { type Settings, readSetting } from '../conf/setting'
import * as conf from '../conf/settings/scheduler-settings'
import { warnOnce } from '../data/errors/warnings'
import { host, lazy } from '../host/index'
import type { IdleTimer } from '../host/threads'
import type { Master } from './master'
import type { Pool } from './pool/pool'
import { ProgressBar } from './progress-bar'
import { BlockStore } from './storage/block-store'
import { closeSpillFolders, openSpillFolders, removeEmptyFolders } from './storage/spill-folders'
import { garbageAllowance } from './tasks/garbage'
import { describeThrown } from '../threads/error-transport'

const pools = lazy<typeof import('./pool/pool')>(() => require('./pool/pool'))

const DEFAULT_MEMORY_SHARE = 0.25
/** Spark's default for `spark.task.maxFailures`, which its local mode does not apply to a task that throws. */
const DEFAULT_MAX_LOST_THREADS = 4
/** After this long without a job, the threads and their memory are given back. */
const IDLE_MS = 60_000
const MAX_POOL_LOSSES = 2

/** What the jobs of a session share: memory, disk, threads, and the limits on them. */
export class Executor {
  readonly store: BlockStore
  readonly progress: ProgressBar
  /** How many throws, and how many failures of any kind, one task is allowed. */
  readonly maxThrows: number
  readonly maxFailures: number
  readonly maxResultBytes: number
  readonly budget: number
  /** Why no stage can use the pool, once that is known. */
  poolUnavailable = host.threads.hasPool ? undefined : 'this platform has no threads that share memory'
  readonly #threads: number
  readonly #heapBytes: number | undefined
  #pool: Pool | undefined
  #poolLosses = 0
  #idleTimer: IdleTimer | undefined
  #busy = false
  #nextStageId = 0

  constructor(master: Master, settings: Settings) {
    const maxFailures = master.maxFailures ?? readSetting(settings, conf.TASK_MAX_FAILURES)
    const budget =
      readSetting(settings, conf.EXECUTOR_MEMORY) ?? readSetting(settings, conf.DRIVER_MEMORY) ?? defaultBudget()
    this.budget = budget
    this.maxThrows = maxFailures ?? 1
    this.maxFailures = maxFailures ?? DEFAULT_MAX_LOST_THREADS
    this.maxResultBytes = readSetting(settings, conf.MAX_RESULT_SIZE) || Infinity
    this.progress = new ProgressBar(readSetting(settings, conf.SHOW_CONSOLE_PROGRESS))
    this.#threads = Math.min(master.slots, host.system.cores())
    this.#heapBytes = readSetting(settings, conf.WORKER_HEAP_SIZE)
    this.store = new BlockStore(budget, this.#threads, openSpillFolders(localDirs(settings)))
  }

  newStageId(): number {
    return this.#nextStageId++
  }

  /** Starts the pool if need be. `undefined` if there can be none. */
  pool(): Pool | undefined {
    if (this.#pool?.poll() !== undefined) this.losePool(this.#pool!)
    if (this.#pool || this.poolUnavailable !== undefined) return this.#pool
    const { memory, folders } = this.store
    try {
      const garbageBytes = garbageAllowance(this.budget, this.#threads)
      this.#pool = new (pools().Pool)({
        threads: this.#threads,
        heapBytes: this.#heapBytes,
        youngBytes: garbageBytes,
        setup: { garbageBytes, memory: memory.share(), folders },
      })
      this.#idleTimer ??= host.threads.idleTimer(IDLE_MS, () => this.#shrink())
    } catch (error) {
      this.#giveUpPool(describeThrown(error))
    }
    return this.#pool
  }

  losePool(pool: Pool): void {
    if (pool !== this.#pool) return
    if (++this.#poolLosses >= MAX_POOL_LOSSES) this.#giveUpPool(pool.poll()!)
    this.#stopPool()
  }

  markBusy(): void {
    this.#busy = true
  }

  markIdle(): void {
    this.#busy = false
    this.#idleTimer?.restart()
    removeEmptyFolders(this.store.folders)
  }

  stop(): void {
    this.#idleTimer?.stop()
    this.#idleTimer = undefined
    this.#stopPool()
    this.store.discardMemory()
    closeSpillFolders(this.store.folders)
  }

  #shrink(): void {
    if (this.#busy) return
    this.#stopPool()
    if (this.store.isEmpty) this.store.discardMemory()
  }

  #stopPool(): void {
    this.#pool?.stop()
    this.#pool = undefined
  }

  #giveUpPool(reason: string): void {
    this.poolUnavailable = `the thread pool cannot run: ${reason}`
    warnOnce(`Jobs run on the calling thread, because ${this.poolUnavailable}`)
  }
}

function defaultBudget(): number {
  return host.system.memoryBytes() * DEFAULT_MEMORY_SHARE
}

function localDirs(settings: Settings): string[] {
  const listed = (readSetting(settings, conf.LOCAL_DIR) ?? '').split(',').map((path) => path.trim())
  return listed.some(Boolean) ? listed.filter(Boolean) : [host.system.temporaryFolder()]
}
