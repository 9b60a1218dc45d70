import type { Field, StructType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { ExternalSource } from '../../plan/sources'
import type { Options } from '../../plan/unresolved-plan'
import { FormatOptions } from '../../records/format-options'
import type { FileStatus } from '../../storage/file-system'
import { baseName } from '../../storage/paths'
import { fileSystemOf } from '../../storage/file-systems'

/** The files of one `column=value` folder, or all the files of a source that has no such folders. */
export interface FileGroup {
  readonly values: readonly Value[]
  readonly files: readonly FileStatus[]
}

/** The `details` of a source that is made of files. */
export interface FileIndex {
  readonly kind: 'FileIndex'
  readonly options: Options
  readonly dataSchema: StructType
  readonly partitionColumns: readonly Field[]
  readonly groups: readonly FileGroup[]
}

function groupsOf({ details }: ExternalSource): readonly FileGroup[] {
  const index = details as Partial<FileIndex> | undefined
  return index?.kind === 'FileIndex' ? index.groups! : []
}

export function partitionColumnsOf({ details }: ExternalSource): string[] {
  return (details as Partial<FileIndex> | undefined)?.partitionColumns?.map(({ name }) => name) ?? []
}

export function inputFilesOf(source: ExternalSource): string[] {
  const options = new FormatOptions({}, {})
  return groupsOf(source).flatMap(({ files }) => files.map(({ path }) => fileSystemOf(path, options).uriOf(path)))
}

/** The bucket that a file's name gives: 3 for `part-00000-…_00003.c000.parquet`. */
export function bucketOfFile({ path }: FileStatus): number | undefined {
  const match = /^.*_(\d+)(?:\..*)?$/.exec(baseName(path))
  return match ? Number(match[1]) : undefined
}

/** Whether a bucketed scan gives each bucket in the order of its sort columns: it does if each is one file. */
export function isSortedByBucket(source: ExternalSource): boolean {
  if (!source.bucketSpec?.sortColumns.length) return false
  const buckets = groupsOf(source).flatMap(({ files }) => files.map(bucketOfFile))
  return new Set(buckets).size === buckets.length
}
