import type { StructType } from '../data/types/data-types'

/** An RDD whose elements are rows. Opaque here: `lib/rdd` knows how to run it. */
export interface RddSource {
  readonly numPartitions: number
  readonly rdd: unknown
}

/** How a table's rows are spread over files: by the hash of `columns`, and sorted within each file. */
export interface BucketSpec {
  readonly numBuckets: number
  readonly columns: readonly string[]
  readonly sortColumns: readonly string[]
}

/** Data outside the engine (files, a database), once it has been listed and its schema is known. */
export interface ExternalSource {
  readonly format: string
  /** The data columns, then the partition columns. */
  readonly schema: StructType
  /** What Spark's broadcast rule compares with its threshold. */
  readonly sizeInBytes: number
  /** Safe to print: it holds no password. */
  readonly description: string
  /** Plain data that only `lib/formats` reads. */
  readonly details: unknown
  readonly hasFileMetadata?: true
  readonly bucketSpec?: BucketSpec
}
