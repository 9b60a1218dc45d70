/** Parquet's metadata, under the names and numbers of its specification. */
import type { ThriftStruct } from './thrift'

export const MAGIC = 'PAR1'

export const Physical = {
  BOOLEAN: 0,
  INT32: 1,
  INT64: 2,
  INT96: 3,
  FLOAT: 4,
  DOUBLE: 5,
  BYTE_ARRAY: 6,
  FIXED_LEN_BYTE_ARRAY: 7,
} as const
export const Repetition = { REQUIRED: 0, OPTIONAL: 1, REPEATED: 2 } as const
export const PageType = { DATA: 0, DICTIONARY: 2, DATA_V2: 3 } as const
// prettier-ignore
export const Encoding = {
  PLAIN: 0, PLAIN_DICTIONARY: 2, RLE: 3, BIT_PACKED: 4, DELTA_BINARY_PACKED: 5, DELTA_LENGTH_BYTE_ARRAY: 6,
  DELTA_BYTE_ARRAY: 7, RLE_DICTIONARY: 8, BYTE_STREAM_SPLIT: 9,
} as const
/** The older annotations, by number. */
// prettier-ignore
export const CONVERTED_TYPES = [
  'UTF8', 'MAP', 'MAP_KEY_VALUE', 'LIST', 'ENUM', 'DECIMAL', 'DATE', 'TIME_MILLIS', 'TIME_MICROS', 'TIMESTAMP_MILLIS',
  'TIMESTAMP_MICROS', 'UINT_8', 'UINT_16', 'UINT_32', 'UINT_64', 'INT_8', 'INT_16', 'INT_32', 'INT_64', 'JSON', 'BSON',
  'INTERVAL',
] as const

/** The key under which Spark keeps a file's schema, with what Parquet's types cannot say. */
export const SPARK_SCHEMA_KEY = 'org.apache.spark.sql.parquet.row.metadata'
export const SPARK_VERSION_KEY = 'org.apache.spark.version'

export interface TimeAnnotation {
  readonly isAdjustedToUTC?: boolean
  readonly unit?: { readonly MILLIS?: object; readonly MICROS?: object; readonly NANOS?: object }
}

type Marker = 'STRING' | 'MAP' | 'LIST' | 'ENUM' | 'DATE' | 'UNKNOWN' | 'JSON' | 'BSON' | 'UUID' | 'FLOAT16'
/** A union: one property is set. */
export interface LogicalType extends Readonly<Partial<Record<Marker, object>>> {
  readonly DECIMAL?: { readonly scale: number; readonly precision: number }
  readonly TIME?: TimeAnnotation
  readonly TIMESTAMP?: TimeAnnotation
  readonly INTEGER?: { readonly bitWidth: number; readonly isSigned: boolean }
  readonly VARIANT?: { readonly version?: number }
}

export interface SchemaElement {
  readonly name: string
  readonly type?: number
  readonly typeLength?: number
  readonly repetition?: number
  readonly numChildren?: number
  readonly convertedType?: number
  readonly scale?: number
  readonly precision?: number
  readonly logicalType?: LogicalType
}

export interface Statistics {
  /** The old pair, which was always compared as signed. */
  readonly max?: Uint8Array
  readonly min?: Uint8Array
  readonly nullCount?: number
  readonly maxValue?: Uint8Array
  readonly minValue?: Uint8Array
}

export interface ColumnMetaData {
  readonly type: number
  readonly encodings: readonly number[]
  readonly path: readonly string[]
  readonly codec: number
  readonly numValues: number
  readonly uncompressedSize: number
  readonly compressedSize: number
  readonly dataPageOffset: number
  readonly dictionaryPageOffset?: number
  readonly statistics?: Statistics
}

export interface RowGroup {
  readonly columns: readonly { readonly fileOffset?: number; readonly metaData: ColumnMetaData }[]
  readonly totalByteSize: number
  readonly numRows: number
}

export interface FileMetaData {
  readonly version: number
  readonly schema: readonly SchemaElement[]
  readonly numRows: number
  readonly rowGroups: readonly RowGroup[]
  readonly keyValues?: readonly { readonly key: string; readonly value?: string }[]
  readonly createdBy?: string
  readonly columnOrders?: readonly { readonly TYPE_ORDER?: object }[]
}

export interface DataPageHeader {
  readonly numValues: number
  readonly encoding: number
  readonly definitionEncoding: number
  readonly repetitionEncoding: number
}

export interface DataPageHeaderV2 {
  readonly numValues: number
  readonly encoding: number
  readonly definitionBytes: number
  readonly repetitionBytes: number
  readonly isCompressed?: boolean
}

export interface PageHeader {
  readonly type: number
  readonly uncompressedSize: number
  readonly compressedSize: number
  /** The CRC-32 of the page's body, as it is stored. */
  readonly crc?: number
  readonly data?: DataPageHeader
  readonly dictionary?: { readonly numValues: number; readonly encoding: number }
  readonly dataV2?: DataPageHeaderV2
}

const TIME: ThriftStruct = {
  1: ['isAdjustedToUTC', 'bool'],
  2: ['unit', { 1: ['MILLIS', {}], 2: ['MICROS', {}], 3: ['NANOS', {}] }],
}

const LOGICAL_TYPE: ThriftStruct = {
  1: ['STRING', {}],
  2: ['MAP', {}],
  3: ['LIST', {}],
  4: ['ENUM', {}],
  5: ['DECIMAL', { 1: ['scale', 'i32'], 2: ['precision', 'i32'] }],
  6: ['DATE', {}],
  7: ['TIME', TIME],
  8: ['TIMESTAMP', TIME],
  10: ['INTEGER', { 1: ['bitWidth', 'i8'], 2: ['isSigned', 'bool'] }],
  11: ['UNKNOWN', {}],
  12: ['JSON', {}],
  13: ['BSON', {}],
  14: ['UUID', {}],
  15: ['FLOAT16', {}],
  16: ['VARIANT', { 1: ['version', 'i8'] }],
}

const SCHEMA_ELEMENT: ThriftStruct = {
  1: ['type', 'i32'],
  2: ['typeLength', 'i32'],
  3: ['repetition', 'i32'],
  4: ['name', 'string'],
  5: ['numChildren', 'i32'],
  6: ['convertedType', 'i32'],
  7: ['scale', 'i32'],
  8: ['precision', 'i32'],
  10: ['logicalType', LOGICAL_TYPE],
}

const STATISTICS: ThriftStruct = {
  1: ['max', 'binary'],
  2: ['min', 'binary'],
  3: ['nullCount', 'i64'],
  5: ['maxValue', 'binary'],
  6: ['minValue', 'binary'],
}

const COLUMN_META_DATA: ThriftStruct = {
  1: ['type', 'i32'],
  2: ['encodings', ['i32']],
  3: ['path', ['string']],
  4: ['codec', 'i32'],
  5: ['numValues', 'i64'],
  6: ['uncompressedSize', 'i64'],
  7: ['compressedSize', 'i64'],
  9: ['dataPageOffset', 'i64'],
  11: ['dictionaryPageOffset', 'i64'],
  12: ['statistics', STATISTICS],
}

const ROW_GROUP: ThriftStruct = {
  1: ['columns', [{ 2: ['fileOffset', 'i64'], 3: ['metaData', COLUMN_META_DATA] }]],
  2: ['totalByteSize', 'i64'],
  3: ['numRows', 'i64'],
}

export const FILE_META_DATA: ThriftStruct = {
  1: ['version', 'i32'],
  2: ['schema', [SCHEMA_ELEMENT]],
  3: ['numRows', 'i64'],
  4: ['rowGroups', [ROW_GROUP]],
  5: ['keyValues', [{ 1: ['key', 'string'], 2: ['value', 'string'] }]],
  6: ['createdBy', 'string'],
  7: ['columnOrders', [{ 1: ['TYPE_ORDER', {}] }]],
}

const DATA_PAGE_HEADER: ThriftStruct = {
  1: ['numValues', 'i32'],
  2: ['encoding', 'i32'],
  3: ['definitionEncoding', 'i32'],
  4: ['repetitionEncoding', 'i32'],
}

const DATA_PAGE_HEADER_V2: ThriftStruct = {
  1: ['numValues', 'i32'],
  4: ['encoding', 'i32'],
  5: ['definitionBytes', 'i32'],
  6: ['repetitionBytes', 'i32'],
  7: ['isCompressed', 'bool'],
}

export const PAGE_HEADER: ThriftStruct = {
  1: ['type', 'i32'],
  2: ['uncompressedSize', 'i32'],
  3: ['compressedSize', 'i32'],
  4: ['crc', 'i32'],
  5: ['data', DATA_PAGE_HEADER],
  7: ['dictionary', { 1: ['numValues', 'i32'], 2: ['encoding', 'i32'] }],
  8: ['dataV2', DATA_PAGE_HEADER_V2],
}

export function keyValue({ keyValues }: FileMetaData, key: string): string | undefined {
  const entry = keyValues?.find((other) => other.key === key)
  return entry && (entry.value ?? '')
}

/** Where a column chunk's first page is. Some writers give 0 for a page that is not there. */
export function chunkStart({ dataPageOffset, dictionaryPageOffset }: ColumnMetaData): number {
  return dictionaryPageOffset && (dictionaryPageOffset < dataPageOffset || !dataPageOffset)
    ? dictionaryPageOffset
    : dataPageOffset
}
