import { boolean, byteSize, defineOptionalSetting, defineSetting, integer, oneOf, text } from '../setting'

export const MAX_PARTITION_BYTES = defineSetting({
  key: 'spark.sql.files.maxPartitionBytes',
  type: byteSize({ min: 1 }),
  default: '134217728b',
  doc: 'The most bytes of input files that one partition reads.',
})

export const OPEN_COST_IN_BYTES = defineSetting({
  key: 'spark.sql.files.openCostInBytes',
  type: byteSize({ min: 0 }),
  default: '4194304b',
  doc: 'What opening a file counts for when files are packed into partitions.',
})

export const MIN_PARTITION_NUM = defineOptionalSetting({
  key: 'spark.sql.files.minPartitionNum',
  type: integer(1),
  doc: 'How many partitions a scan aims for at least. The default parallelism by default.',
})

export const MAX_PARTITION_NUM = defineOptionalSetting({
  key: 'spark.sql.files.maxPartitionNum',
  type: integer(1),
  doc: 'How many partitions a scan aims for at most.',
})

export const MAX_RECORDS_PER_FILE = defineSetting({
  key: 'spark.sql.files.maxRecordsPerFile',
  type: integer(),
  default: '0',
  doc: 'The most rows in one written file; 0 for no limit.',
})

export const IGNORE_CORRUPT_FILES = defineSetting({
  key: 'spark.sql.files.ignoreCorruptFiles',
  type: boolean,
  default: 'false',
  doc: 'Skip the rest of a corrupt file, with a warning, rather than fail.',
})

export const IGNORE_MISSING_FILES = defineSetting({
  key: 'spark.sql.files.ignoreMissingFiles',
  type: boolean,
  default: 'false',
  doc: 'Skip a file that was removed after it was listed, rather than fail.',
})

export const IGNORE_INVALID_PARTITION_PATHS = defineSetting({
  key: 'spark.sql.files.ignoreInvalidPartitionPaths',
  type: boolean,
  default: 'false',
  doc: 'Skip the folders of a partitioned data set that are not named `column=value`, rather than fail.',
})

export const MAX_RECORD_BYTES = defineSetting({
  key: 'flintframe.files.maxRecordBytes',
  type: byteSize({ min: 1 }),
  default: '128MB',
  doc: 'The longest line or record that is read from a text file.',
})

export const DEFAULT_SOURCE = defineSetting({
  key: 'spark.sql.sources.default',
  type: text,
  default: 'parquet',
  doc: 'The format of `load` and `save` when none is named.',
})

export const PARTITION_TYPE_INFERENCE = defineSetting({
  key: 'spark.sql.sources.partitionColumnTypeInference.enabled',
  type: boolean,
  default: 'true',
  doc: 'Infer the types of partition columns from the folder names, rather than read them as strings.',
})

export const PARTITION_OVERWRITE_MODE = defineSetting({
  key: 'spark.sql.sources.partitionOverwriteMode',
  type: oneOf('STATIC', 'DYNAMIC'),
  default: 'STATIC',
  doc: 'With DYNAMIC, an overwrite replaces only the partitions that it has rows for.',
})

export const MAX_BUCKETS = defineSetting({
  key: 'spark.sql.sources.bucketing.maxBuckets',
  type: integer(1),
  default: '100000',
  doc: 'The most buckets that a table may have.',
})

export const CORRUPT_RECORD_COLUMN = defineSetting({
  key: 'spark.sql.columnNameOfCorruptRecord',
  type: text,
  default: '_corrupt_record',
  doc: 'The column that receives the text of a malformed record.',
})

export const CSV_COLUMN_PRUNING = defineSetting({
  key: 'spark.sql.csv.parser.columnPruning.enabled',
  type: boolean,
  default: 'true',
  doc: 'Judge a CSV record as malformed only by the columns that the query reads.',
})

export const PARQUET_COMPRESSION = defineSetting({
  key: 'spark.sql.parquet.compression.codec',
  type: oneOf('none', 'uncompressed', 'snappy', 'gzip', 'lzo', 'brotli', 'lz4', 'lz4_raw', 'zstd'),
  default: 'snappy',
  doc: 'The codec of written Parquet files.',
})

export const PARQUET_MERGE_SCHEMA = defineSetting({
  key: 'spark.sql.parquet.mergeSchema',
  type: boolean,
  default: 'false',
  doc: "Merge the schemas of all Parquet files, rather than take the first file's.",
})

export const PARQUET_FILTER_PUSHDOWN = defineSetting({
  key: 'spark.sql.parquet.filterPushdown',
  type: boolean,
  default: 'true',
  doc: 'Skip the row groups whose statistics rule out a filter.',
})

export const PARQUET_BINARY_AS_STRING = defineSetting({
  key: 'spark.sql.parquet.binaryAsString',
  type: boolean,
  default: 'false',
  doc: 'Read Parquet byte arrays that have no annotation as strings.',
})

export const PARQUET_INFER_NTZ = defineSetting({
  key: 'spark.sql.parquet.inferTimestampNTZ.enabled',
  type: boolean,
  default: 'true',
  doc: 'Read Parquet timestamps that are not adjusted to UTC as `timestamp_ntz`.',
})

export const PARQUET_NANOS_AS_LONG = defineSetting({
  key: 'spark.sql.legacy.parquet.nanosAsLong',
  type: boolean,
  default: 'false',
  doc: 'Read Parquet timestamps in nanoseconds as longs.',
})

export const PARQUET_TIMESTAMP_TYPE = defineSetting({
  key: 'spark.sql.parquet.outputTimestampType',
  type: oneOf('INT96', 'TIMESTAMP_MICROS', 'TIMESTAMP_MILLIS'),
  default: 'INT96',
  doc: 'How timestamps are stored in written Parquet files.',
})

export const PARQUET_DATETIME_REBASE = defineSetting({
  key: 'spark.sql.parquet.datetimeRebaseModeInRead',
  type: oneOf('CORRECTED', 'LEGACY', 'EXCEPTION'),
  default: 'CORRECTED',
  doc: 'The calendar of dates before 1582 in files that Spark did not write: Gregorian, Julian (LEGACY), or an error.',
})

export const PARQUET_INT96_REBASE = defineSetting({
  key: 'spark.sql.parquet.int96RebaseModeInRead',
  type: oneOf('CORRECTED', 'LEGACY', 'EXCEPTION'),
  default: 'CORRECTED',
  doc: 'The same for INT96 timestamps.',
})

export const ORC_COMPRESSION = defineSetting({
  key: 'spark.sql.orc.compression.codec',
  type: oneOf('none', 'uncompressed', 'snappy', 'zlib', 'lzo', 'zstd', 'lz4', 'brotli'),
  default: 'zstd',
  doc: 'The codec of written ORC files.',
})

export const ORC_MERGE_SCHEMA = defineSetting({
  key: 'spark.sql.orc.mergeSchema',
  type: boolean,
  default: 'false',
  doc: 'Merge the schemas of all ORC files, rather than take the first.',
})

export const ORC_FILTER_PUSHDOWN = defineSetting({
  key: 'spark.sql.orc.filterPushdown',
  type: boolean,
  default: 'true',
  doc: 'Skip the ORC stripes whose statistics rule a filter out.',
})

export const COMMIT_TIMEOUT = defineSetting({
  key: 'flintframe.files.commitTimeoutSeconds',
  type: integer(0),
  default: '600',
  doc: 'How long a write waits for another process that is committing to the same folder.',
})
