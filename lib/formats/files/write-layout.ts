import { readSetting, type Settings } from '../../conf/setting'
import { MAX_BUCKETS } from '../../conf/settings/file-settings'
import { AnalysisException } from '../../data/errors/exceptions'
import { containsType, isNested, isOrderable, sqlString, structType } from '../../data/types/data-types'
import type { DataType, StructType } from '../../data/types/data-types'
import type { WriteCommand } from '../../plan/command'
import { checkDistinctNames } from '../../plan/names'
import { checkDistinctFields, nameKeyOf } from '../column-names'
import type { FileFormat } from '../format'
import { checkTypes } from './schema-checks'

/** Which of a write's columns go where, by position. */
export interface WriteLayout {
  readonly data: readonly number[]
  readonly partitions: readonly number[]
  /** The partition columns as the caller spelled them, which is how their folders are named. */
  readonly folderNames: readonly string[]
  readonly buckets?: { readonly count: number; readonly columns: readonly number[] }
  readonly sort: readonly number[]
}

export function dataSchemaOf(schema: StructType, layout: WriteLayout): StructType {
  return structType(layout.data.map((column) => schema.fields[column]))
}

/** Throws for a write that cannot be laid out. */
export function layoutOf(
  format: FileFormat,
  command: WriteCommand,
  schema: StructType,
  settings: Settings,
): WriteLayout {
  const key = nameKeyOf(settings)
  if (!format.allowsDuplicateNames) checkDistinctFields(schema, key)

  function positionsOf(names: readonly string[], role: string, missing: string): number[] {
    checkDistinctNames(names, key)
    return names.map((name) => {
      const position = schema.fields.findIndex((column) => key(column.name) === key(name))
      if (position >= 0) return position
      const columns = schema.fields.map((column) => column.name).join(', ')
      throw new AnalysisException(missing, `The ${role} column ${name} is not among the columns: ${columns}.`)
    })
  }

  const partitions = positionsOf(command.partitionBy, 'partition', '_LEGACY_ERROR_TEMP_1155')
  checkPartitions(partitions, schema)
  const sort = positionsOf(command.sortBy, 'sort', 'COLUMN_NOT_DEFINED_IN_TABLE')
  const buckets = command.bucketBy && {
    count: command.bucketBy.numBuckets,
    columns: positionsOf(command.bucketBy.columns, 'bucket', 'COLUMN_NOT_DEFINED_IN_TABLE'),
  }
  const data = schema.fields.map((_, i) => i).filter((i) => !partitions.includes(i))
  const layout = { data, partitions, folderNames: command.partitionBy, buckets, sort }
  checkBuckets(layout, schema, settings)

  const dataSchema = dataSchemaOf(schema, layout)
  if (containsType(dataSchema, (type) => type.kind === 'struct' && type.fields.length === 0)) {
    const message = `${format.label} cannot hold a frame or a struct that has no columns.`
    throw new AnalysisException('EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE', message)
  }
  checkTypes(format, dataSchema)
  return layout
}

function checkPartitions(partitions: readonly number[], { fields }: StructType): void {
  const isAtomic = (type: DataType): boolean => !isNested(type) && isOrderable(type) && type.kind !== 'null'
  const bad = partitions.map((column) => fields[column]).find(({ type }) => !isAtomic(type))
  if (bad) {
    const message = `The column ${bad.name} is ${sqlString(bad.type)}, which cannot name a folder.`
    throw new AnalysisException('INVALID_PARTITION_COLUMN_DATA_TYPE', message)
  }
  if (partitions.length > 0 && partitions.length === fields.length) {
    const message = 'Every column is a partition column, which leaves nothing to put in the files.'
    throw new AnalysisException('ALL_PARTITION_COLUMNS_NOT_ALLOWED', message)
  }
}

function checkBuckets({ partitions, buckets, sort }: WriteLayout, { fields }: StructType, settings: Settings): void {
  if (!buckets) {
    if (sort.length > 0) throw new AnalysisException('SORT_BY_WITHOUT_BUCKETING', 'sortBy needs bucketBy as well.')
    return
  }
  const most = readSetting(settings, MAX_BUCKETS)
  if (!(Number.isInteger(buckets.count) && buckets.count >= 1 && buckets.count <= most)) {
    throw new AnalysisException(
      'INVALID_BUCKET_COUNT',
      `The number of buckets must be from 1 to ${most}, not ${buckets.count}.`,
    )
  }
  for (const column of [...buckets.columns, ...sort]) {
    const { name, type } = fields[column]
    if (partitions.includes(column)) {
      const condition = buckets.columns.includes(column) ? '_LEGACY_ERROR_TEMP_1166' : '_LEGACY_ERROR_TEMP_1167'
      throw new AnalysisException(condition, `The partition column ${name} cannot also be a bucket or sort column.`)
    }
    if (!isOrderable(type)) {
      const message = `The column ${name} is ${sqlString(type)}, which cannot be a bucket or sort column.`
      throw new AnalysisException('INVALID_BUCKET_COLUMN_DATA_TYPE', message)
    }
  }
}
