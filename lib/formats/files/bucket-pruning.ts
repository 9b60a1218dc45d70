import type { Value } from '../../data/values/engine-values'
import type { BucketSpec } from '../../plan/sources'
import { HASH_SEED, murmur3Of } from '../../semantics/hashing/murmur3'
import type { ColumnFilter } from '../column-filters'
import type { NameKey } from '../column-names'
import type { FileStatus } from '../../storage/file-system'
import { bucketOfFile } from './file-index'

export function bucketOfHash(hash: number, count: number): number {
  return ((hash % count) + count) % count
}

/** Tells whether a file's bucket can hold a wanted row. As in Spark, it takes a single bucket column to know. */
export function bucketFilterOf(
  filters: readonly ColumnFilter[],
  spec: BucketSpec,
  key: NameKey,
): (file: FileStatus) => boolean {
  if (spec.columns.length !== 1) return () => true

  function mayHold(bucket: number, filter: ColumnFilter): boolean {
    if (filter.op === 'and') return mayHold(bucket, filter.left) && mayHold(bucket, filter.right)
    if (filter.op === 'or') return mayHold(bucket, filter.left) || mayHold(bucket, filter.right)
    if (!('column' in filter) || key(filter.column) !== key(spec.columns[0])) return true
    const values: readonly Value[] | false =
      filter.op === 'isnull' ? [null] : (filter.op === '=' || filter.op === 'in') && filter.values
    const hash = murmur3Of(filter.type)
    return !values || values.some((value) => bucketOfHash(hash(value, HASH_SEED), spec.numBuckets) === bucket)
  }

  return (file) => {
    const bucket = bucketOfFile(file)
    return bucket === undefined || filters.every((filter) => mayHold(bucket, filter))
  }
}
