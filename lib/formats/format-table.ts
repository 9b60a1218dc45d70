import { SparkException, notImplemented } from '../data/errors/exceptions'
import type { FileFormat } from './format'

/** Every file format, by name. Each is loaded when it is first used. */
const FILE_FORMATS = new Map<string, () => FileFormat>([
  ['csv', () => (require('./csv/csv-format') as typeof import('./csv/csv-format')).csvFormat],
  ['json', () => (require('./json/json-format') as typeof import('./json/json-format')).jsonFormat],
  ['orc', () => (require('./orc/orc-format') as typeof import('./orc/orc-format')).orcFormat],
  ['parquet', () => (require('./parquet/parquet-format') as typeof import('./parquet/parquet-format')).parquetFormat],
  ['text', () => (require('./text/text-format') as typeof import('./text/text-format')).textFormat],
  ['xml', () => (require('./xml/xml-format') as typeof import('./xml/xml-format')).xmlFormat],
])

/** Formats that Spark ships. */
const SPARK_FORMATS = /^(avro|binaryfile|image|libsvm|hive|kafka)$/

/** `CSV`, `com.databricks.spark.csv` and `org.apache.spark.sql.csv` all name `csv`. */
export function formatName(name: string): string {
  return name
    .toLowerCase()
    .replace(/^(com\.databricks\.spark|org\.apache\.spark\.sql(\.execution\.datasources)?)\./, '')
}

export function fileFormatOf(name: string): FileFormat {
  const load = FILE_FORMATS.get(name)
  if (load) return load()
  const advice = `The file formats are ${[...FILE_FORMATS.keys()].join(', ')}.`
  if (SPARK_FORMATS.test(name)) throw notImplemented(`The format ${name}`, advice)
  throw new SparkException('DATA_SOURCE_NOT_FOUND', `There is no format named ${name}. ${advice}`, {
    parameters: { provider: name },
  })
}
