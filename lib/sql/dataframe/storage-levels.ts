import type { StorageFlags } from '../../plan/command'
import { StorageLevel } from '../../rdd/storage-level'
import { keywords, wrongType } from '../facade-arguments'

/** The argument of `persist` and its kin, as plain flags. */
export function storageLevelOf(method: string, storageLevel: unknown): StorageFlags {
  const level =
    keywords<{ storageLevel: unknown }>(method, { storageLevel }).storageLevel ?? StorageLevel.MEMORY_AND_DISK_DESER
  if (!(level instanceof StorageLevel)) throw wrongType('storageLevel', 'a StorageLevel', level)
  const { useDisk, useMemory, useOffHeap, deserialized, replication } = level
  return { useDisk, useMemory, useOffHeap, deserialized, replication }
}

export function publicLevel(flags: StorageFlags | undefined): StorageLevel {
  if (!flags) return StorageLevel.NONE
  return new StorageLevel(flags.useDisk, flags.useMemory, flags.useOffHeap, flags.deserialized, flags.replication)
}
