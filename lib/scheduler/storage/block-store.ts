import type { Settings } from '../../conf/setting'
import { internalError } from '../../data/errors/exceptions'
import { host } from '../../host/index'
import type { BlockSet, Stage } from '../job'
import { type BlockIndex, type TaskOutput, indexBlocks } from './block-index'
import { SharedMemory, createMemory } from './shared-memory'
import { type SpillFolders, removeSpillFiles } from './spill-folders'

/** A stage's output, with the lineage from which it can be made again. */
export interface StoredSet {
  readonly id: number
  readonly stage: Stage
  readonly settings: Settings
  readonly parents: readonly StoredSet[]
  /** By writer. Empty once the set has been freed. */
  outputs: TaskOutput[]
  /** By writer: a digest of how many rows it sent where, which a second run must repeat. */
  readonly digests: readonly number[]
  /** The stages whose pages and files hold the blocks: the first, and any that recomputed some. */
  owners: number[]
  /** The jobs that use the set, plus one for a cache until it is released. It is freed at zero. */
  holders: number
  index?: BlockIndex
}

/** The calling thread's record of which blocks exist, and who still needs them. */
export class BlockStore {
  readonly folders: SpillFolders
  readonly #budget: number
  readonly #workers: number
  readonly #live = new Map<number, StoredSet>()
  readonly #cached = new Map<number, StoredSet>()
  /** Lineage outlives the blocks for as long as someone could still ask for them. */
  readonly #lineage = new WeakMap<BlockSet, StoredSet>()
  #memory: SharedMemory | undefined
  #lastOwner = 0

  constructor(budget: number, workers: number, folders: SpillFolders) {
    this.#budget = budget
    this.#workers = workers
    this.folders = folders
  }

  get memory(): SharedMemory {
    return (this.#memory ??= new SharedMemory(createMemory(this.#budget, this.#workers), 0))
  }

  get isEmpty(): boolean {
    return this.#live.size === 0
  }

  /** A number under which to hold pages and name files. */
  newOwner(): number {
    return (this.#lastOwner = (this.#lastOwner % (2 ** 31 - 1)) + 1)
  }

  register(set: BlockSet, stored: StoredSet): void {
    this.#lineage.set(set, stored)
  }

  find(set: BlockSet): StoredSet {
    const stored = this.#live.get(set.id) ?? this.#lineage.get(set)
    if (!stored) throw internalError(`Block set ${set.id} was read after it had been released.`)
    return stored
  }

  hold(stored: StoredSet): void {
    if (stored.holders++ === 0) this.#live.set(stored.id, stored)
  }

  /** Holds a set beyond its job, until `uncache`. */
  cache(stored: StoredSet): void {
    this.#cached.set(stored.id, stored)
    this.hold(stored)
  }

  /** As `cache`, unless the set is held that way already. */
  retain(set: BlockSet): boolean {
    if (this.#cached.has(set.id)) return false
    this.cache(this.find(set))
    return true
  }

  uncache(set: BlockSet): void {
    const stored = this.#cached.get(set.id)
    if (stored && this.#cached.delete(set.id)) this.drop(stored)
  }

  drop(stored: StoredSet): void {
    if (--stored.holders > 0) return
    this.#live.delete(stored.id)
    for (const owner of stored.owners) this.free(owner)
    stored.owners = []
    stored.outputs = []
    stored.index = undefined
  }

  free(owner: number): void {
    this.#memory?.free(owner)
    removeSpillFiles(this.folders, `${owner}-`)
  }

  /** Lets the system have the shared memory back. No worker may be running, and no block may be wanted. */
  discardMemory(): void {
    this.#live.clear()
    this.#cached.clear()
    this.#memory = undefined
  }
}

export function indexOf(stored: StoredSet): BlockIndex {
  return (stored.index ??= indexBlocks(stored.outputs, stored.stage.writes!.numPartitions))
}

export function isFreed(stored: StoredSet): boolean {
  return stored.outputs.length < stored.stage.tasks.length
}

/** The writers whose output was freed, or whose file is gone or cut short. */
export function missingWriters(stored: StoredSet): number[] {
  const writers = [...stored.stage.tasks.keys()]
  return isFreed(stored) ? writers : writers.filter((writer) => !isIntact(stored.outputs[writer]))
}

function isIntact({ file }: TaskOutput): boolean {
  try {
    return file === undefined || host.files.info(file.path)?.size === file.size
  } catch {
    return false
  }
}
