/** The numbers that ORC's specification gives to its kinds, and to the fields of its messages. */
export const MAGIC = 'ORC'

// prettier-ignore
export const TYPE_KINDS = [
  'boolean', 'byte', 'short', 'int', 'long', 'float', 'double', 'string', 'binary', 'timestamp', 'array', 'map',
  'struct', 'union', 'decimal', 'date', 'varchar', 'char', 'instant',
] as const
export type OrcKind = (typeof TYPE_KINDS)[number]

export const Stream = { present: 0, data: 1, length: 2, dictionary: 3, secondary: 5 } as const
export const Encoding = { direct: 0, dictionary: 1, directV2: 2, dictionaryV2: 3 } as const
export const PROLEPTIC_CALENDAR = 2

// prettier-ignore
export const POSTSCRIPT = {
  footerLength: 1, compression: 2, blockSize: 3, version: 4, metadataLength: 5, writerVersion: 6, magic: 8000,
} as const
// prettier-ignore
export const FOOTER = {
  headerLength: 1, contentLength: 2, stripes: 3, types: 4, rows: 6, statistics: 7, rowIndexStride: 8, writer: 9,
  encryption: 10, calendar: 11, software: 12,
} as const
export const METADATA = { stripes: 1, columns: 1 } as const
export const STRIPE = { offset: 1, indexLength: 2, dataLength: 3, footerLength: 4, rows: 5 } as const
export const STRIPE_FOOTER = { streams: 1, encodings: 2, zone: 3 } as const
export const STREAM = { kind: 1, column: 2, length: 3 } as const
export const ENCODING = { kind: 1, dictionarySize: 2 } as const
export const TYPE = { kind: 1, children: 2, names: 3, precision: 5, scale: 6, attributes: 7 } as const
export const ATTRIBUTE = { key: 1, value: 2 } as const
// prettier-ignore
export const STATISTICS = {
  values: 1, integers: 2, doubles: 3, strings: 4, booleans: 5, decimals: 6, dates: 7, binaries: 8, timestamps: 9, hasNull: 10,
} as const
/** A timestamp's bounds are its wall-clock time, in milliseconds. */
export const BOUNDS = { least: 1, greatest: 2, leastLocal: 3, greatestLocal: 4 } as const
/** The other fields of the statistics of each type. A long string has `below` or `above` in place of a bound. */
export const TOTALS = { trues: 1, binaryBytes: 1, sum: 3, below: 4, above: 5 } as const

/** The attribute in which Spark names a type that it stores as an integer. */
export const SPARK_TYPE_ATTRIBUTE = 'spark.sql.catalyst.type'
