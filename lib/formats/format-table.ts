import { SparkException, notImplemented } from '../data/errors'
import type { FileFormat } from './format'

/** Every file format, by name. Each is loaded when it is first used. */
const FILE_FORMATS = new Map<string, () => FileFormat>([
  ['csv', () => (require('./csv/index') as typeof import('./csv/index')).csvFormat],
  ['json', () => (require('./json/index') as typeof import('./json/index')).jsonFormat],
  ['orc', () => (require('./orc/index') as typeof import('./orc/index')).orcFormat],
  ['parquet', () => (require('./parquet/index') as typeof import('./parquet/index')).parquetFormat],
  ['text', () => (require('./text/index') as typeof import('./text/index')).textFormat],
  ['xml', () => (require('./xml/index') as typeof import('./xml/index')).xmlFormat],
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
