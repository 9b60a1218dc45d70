import { SparkException, notImplemented } from '../data/errors/exceptions'
import { lazy } from '../host/index'
import type { FileFormat } from './format'

const csvFormat = lazy<typeof import('./csv/csv-format')>(() => require('./csv/csv-format'))
const jsonFormat = lazy<typeof import('./json/json-format')>(() => require('./json/json-format'))
const orcFormat = lazy<typeof import('./orc/orc-format')>(() => require('./orc/orc-format'))
const parquetFormat = lazy<typeof import('./parquet/parquet-format')>(() => require('./parquet/parquet-format'))
const textFormat = lazy<typeof import('./text/text-format')>(() => require('./text/text-format'))
const xmlFormat = lazy<typeof import('./xml/xml-format')>(() => require('./xml/xml-format'))

/** Every file format, by name. Each is loaded when it is first used. */
const FILE_FORMATS = new Map<string, () => FileFormat>([
  ['csv', () => csvFormat().csvFormat],
  ['json', () => jsonFormat().jsonFormat],
  ['orc', () => orcFormat().orcFormat],
  ['parquet', () => parquetFormat().parquetFormat],
  ['text', () => textFormat().textFormat],
  ['xml', () => xmlFormat().xmlFormat],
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
