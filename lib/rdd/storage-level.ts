import { INSPECT, REPR } from '../data/js/printable'
import { repr } from '../data/js/repr'

/** How cached data is to be kept. Every level keeps it in memory, and moves it to disk once the budget is spent. */
export class StorageLevel {
  static readonly NONE = new StorageLevel(false, false, false, false)
  static readonly DISK_ONLY = new StorageLevel(true, false, false, false)
  static readonly DISK_ONLY_2 = new StorageLevel(true, false, false, false, 2)
  static readonly DISK_ONLY_3 = new StorageLevel(true, false, false, false, 3)
  static readonly MEMORY_ONLY = new StorageLevel(false, true, false, false)
  static readonly MEMORY_ONLY_2 = new StorageLevel(false, true, false, false, 2)
  static readonly MEMORY_AND_DISK = new StorageLevel(true, true, false, false)
  static readonly MEMORY_AND_DISK_2 = new StorageLevel(true, true, false, false, 2)
  static readonly MEMORY_AND_DISK_DESER = new StorageLevel(true, true, false, true)
  static readonly OFF_HEAP = new StorageLevel(true, true, true, false)

  constructor(
    readonly useDisk: boolean,
    readonly useMemory: boolean,
    readonly useOffHeap: boolean,
    readonly deserialized: boolean,
    readonly replication = 1,
  ) {}

  equals(other: unknown): boolean {
    return other instanceof StorageLevel && this[REPR]() === other[REPR]()
  }

  /** Such as `Memory Serialized 1x Replicated`. */
  toString(): string {
    const places = [this.useDisk && 'Disk', this.useMemory && 'Memory', this.useOffHeap && 'OffHeap']
    const form = this.deserialized ? 'Deserialized' : 'Serialized'
    return [...places, form, `${this.replication}x Replicated`].filter(Boolean).join(' ')
  }

  /** @internal */
  [REPR](): string {
    const fields = [this.useDisk, this.useMemory, this.useOffHeap, this.deserialized, this.replication]
    return `StorageLevel(${fields.map((field) => repr(field)).join(', ')})`
  }

  /** @internal */
  [INSPECT](): string {
    return this[REPR]()
  }
}
