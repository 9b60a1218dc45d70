import { readSetting } from '../../conf/setting'
import { DEFAULT_SOURCE } from '../../conf/settings/file-settings'
import { AnalysisException, PySparkAssertionError } from '../../data/errors/exceptions'
import type { StructType as PlainSchema } from '../../data/types/data-types'
import type { Parse, Read } from '../../plan/unresolved-plan'
import { isRdd } from '../../rdd/context-owner'
import type { RDD } from '../../rdd/rdd'
import { DataFrame } from '../dataframe/dataframe'
import { expectString, expectStrings, keywords, splitKeywords, type Dict } from '../facade-arguments'
import { refuseMembers } from '../out-of-scope'
import type { SparkSession } from '../session/spark-session'
import { plainSchema, type StructType } from '../types/nested-types'
import { SourceBuilder, type OptionValue, type OptionValues } from './io-options'

type Paths = string | readonly string[]
/** Text that is already in the session, a record a row. */
type Records = RDD<string> | DataFrame
type Schema = StructType | string
type Bound = number | bigint | string

/** Spark's options for the format, such as `header` and `mergeSchema`, beside these. */
export interface ReadOptions {
  readonly path?: Paths
  readonly format?: string
  readonly schema?: Schema | null
  readonly [option: string]: OptionValue | Schema | Paths
}

export interface JdbcReadOptions {
  readonly url?: string
  readonly table?: string
  /** Splits the read into `numPartitions` ranges of this column, in even steps from `lowerBound` to `upperBound`. */
  readonly column?: string
  readonly lowerBound?: Bound
  readonly upperBound?: Bound
  readonly numPartitions?: number
  /** One WHERE condition for each partition, in place of `column`. */
  readonly predicates?: readonly string[]
  /** More options, such as `user` and `password`. */
  readonly properties?: Dict<OptionValue>
}

/** `spark.read`: loads files, tables and databases. */
export class DataFrameReader extends SourceBuilder {
  readonly #session: SparkSession
  #schema: PlainSchema | undefined

  /** @internal */
  constructor(session: SparkSession) {
    super()
    this.#session = session
  }

  /** Gives the columns, so that they need not be inferred: `schema('id int, name string')`. */
  schema(schema: Schema): this {
    this.#schema = plainSchema('schema', schema)
    return this
  }

  /** Reads in the chosen format, Parquet by default. */
  load(
    path?: Paths | ReadOptions | null,
    format?: string | ReadOptions | null,
    schema?: Schema | ReadOptions | null,
    options?: ReadOptions,
  ): DataFrame {
    return this.#load(keywords<ReadOptions>('load', { path, format, schema, options }, { extra: 'any' }))
  }

  /** Reads CSV: `csv('sales.csv', { header: true, inferSchema: true })`. */
  csv(
    path: Paths | Records | ReadOptions,
    schema?: Schema | ReadOptions | null,
    sep?: string | ReadOptions,
  ): DataFrame {
    return this.#loadText('csv', keywords<ReadOptions>('csv', { path, schema, sep }, { extra: 'any' }))
  }

  /** Reads one JSON value a line, or with `multiLine` a file. */
  json(path: Paths | Records | ReadOptions, schema?: Schema | ReadOptions | null, options?: ReadOptions): DataFrame {
    return this.#loadText('json', keywords<ReadOptions>('json', { path, schema, options }, { extra: 'any' }))
  }

  /** Reads Parquet files and folders. */
  parquet(...paths: readonly (Paths | ReadOptions)[]): DataFrame {
    const [path, options] = splitKeywords<string, ReadOptions>('parquet', paths, 'any')
    return this.format('parquet').#load({ path, ...options })
  }

  /** Reads ORC files and folders. */
  orc(path: Paths | ReadOptions, mergeSchema?: boolean | ReadOptions): DataFrame {
    return this.format('orc').#load(keywords<ReadOptions>('orc', { path, mergeSchema }, { extra: 'any' }))
  }

  /** Reads each line, or with `wholetext` each file, as a row with one column, `value`. */
  text(paths: Paths | ReadOptions, wholetext?: boolean | ReadOptions, lineSep?: string | ReadOptions): DataFrame {
    const { paths: path, ...rest } = keywords<ReadOptions>('text', { paths, wholetext, lineSep }, { extra: 'any' })
    return this.format('text').#load({ path: path as Paths, wholetext: false, ...rest })
  }

  /** Reads each `rowTag` element of XML files as a row, or each string of a frame or an RDD. */
  xml(path: Paths | Records | ReadOptions, rowTag?: string | ReadOptions, schema?: Schema | ReadOptions): DataFrame {
    return this.#loadText('xml', keywords<ReadOptions>('xml', { path, rowTag, schema }, { extra: 'any' }))
  }

  /** Reads a database's table: `jdbc('jdbc:postgresql://host/db', 'sales', { properties: { user, password } })`. */
  jdbc(
    url: string | JdbcReadOptions,
    table?: string | JdbcReadOptions,
    column?: string | JdbcReadOptions | null,
    lowerBound?: Bound | JdbcReadOptions,
    upperBound?: Bound | JdbcReadOptions,
    numPartitions?: number | JdbcReadOptions,
    options?: JdbcReadOptions,
  ): DataFrame {
    const parameters = { url, table, column, lowerBound, upperBound, numPartitions, options }
    const given = keywords<JdbcReadOptions>('jdbc', parameters, { extra: ['predicates', 'properties'] })
    this.#refuseSchema('jdbc')
    const ranges = { lowerBound: given.lowerBound, upperBound: given.upperBound, numPartitions: given.numPartitions }
    if (given.column !== undefined && Object.values(ranges).includes(undefined)) {
      throw new PySparkAssertionError('ARGUMENT_REQUIRED', 'A column needs lowerBound, upperBound and numPartitions.')
    }
    this.format('jdbc')
      .options(given.properties ?? {})
      .options({ url: expectString('url', given.url), dbtable: expectString('table', given.table) })
      .options({ partitionColumn: given.column, ...ranges })
    return this.#read([], { predicates: given.predicates && expectStrings('predicates', given.predicates) })
  }

  /** Reads a table or a view. */
  table(tableName: string): DataFrame {
    this.#refuseSchema('table')
    return this.#session.table(tableName)
  }

  #loadText(format: Parse['format'], { path, ...given }: Partial<ReadOptions>): DataFrame {
    const input: unknown = path
    this.format(format)
    if (!isRdd(input) && !(input instanceof DataFrame)) return this.#load({ path, ...given })
    const { plan: child } = isRdd(input) ? this.#session.createDataFrame(input, 'string') : input
    this.#adopt(given)
    return this.#session.frame({
      kind: 'Parse',
      child,
      format,
      options: { ...this.chosenOptions },
      schema: this.#schema,
    })
  }

  #load({ path, ...given }: Partial<ReadOptions>): DataFrame {
    this.#adopt(given)
    return this.#read(path === undefined ? [] : expectStrings('path', path))
  }

  #adopt({ format, schema, ...options }: Partial<ReadOptions>): void {
    if (format !== undefined) this.format(format)
    if (schema) this.schema(schema)
    this.options(options as OptionValues)
  }

  #read(given: readonly string[], inputs: Pick<Read, 'predicates'> = {}): DataFrame {
    const { path, ...options } = this.chosenOptions
    if (path !== undefined && given.length > 0) {
      throw new AnalysisException('_LEGACY_ERROR_TEMP_1306', 'The path was given both as an option and as an argument.')
    }
    return this.#session.frame({
      kind: 'Read',
      format: this.chosenFormat ?? readSetting(this.#session.settings, DEFAULT_SOURCE),
      paths: path === undefined ? given : [path],
      options,
      ...(this.#schema && { schema: this.#schema }),
      ...inputs,
    })
  }

  #refuseSchema(method: string): void {
    if (this.#schema) throw new AnalysisException('_LEGACY_ERROR_TEMP_1189', `${method}() takes no schema: it has one.`)
  }
}

refuseMembers(DataFrameReader.prototype, 'DataFrameReader', { tableFormats: ['changes'] })
