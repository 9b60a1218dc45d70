import { AnalysisException } from '../../data/errors/exceptions'
import type { SaveMode as PlanSaveMode, WriteCommand } from '../../plan/command'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import {
  cannotBeEmpty,
  expectBoolean,
  expectInteger,
  expectString,
  expectStrings,
  flatten,
  keywords,
  type Dict,
  type Varargs,
} from '../facade-arguments'
import type { SessionState } from '../session/session-state'
import { SourceBuilder, type OptionValue, type OptionValues } from './io-options'

/** What a write does when its destination exists. */
export const SaveMode = {
  Append: 'append',
  Overwrite: 'overwrite',
  ErrorIfExists: 'errorifexists',
  Ignore: 'ignore',
} as const
/** One of `SaveMode`'s values in any case, or `error`. */
export type SaveMode = (typeof SaveMode)[keyof typeof SaveMode] | 'error' | (string & {})

type Names = string | readonly string[]

/** Spark's options for the format, such as `header` and `compression`, beside these. */
export interface WriteOptions {
  readonly path?: string
  readonly format?: string
  readonly mode?: SaveMode | null
  readonly partitionBy?: Names
  readonly [option: string]: OptionValue | Names
}

export interface AsyncWriteOptions {
  readonly signal?: AbortSignal
  readonly [option: string]: WriteOptions[string] | AbortSignal
}

export interface JdbcWriteOptions {
  readonly url?: string
  readonly table?: string
  readonly mode?: SaveMode
  /** More options, such as `user` and `password`. */
  readonly properties?: Dict<OptionValue>
}

type Or<T> = T | WriteOptions | null

/** `df.write`: saves a DataFrame to files, a table or a database. */
export class DataFrameWriter extends SourceBuilder {
  readonly #session: SessionState
  readonly #input: UnresolvedPlan
  #layout: Pick<WriteCommand, 'mode' | 'partitionBy' | 'bucketBy' | 'sortBy' | 'clusterBy'> = {
    partitionBy: [],
    sortBy: [],
  }

  /** @internal */
  constructor(session: SessionState, input: UnresolvedPlan) {
    super()
    this.#session = session
    this.#input = input
  }

  /** What to do if the destination exists: `error` (the default), `append`, `overwrite` or `ignore`. */
  mode(saveMode: SaveMode | null | undefined): this {
    if (saveMode !== null && saveMode !== undefined) this.#layout = { ...this.#layout, mode: saveModeOf(saveMode) }
    return this
  }

  /** Writes a `column=value` folder for each value of these columns. */
  partitionBy(...cols: Varargs<string>): this {
    this.#layout = { ...this.#layout, partitionBy: expectStrings('cols', flatten(cols)) }
    return this
  }

  /** Hashes a table's rows into buckets by these columns, so that joining or grouping by them needs no shuffle. */
  bucketBy(numBuckets: number, ...cols: Varargs<string>): this {
    const bucketBy = { numBuckets: expectInteger('numBuckets', numBuckets), columns: someNames(cols) }
    this.#layout = { ...this.#layout, bucketBy }
    return this
  }

  /** Sorts each bucket's rows. */
  sortBy(...cols: Varargs<string>): this {
    this.#layout = { ...this.#layout, sortBy: someNames(cols) }
    return this
  }

  /** Records a table's clustering columns. As in Spark, the built-in formats lay no rows out by them. */
  clusterBy(...cols: Varargs<string>): this {
    this.#layout = { ...this.#layout, clusterBy: someNames(cols) }
    return this
  }

  /** Writes in the chosen format, Parquet by default. */
  save(
    path?: Or<string>,
    format?: Or<string>,
    mode?: Or<SaveMode>,
    partitionBy?: Or<Names>,
    options?: WriteOptions,
  ): void {
    this.#save('save', { path, format, mode, partitionBy, options })
  }

  /** `save` without blocking the event loop. Aborting the `signal` leaves the destination as it was. */
  async saveAsync(path?: string | AsyncWriteOptions | null, options?: AsyncWriteOptions): Promise<void> {
    const { signal, ...rest } = keywords<AsyncWriteOptions>('saveAsync', { path, options }, { extra: 'any' })
    const command = this.#saveCommand(rest as WriteOptions)
    await this.#session.operations.run({ signal }, (linked) => this.#session.backend.executeAsync(command, linked))
  }

  /** Writes CSV: `csv('out', { header: true })`. */
  csv(path: Or<string>, mode?: Or<SaveMode>, compression?: Or<string>, sep?: Or<string>): void {
    this.format('csv').#save('csv', { path, mode, compression, sep })
  }

  /** Writes one JSON object a line. */
  json(path: Or<string>, mode?: Or<SaveMode>, compression?: Or<string>, options?: WriteOptions): void {
    this.format('json').#save('json', { path, mode, compression, options })
  }

  parquet(path: Or<string>, mode?: Or<SaveMode>, partitionBy?: Or<Names>, compression?: Or<string>): void {
    this.format('parquet').#save('parquet', { path, mode, partitionBy, compression })
  }

  orc(path: Or<string>, mode?: Or<SaveMode>, partitionBy?: Or<Names>, compression?: Or<string>): void {
    this.format('orc').#save('orc', { path, mode, partitionBy, compression })
  }

  /** Writes the frame's one string column, a line a row. */
  text(path: Or<string>, compression?: Or<string>, lineSep?: Or<string>): void {
    this.format('text').#save('text', { path, compression, lineSep })
  }

  xml(path: Or<string>, rowTag?: Or<string>, mode?: Or<SaveMode>): void {
    this.format('xml').#save('xml', { path, rowTag, mode })
  }

  /** Writes a database's table: `jdbc('jdbc:postgresql://host/db', 'sales', 'append', { user, password })`. */
  jdbc(
    url: string | JdbcWriteOptions,
    table?: string | JdbcWriteOptions,
    mode?: SaveMode | JdbcWriteOptions | null,
    properties?: Dict<OptionValue> | JdbcWriteOptions,
  ): void {
    const given = keywords<JdbcWriteOptions>('jdbc', { url, table, mode, properties }, { dicts: ['properties'] })
    if (this.#layout.partitionBy.length > 0) {
      throw new AnalysisException('_LEGACY_ERROR_TEMP_1197', 'A database write takes no partitionBy.')
    }
    this.format('jdbc')
      .options(given.properties ?? {})
      .options({ url: expectString('url', given.url), dbtable: expectString('table', given.table) })
      .#save('jdbc', { mode: given.mode })
  }

  /** Saves the rows as a table, which `spark.table` and SQL can read. */
  saveAsTable(
    name: Or<string>,
    format?: Or<string>,
    mode?: Or<SaveMode>,
    partitionBy?: Or<Names>,
    options?: WriteOptions,
  ): void {
    const parameters = { name, format, mode, partitionBy, options }
    const { name: table, ...rest } = keywords<WriteOptions>('saveAsTable', parameters, { extra: 'any' })
    this.#apply(rest)
    this.#session.backend.execute(this.#command({ table: expectString('name', table), method: 'saveAsTable' }))
  }

  /** Adds the rows to a table that exists, matching columns by position. */
  insertInto(tableName: string, overwrite?: boolean | { readonly overwrite?: boolean }): void {
    const given = keywords<{ overwrite: boolean }>('insertInto', { overwrite })
    if (given.overwrite !== undefined) this.mode(expectBoolean('overwrite', given.overwrite) ? 'overwrite' : 'append')
    this.#refuseBuckets('insertInto')
    if (this.#layout.partitionBy.length > 0) {
      const message = 'insertInto() takes no partitionBy: the table already has its partition columns.'
      throw new AnalysisException('PARTITION_BY_NOT_ALLOWED_WITH_INSERT_INTO', message)
    }
    this.#session.backend.execute(this.#command({ table: expectString('tableName', tableName), method: 'insertInto' }))
  }

  #save(method: string, parameters: Readonly<Record<string, unknown>>): void {
    this.#session.backend.execute(this.#saveCommand(keywords<WriteOptions>(method, parameters, { extra: 'any' })))
  }

  #saveCommand({ path: given, ...rest }: Partial<WriteOptions>): WriteCommand {
    this.#apply(rest)
    this.#refuseBuckets('save')
    const { path = given, ...options } = this.chosenOptions
    if (given !== undefined && 'path' in this.chosenOptions) {
      throw new AnalysisException('_LEGACY_ERROR_TEMP_1307', 'The path was given both as an option and as an argument.')
    }
    return { ...this.#command(path === undefined ? {} : { path: expectString('path', path) }), options }
  }

  #apply({ format, mode, partitionBy, ...options }: Partial<WriteOptions>): void {
    if (format !== undefined) this.format(format)
    if (partitionBy !== undefined) this.partitionBy(partitionBy)
    this.mode(mode).options(options as OptionValues)
  }

  #command(target: WriteCommand['target']): WriteCommand {
    if (this.#layout.sortBy.length > 0 && !this.#layout.bucketBy) {
      throw new AnalysisException('SORT_BY_WITHOUT_BUCKETING', 'sortBy() needs bucketBy(). See sortWithinPartitions().')
    }
    const source = { format: this.chosenFormat, options: this.chosenOptions }
    return { kind: 'Write', input: this.#input, target, ...source, ...this.#layout }
  }

  #refuseBuckets(method: string): void {
    if (!this.#layout.bucketBy) return
    const condition = `_LEGACY_ERROR_TEMP_${this.#layout.sortBy.length > 0 ? 1313 : 1312}`
    throw new AnalysisException(condition, `${method}() takes no bucketBy. Buckets are made by saveAsTable().`)
  }
}

function saveModeOf(text: string): PlanSaveMode {
  const name = expectString('saveMode', text).toLowerCase()
  const mode = Object.values(SaveMode).find((known) => known === name)
  if (mode || name === 'error' || name === 'default') return mode ?? SaveMode.ErrorIfExists
  const message = `There is no save mode '${text}'. The modes are append, overwrite, ignore and error.`
  throw new AnalysisException('INVALID_SAVE_MODE', message)
}

export function someNames(cols: Varargs<string>): string[] {
  const names = expectStrings('cols', flatten(cols))
  if (names.length === 0) throw cannotBeEmpty('column')
  return names
}
