import { availableParallelism, tmpdir, totalmem } from 'node:os'
import { type Settings, readSetting } from '../conf/setting'
import * as conf from '../conf/settings/scheduler-settings'
import { warnOnce } from '../data/errors/warnings'
import type { Master } from './master'
import type { Pool } from './pool/pool'
import { ProgressBar } from './progress-bar'
import { BlockStore } from './storage/block-store'
import { closeSpillFolders, openSpillFolders, removeEmptyFolders } from './storage/spill-folders'
import { garbageAllowance } from './tasks/garbage'
import { describeThrown } from './threads/error-transport'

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
  poolUnavailable: string | undefined
  readonly #threads: number
  readonly #heapBytes: number | undefined
  #pool: Pool | undefined
  #poolLosses = 0
  #idleTimer: NodeJS.Timeout | undefined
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
    this.#threads = Math.min(master.slots, availableParallelism())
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
    const { Pool } = require('./pool/pool') as typeof import('./pool/pool')
    const { inheritedFlags } = require('./threads/helper-thread') as typeof import('./threads/helper-thread')
    const { memory, folders } = this.store
    try {
      const setup = { threads: this.#threads, heapBytes: this.#heapBytes, flags: inheritedFlags() }
      this.#pool = new Pool({
        ...setup,
        garbageBytes: garbageAllowance(this.budget, this.#threads),
        memory: memory.share(),
        folders,
      })
      this.#idleTimer ??= setTimeout(() => this.#shrink(), IDLE_MS).unref()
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
    this.#idleTimer?.refresh()
    removeEmptyFolders(this.store.folders)
  }

  stop(): void {
    clearTimeout(this.#idleTimer)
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
  return Math.min(totalmem(), process.constrainedMemory?.() || Infinity) * DEFAULT_MEMORY_SHARE
}

function localDirs(settings: Settings): string[] {
  const listed = (readSetting(settings, conf.LOCAL_DIR) ?? '').split(',').map((path) => path.trim())
  return listed.some(Boolean) ? listed.filter(Boolean) : [tmpdir()]
}
