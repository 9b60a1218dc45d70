import { existsSync } from 'node:fs'
import { resolve, sep } from 'node:path'
import { listRoots } from '../../formats/files/list-data-files'
import { lazy } from '../../host/index'
import { FormatOptions } from '../../records/format-options'
import type { DataFrame } from '../../sql/dataframe/dataframe'
import type { SparkSession } from '../../sql/session/spark-session'
import type { FileStatus } from '../../storage/file-system'
import { UsageError } from '../usage'

const sniffJson = lazy<typeof import('../../formats/json/sniff-json')>(() => require('../../formats/json/sniff-json'))

type Reading = readonly [format: string, options?: Readonly<Record<string, string>>]

/** Unlike Spark's defaults, these suit the CSV that other tools write. */
const CSV = { header: 'true', inferSchema: 'true', escape: '"' }

/** By extension, or by the word after `--input`. */
const READINGS = new Map<string, Reading>([
  ['csv', ['csv', CSV]],
  ['tsv', ['csv', { ...CSV, sep: '\t' }]],
  ['json', ['json']],
  ['jsonl', ['json']],
  ['ndjson', ['json']],
  ['parquet', ['parquet']],
  ['orc', ['orc']],
  ['txt', ['text']],
  ['log', ['text']],
])

/** A file, a folder or a glob, in the given format or else the one that its files' names tell. */
export function readFiles(
  spark: SparkSession,
  given: string,
  input: string | undefined,
  options: ReadonlyMap<string, string>,
): DataFrame {
  const isHere = spark.state.engine.isLocal
  // The name of a file that exists is not a pattern, whatever it holds.
  const path =
    isHere && existsSync(given)
      ? resolve(given)
          .replaceAll(sep, '/')
          .replace(/[{}[\]*?\\]/g, '\\$&')
      : given
  const listing = new FormatOptions({}, spark.settings)
  const first = isHere ? listRoots([path], listing).flatMap(({ files }) => files)[0] : undefined
  const kind = input?.toLowerCase() ?? extensionOf(first?.path ?? '') ?? extensionOf(given)
  if (kind === undefined) throw new UsageError(`the format of ${given} cannot be told from its name. Give --input.`)
  const [format, defaults = {}] = READINGS.get(kind) ?? [kind]
  const reader = spark.read.format(format).options(defaults)
  if (format === 'json' && first && isDocument(first, listing)) reader.option('multiLine', true)
  for (const [key, value] of options) reader.option(key, value)
  return reader.load(path)
}

function extensionOf(path: string): string | undefined {
  const extension = /\.(\w+?)(\.(gz|gzip|deflate))?\/?$/.exec(path.toLowerCase())?.[1]
  return extension !== undefined && READINGS.has(extension) ? extension : undefined
}

function isDocument(file: FileStatus, options: FormatOptions): boolean {
  return sniffJson().spansLines(file, options)
}
