// The transformations that only move elements between partitions.
import type { Pair } from '../engine/elements'
import { coalesceLineage } from '../engine/narrow'
import { type Partitioner, samePartitioner } from '../engine/rdd-node'
import { partitionByLineage, repartitionLineage } from '../engine/shuffle'
import { portable_hash } from '../portable-hash'
import { type Optional, expectBoolean, expectFunction, expectPartitionCount, readOptions } from '../rdd-arguments'
import { type Handle, derive } from './rdd-handle'

export interface ShuffleOptions<K> {
  numPartitions?: number
  /** A key goes to this number modulo the partition count. `portable_hash` by default. */
  partitionFunc?: (key: K) => number | bigint
}

export interface CoalesceOptions {
  numPartitions?: number
  shuffle?: boolean
}

export type Shuffle<K> = Optional<ShuffleOptions<K>, ['numPartitions', 'partitionFunc']>
export type Partitions = Optional<{ numPartitions?: number }, ['numPartitions']>

export function repartition<T>(rdd: Handle<T>, numPartitions: unknown): Handle<T> {
  return coalesce(rdd, [partitionsOption('repartition', [numPartitions]), true])
}

export function coalesce<T>(rdd: Handle<T>, args: readonly unknown[]): Handle<T> {
  const { numPartitions, shuffle = false } = readOptions<CoalesceOptions>('coalesce', args, 'numPartitions', 'shuffle')
  const count = expectPartitionCount('numPartitions', numPartitions)
  return derive(rdd, (expectBoolean('shuffle', shuffle) ? repartitionLineage : coalesceLineage)(rdd.node, count))
}

export function partitionBy<K, V>(rdd: Handle<Pair<K, V>>, args: Shuffle<K>): Handle<[K, V]> {
  return partitionPairs('partitionBy', rdd, partitionerFor(rdd, shuffleOptions<K>('partitionBy', args)))
}

export function partitionPairs<K, V>(label: string, rdd: Handle<Pair<K, V>>, partitioner: Partitioner): Handle<[K, V]> {
  if (samePartitioner(rdd.node.lineage.partitioner, partitioner)) return rdd as Handle<[K, V]>
  return derive(rdd, partitionByLineage(label, rdd.node, partitioner))
}

export function partitionerFor<K>(
  rdd: Handle<unknown>,
  { numPartitions, partitionFunc = portable_hash }: ShuffleOptions<K>,
): Partitioner {
  return {
    numPartitions:
      numPartitions === undefined
        ? (rdd.runtime.configuredParallelism ?? rdd.node.numPartitions)
        : expectPartitionCount('numPartitions', numPartitions),
    partitionFunc: expectFunction('partitionFunc', partitionFunc),
  }
}

export function shuffleOptions<K>(method: string, args: readonly unknown[]): ShuffleOptions<K> {
  return readOptions<ShuffleOptions<K>>(method, args, 'numPartitions', 'partitionFunc')
}

export function partitionsOption(method: string, args: readonly unknown[]): number | undefined {
  return readOptions<{ numPartitions?: number }>(method, args, 'numPartitions').numPartitions
}
