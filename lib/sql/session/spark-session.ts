import type { Table } from 'apache-arrow'
import type { Settings } from '../../conf/setting'
import { AnalysisException, PySparkRuntimeError, PySparkTypeError } from '../../data/errors/exceptions'
import { warnOnce } from '../../data/errors/warnings'
import { INSPECT } from '../../data/js/printable'
import { host } from '../../host/index'
import type { Backend } from '../../plan/backend'
import { identified } from '../../plan/plan-ids'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import type { Engine } from '../../planner/engine'
import { parser } from '../../planner/lazy-parser'
import { isRdd, sessions, type SessionLayer } from '../../rdd/context-owner'
import type { RDD } from '../../rdd/rdd'
import type { SparkContext } from '../../rdd/spark-context'
import { Catalog } from '../catalog/catalog'
import type { ColumnOrLiteral } from '../column/column'
import { DataFrame } from '../dataframe/dataframe'
import {
  cannotBeEmpty,
  expectBoolean,
  expectInteger,
  expectLong,
  expectString,
  illegalArgument,
  keywords,
} from '../facade-arguments'
import { DataFrameReader } from '../io/dataframe-reader'
import { refuseMembers } from '../out-of-scope'
import type { DataType } from '../types/data-type'
import { UDFRegistration } from '../udf'
import { Builder } from './builder'
import { isArrowTable, planOfArrowTable, planOfRows, schemaRequest } from './local-data'
import { planOfRdd } from './rdd-data'
import { reportHook } from './report-hook'
import { RuntimeConfig } from './runtime-config'
import { SessionState } from './session-state'
import { fillVariables, splitSqlArguments, sqlParameters } from './sql-text'
import { startEngine } from './start-engine'
import { TableValuedFunction } from './tvf'

/** The columns' names, their DDL text, a `StructType`, or the type of a single column. */
export type SchemaLike = readonly string[] | string | DataType

export interface CreateDataFrameOptions {
  readonly data?: Iterable<unknown> | Table | RDD<unknown>
  readonly schema?: SchemaLike | null
  /** The share of an RDD's rows to infer the schema from. */
  readonly samplingRatio?: number
  /** With `false`, a value of the wrong type becomes null rather than an error. */
  readonly verifySchema?: boolean
}

export interface RangeOptions {
  readonly start?: number | bigint
  readonly end?: number | bigint
  readonly step?: number | bigint
  readonly numPartitions?: number
}

type SqlArguments =
  readonly ColumnOrLiteral[] | ReadonlyMap<string, ColumnOrLiteral> | Readonly<Record<string, unknown>>

/** The first session on each connection string, and under `undefined` the local one. */
const firstSessions = new Map<string | undefined, SparkSession>()

/** The entry point: `SparkSession.builder.master('local[4]').getOrCreate()`. */
export class SparkSession {
  /** The session's settings. */
  readonly conf: RuntimeConfig
  /** The version of Spark whose behaviour flintframe follows, or a remote session's server runs. */
  readonly version: string
  /** @internal */
  readonly state: SessionState

  private constructor(engine: Engine) {
    if (!(engine as Partial<Engine> | undefined)?.fork) {
      const message = 'A session is not made with new. Use SparkSession.builder.getOrCreate().'
      throw new PySparkTypeError('INVALID_TYPE', message)
    }
    this.state = new SessionState(engine)
    this.version = engine.version
    this.conf = new RuntimeConfig(engine.backend.settings)
  }

  static {
    Object.assign(sessions, {
      start: (settings) => SparkSession.#open(settings, true).sparkContext,
      active: () => SparkSession.#runningOn(undefined)?.sparkContext,
      toDF(rdd, schema, sampleRatio) {
        const given = keywords<ToDFOptions>('toDF', { schema, sampleRatio })
        return (SparkSession.#runningOn(undefined) ?? SparkSession.active()).createDataFrame(
          rdd,
          given.schema,
          given.sampleRatio,
        )
      },
    } satisfies SessionLayer)
  }

  /** A fresh builder. */
  static get builder(): Builder {
    return new Builder((settings, reuse) => SparkSession.#open(settings, reuse))
  }

  /** The running session, or null. */
  static getActiveSession(): SparkSession | null {
    return [...firstSessions.values()].find(({ state }) => !state.engine.isStopped) ?? null
  }

  /** The running session. It is an error if there is none. */
  static active(): SparkSession {
    const session = SparkSession.getActiveSession()
    if (session) return session
    throw new PySparkRuntimeError('NO_ACTIVE_OR_DEFAULT_SESSION', 'No session is running. Start one with the builder.')
  }

  static #open({ 'spark.remote': given, ...settings }: Settings, reuse: boolean): SparkSession {
    const remote = given ?? (host.system.env.SPARK_REMOTE || undefined)
    const hasMaster = settings['spark.master'] !== undefined
    if (remote !== undefined && hasMaster) {
      const message = 'A session has a master, or a remote (from the builder or SPARK_REMOTE), but not both.'
      throw new PySparkRuntimeError('CANNOT_CONFIGURE_SPARK_CONNECT_MASTER', message)
    }
    const running =
      remote === undefined && !hasMaster ? SparkSession.getActiveSession() : SparkSession.#runningOn(remote)
    if (!running) {
      const first = new SparkSession(startEngine(remote, settings))
      firstSessions.delete(remote)
      firstSessions.set(remote, first)
      return first
    }
    const session = reuse ? running : running.newSession()
    for (const [key, value] of Object.entries(settings)) session.#adopt(key, value)
    return session
  }

  static #runningOn(remote: string | undefined): SparkSession | undefined {
    const session = firstSessions.get(remote)
    return session?.state.engine.isStopped ? undefined : session
  }

  /** A session on the same threads or server, with its own settings and temporary views. */
  newSession(): SparkSession {
    return new SparkSession(this.state.engine.fork())
  }

  /** A frame of rows: arrays, objects or `Row`s; or of an Arrow table. Without types, they are inferred. */
  createDataFrame(
    data: NonNullable<CreateDataFrameOptions['data']> | CreateDataFrameOptions,
    schema?: SchemaLike | CreateDataFrameOptions | null,
    samplingRatio?: number | CreateDataFrameOptions | null,
    verifySchema?: boolean | CreateDataFrameOptions,
  ): DataFrame {
    const given = keywords<CreateDataFrameOptions>('createDataFrame', { data, schema, samplingRatio, verifySchema })
    if (given.data instanceof DataFrame) throw new PySparkTypeError('INVALID_TYPE', 'data is already a DataFrame.')
    const request = schemaRequest(given.schema)
    if (isArrowTable(given.data)) return this.frame(planOfArrowTable(given.data, request))
    const verify = expectBoolean('verifySchema', given.verifySchema ?? true)
    if (isRdd(given.data))
      return this.frame(planOfRdd(given.data, request, { verify, samplingRatio: given.samplingRatio }))
    const slices = this.state.engine.defaultParallelism
    return this.frame(planOfRows(given.data, request, { settings: this.settings, verify, slices }))
  }

  /** A frame with these columns and no rows. */
  emptyDataFrame(schema: string | DataType): DataFrame {
    return this.createDataFrame([], schema)
  }

  /** One bigint column, `id`: from `start` up to but not including `end`, or with one argument from 0. */
  range(
    start: number | bigint | RangeOptions,
    end?: number | bigint | RangeOptions | null,
    step?: number | bigint | RangeOptions,
    numPartitions?: number | RangeOptions,
  ): DataFrame {
    const given = keywords<RangeOptions>('range', { start, end, step, numPartitions })
    const [from, to] = given.end === undefined ? [0, given.start] : [given.start ?? 0, given.end]
    const bounds = {
      start: expectLong('start', from),
      end: expectLong('end', to),
      step: expectLong('step', given.step ?? 1),
    }
    if (bounds.step === 0n) throw illegalArgument("A range's step cannot be 0.")
    if (given.numPartitions !== undefined && expectInteger('numPartitions', given.numPartitions) <= 0) {
      throw illegalArgument(`numPartitions must be positive, not ${given.numPartitions}.`)
    }
    return this.frame({
      kind: 'Range',
      ...bounds,
      numPartitions: given.numPartitions ?? this.state.engine.defaultParallelism,
    })
  }

  /**
   * Runs SQL. An array fills the `?`s and an object the `:name`s, always as values. `{name}` takes a frame, a column or a
   * value: `sql('SELECT * FROM {df} WHERE id > :min', { df, min: 3 })`.
   */
  sql(sqlQuery: string, args?: SqlArguments | null, variables?: Readonly<Record<string, unknown>>): DataFrame {
    const given = splitSqlArguments(expectString('sqlQuery', sqlQuery), args, variables)
    // Settings go in first, so that no variable's value is searched for them.
    const { text, views } = fillVariables(this.backend.fillSettings(sqlQuery), given.variables, (value) =>
      value instanceof DataFrame ? value.analyzed : undefined,
    )
    return this.frame(this.backend.sql(identified({ kind: 'Sql', text, args: sqlParameters(given.args), views })))
  }

  /** A table or a view. */
  table(tableName: string): DataFrame {
    return this.frame({ kind: 'TableName', parts: parser().parseMultipartName(expectString('tableName', tableName)) })
  }

  /** The entry to RDDs, broadcasts, accumulators and job metrics. */
  get sparkContext(): SparkContext {
    return this.state.engine.sparkContext
  }

  /** Names JavaScript functions for SQL. */
  get udf(): UDFRegistration {
    return new UDFRegistration(this.state)
  }

  /** The databases, tables, views and functions that the session can name. */
  get catalog(): Catalog {
    return new Catalog(this)
  }

  /** Loads files, tables and databases. */
  get read(): DataFrameReader {
    return new DataFrameReader(this)
  }

  /** Functions that give a table. */
  get tvf(): TableValuedFunction {
    return new TableValuedFunction(this)
  }

  /** Tags the async actions started from now on, for `interruptTag`. */
  addTag(tag: string): void {
    if (!/^[^,]+$/.test(expectString('tag', tag))) throw illegalArgument('A tag cannot be empty or hold a comma.')
    this.state.operations.tags.add(tag)
  }

  removeTag(tag: string): void {
    this.state.operations.tags.delete(expectString('tag', tag))
  }

  getTags(): Set<string> {
    return new Set(this.state.operations.tags)
  }

  clearTags(): void {
    this.state.operations.tags.clear()
  }

  /** Cancels the session's running async actions, and gives their ids. */
  interruptAll(): string[] {
    return this.state.operations.interrupt(() => true)
  }

  /** Cancels the running async actions that have a tag, and gives their ids. */
  interruptTag(tag: string): string[] {
    return this.state.operations.interrupt((_, tags) => tags.has(tag))
  }

  /** Cancels one running async action. */
  interruptOperation(op_id: string): string[] {
    return this.state.operations.interrupt((id) => id === op_id)
  }

  /**
   * Writes one self-contained HTML page on the recent jobs: their stages, tasks, partitions and shuffles, with advice.
   * It replaces any file at `path`, and gives that file's full path.
   */
  writeReport(path: string): string {
    if (expectString('path', path) === '') throw cannotBeEmpty('path')
    const { appName, master, defaultParallelism: parallelism, jobs } = this.sparkContext
    return reportHook.write(path, { appName, master, parallelism, jobs })
  }

  /** Stops the threads and frees what is cached, for every session that shares them. A script need not call it. */
  stop(): void {
    this.interruptAll()
    this.state.engine.stop()
  }

  /**
   * Logging a session must not dump its engine, or the secrets among its settings.
   * @internal
   */
  [INSPECT](): string {
    const { engine } = this.state
    return `SparkSession(${engine.isStopped ? 'stopped' : engine.place})`
  }

  /** @internal */
  get backend(): Backend {
    return this.state.backend
  }

  /** @internal */
  get settings(): Settings {
    return this.state.settings
  }

  /** @internal */
  frame(plan: UnresolvedPlan): DataFrame {
    return new DataFrame(this, plan)
  }

  /** As in Spark, a builder cannot change what a running session was started with. */
  #adopt(key: string, value: string): void {
    if (this.backend.settings.get(key) === value) return
    const unchanged = `A session is already running, so ${key} stays as it was. Stop the session to change it.`
    if (key === 'spark.master') return warnOnce(unchanged)
    try {
      this.conf.set(key, value)
    } catch (error) {
      if (!(error instanceof AnalysisException && error.condition.startsWith('CANNOT_MODIFY'))) throw error
      warnOnce(unchanged)
    }
  }
}

type ToDFOptions = { readonly schema?: SchemaLike | null; readonly sampleRatio?: number }

// RDDs lie in a layer below frames, so this method is given to them from here, as PySpark does too.
declare module '../../rdd/rdd' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs the class's own type parameter
  interface RDD<T> {
    /** A DataFrame of the elements, which are rows, arrays or objects: `spark.createDataFrame(rdd, schema)`. */
    toDF(schema?: SchemaLike | ToDFOptions | null, sampleRatio?: number | ToDFOptions): DataFrame
  }
}

refuseMembers(SparkSession.prototype, 'SparkSession', {
  streaming: ['readStream', 'streams'],
  python: ['udtf', 'dataSource', 'profile', 'addArtifact', 'addArtifacts'],
  connect: ['client', 'copyFromLocalToFs', 'registerProgressHandler', 'removeProgressHandler', 'clearProgressHandlers'],
})
