import { SparkException, UnsupportedOperationException } from '../../data/errors/exceptions'
import { host } from '../../host/index'
import type { RddNode } from '../engine/rdd-node'
import { shuffleKeyOf } from '../engine/shuffle'
import { type Optional, readOptions, wrongType } from '../rdd-arguments'
import { StorageLevel } from '../storage-level'
import type { Handle } from './rdd-handle'

export type Blocking = Optional<{ blocking?: boolean }, ['blocking']>

export function isCached({ storageLevel }: RddNode<unknown>): boolean {
  return !storageLevel.equals(StorageLevel.NONE)
}

export function hasLocalCheckpoint({ checkpoint }: RddNode<unknown>): boolean {
  return checkpoint !== undefined && checkpoint.folder === undefined
}

export function persist({ runtime, node }: Handle<unknown>, args: readonly unknown[]): void {
  const { storageLevel = StorageLevel.MEMORY_ONLY } = readOptions<{ storageLevel?: unknown }>(
    'persist',
    args,
    'storageLevel',
  )
  if (!(storageLevel instanceof StorageLevel)) throw wrongType('storageLevel', 'a StorageLevel', storageLevel)
  if (hasLocalCheckpoint(node) && isCached(node)) return
  if (isCached(node) && !storageLevel.equals(node.storageLevel)) {
    const message = `The RDD is already persisted as ${node.storageLevel}. Call unpersist() first.`
    throw new UnsupportedOperationException('CANNOT_CHANGE_STORAGE_LEVEL', message)
  }
  if (!isCached(node)) runtime.uncacheWhenDropped(node)
  node.storageLevel = storageLevel
}

export function unpersist({ runtime, node }: Handle<unknown>, args: Blocking): void {
  readOptions<{ blocking?: boolean }>('unpersist', args, 'blocking')
  node.storageLevel = StorageLevel.NONE
  runtime.uncache(node.cached)
}

export function checkpoint({ runtime, node }: Handle<unknown>): void {
  const root = runtime.checkpointFolder
  if (root === undefined)
    throw new SparkException('CHECKPOINT_DIRECTORY_NOT_SET', 'Call sc.setCheckpointDir() before checkpoint().')
  node.checkpoint ??= { folder: host.paths.join(root, `rdd-${node.id}`), done: false }
}

export function localCheckpoint(rdd: Handle<unknown>): void {
  if (rdd.node.checkpoint?.done) return
  if (!isCached(rdd.node)) persist(rdd, [StorageLevel.MEMORY_AND_DISK_DESER])
  rdd.node.checkpoint = { done: false }
}

export function checkpointFile({ checkpoint }: RddNode<unknown>): string | null {
  return checkpoint?.done && checkpoint.folder !== undefined ? `file:${checkpoint.folder}` : null
}

export function cleanShuffleDependencies({ runtime, node }: Handle<unknown>, args: Blocking): void {
  readOptions<{ blocking?: boolean }>('cleanShuffleDependencies', args, 'blocking')
  const nodes = new Set([node])
  for (const { lineage } of nodes) {
    runtime.forgetShuffle(shuffleKeyOf(lineage) ?? lineage)
    for (const parent of lineage.parents) if (!isCached(parent)) nodes.add(parent)
  }
}
