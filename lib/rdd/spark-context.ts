import type { Settings } from '../conf/setting'
import { SettingsStore } from '../conf/settings-store'
import {
  IllegalArgumentException,
  PySparkRuntimeError,
  PySparkValueError,
  notImplemented,
} from '../data/errors/exceptions'
import { INSPECT, REPR } from '../data/js/printable'
import { host, lazy } from '../host/index'
import { runningTask } from '../scheduler/closure/index'
import type { JobRunner } from '../scheduler/job'
import { Accumulator, type AccumulatorParam } from './accumulator'
import { Broadcast } from './broadcast'
import { iteratorOf } from './engine/elements'
import { unionLineage } from './engine/narrow'
import type { Lineage } from './engine/rdd-node'
import { collectionLineage, rangeLineage } from './engine/rdd-sources'
import { JobControls } from './job-controls'
import { gather } from './methods/rdd-handle'
import { type Element, RDD } from './rdd'
import { type Optional, badValue, expectBoolean, expectFunction, expectInteger, expectIterable } from './rdd-arguments'
import { expectPartitionCount, expectString, needsHadoop, readOptions, wrongType } from './rdd-arguments'
import { RddRuntime } from './runtime'
import { type SessionHooks, sessions as untypedSessions } from './session-hooks'
import { SparkConf } from './spark-conf'
import { AddedFiles } from './spark-files'

const fileSources = lazy<typeof import('./files/file-sources')>(() => require('./files/file-sources'))
const listing = lazy<typeof import('./files/input-files')>(() => require('./files/input-files'))
const elementFiles = lazy<typeof import('./files/element-files')>(() => require('./files/element-files'))
const { join } = host.paths

export interface SparkContextOptions {
  master?: string
  appName?: string
  conf?: SparkConf
}

interface RangeOptions {
  start?: number
  end?: number
  step?: number
  numSlices?: number
}

interface FileOptions {
  minPartitions?: number
  /** With `false`, lines or contents come as bytes. */
  use_unicode?: boolean
}
type MinPartitions = Optional<Pick<FileOptions, 'minPartitions'>, ['minPartitions']>
type AsText = Optional<FileOptions & { use_unicode?: true }, ['minPartitions', 'use_unicode']>
type AsBytes =
  | [minPartitions: number | null, use_unicode: false | { use_unicode: false }]
  | [options: FileOptions & { use_unicode: false }]

/** The scheduler and settings that a context stands on. A session shares them with it. */
export interface Cluster {
  readonly scheduler: JobRunner
  readonly settings: Settings
  stop(): void
}

const sessions = untypedSessions as SessionHooks<SparkContext, unknown>

const LOG_LEVELS = ['ALL', 'DEBUG', 'ERROR', 'FATAL', 'INFO', 'OFF', 'TRACE', 'WARN']
const systemProperties = new Map<string, string>()

declare module './rdd' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs the class's own type parameter
  interface RDD<T> {
    /** The context that made this RDD. */
    readonly context: SparkContext
    /** The older name of `context`. */
    readonly ctx: SparkContext
  }
}

/** The entry to RDDs: `spark.sparkContext`, or `new SparkContext('local[4]', 'name')`. One is active at a time. */
export class SparkContext extends JobControls {
  /** The version of Spark that flintframe matches. */
  readonly version = '4.3.0'
  /** When the context started, in milliseconds since 1970. */
  readonly startTime = Date.now()
  readonly applicationId = `local-${this.startTime}`
  /** There is no web UI. */
  readonly uiWebUrl = null
  readonly sparkHome = null
  /** There are no GPUs or other resources to hand out. */
  readonly resources: Readonly<Record<string, never>> = {}
  /** Archives cannot be added. */
  readonly listArchives: readonly string[] = []
  /** @internal */
  readonly runtime!: RddRuntime
  readonly #cluster!: Cluster
  readonly #files = new AddedFiles()

  constructor(...args: Optional<SparkContextOptions, ['master', 'appName']>)
  /** @internal */
  constructor(cluster: Cluster, marker: typeof SparkContext)
  constructor(...args: unknown[]) {
    super()
    if (args[1] !== SparkContext)
      return SparkContext.#start(readOptions<SparkContextOptions>('SparkContext', args, 'master', 'appName', 'conf'))
    this.#cluster = args[0] as Cluster
    this.runtime = new RddRuntime(this.#cluster.scheduler, new SettingsStore(this.#cluster.settings))
    AddedFiles.current = this.#files
  }

  /** The active context, or a new one with these settings. */
  static getOrCreate(conf?: SparkConf | { conf?: SparkConf }): SparkContext {
    return sessions.active() ?? SparkContext.#start(readOptions<SparkContextOptions>('getOrCreate', [conf], 'conf'))
  }

  /** Sets a property. Those that start with `spark.` are settings of the contexts that are made later. */
  static setSystemProperty(key: string, value: string): void {
    systemProperties.set(expectString('key', key), expectString('value', value))
  }

  static getSystemProperty(key: string): string | null {
    return systemProperties.get(key) ?? null
  }

  static #start({ master, appName, conf = new SparkConf() }: SparkContextOptions): SparkContext {
    if (runningTask())
      throw new PySparkRuntimeError('CONTEXT_ONLY_VALID_ON_DRIVER', 'A task cannot start a SparkContext.')
    if (!(conf instanceof SparkConf)) throw wrongType('conf', 'a SparkConf', conf)
    const active = sessions.active()
    if (active) {
      const message = `${active} is active already. Stop it first, or use SparkContext.getOrCreate().`
      throw new PySparkValueError('CONTEXT_ALREADY_ACTIVE', message)
    }
    const all = new SparkConf()
      .setAll([...systemProperties].filter(([key]) => key.startsWith('spark.')))
      .setAll(conf.getAll())
    if (master !== undefined) all.setMaster(master)
    if (appName !== undefined) all.setAppName(appName)
    return sessions.start(Object.fromEntries(all.getAll()))
  }

  get master(): string {
    return this.#cluster.settings['spark.master']
  }

  get appName(): string {
    return this.#cluster.settings['spark.app.name']
  }

  /** How many partitions `parallelize` makes: the N of `local[N]`, or `spark.default.parallelism`. */
  get defaultParallelism(): number {
    return this.runtime.runner.defaultParallelism
  }

  /** The fewest partitions that a file is read into by default. */
  get defaultMinPartitions(): number {
    return Math.min(this.defaultParallelism, 2)
  }

  /** A copy of the settings that the context started with. */
  getConf(): SparkConf {
    return new SparkConf().setAll(this.#cluster.settings)
  }

  sparkUser(): string {
    return host.system.env.SPARK_USER ?? host.system.userName()
  }

  /** Checks the level. flintframe keeps no log, so there is nothing more to quieten. */
  setLogLevel(logLevel: string): void {
    if (LOG_LEVELS.includes(expectString('logLevel', logLevel).toUpperCase())) return
    throw new IllegalArgumentException('INVALID_LOG_LEVEL', `'${logLevel}' is not one of ${LOG_LEVELS.join(', ')}.`)
  }

  /** Stops the context and its sessions. A script exits by itself without this. */
  stop(): void {
    this.#cluster.stop()
  }

  /** An RDD of a copy of the items. */
  parallelize<T extends Element>(c: Iterable<T>, ...args: Optional<{ numSlices?: number }, ['numSlices']>): RDD<T> {
    const { numSlices = this.defaultParallelism } = readOptions<{ numSlices?: number }>(
      'parallelize',
      args,
      'numSlices',
    )
    const items: readonly T[] = Array.isArray(c) ? c : Array.from(expectIterable('The collection', c))
    return this.rddOf(collectionLineage(items, expectPartitionCount('numSlices', numSlices)))
  }

  /** The whole numbers from `start` up to `end`, or with no `end` from 0 up to `start`. Python's `parallelize(range(…))`. */
  range(...args: Optional<RangeOptions, ['start', 'end', 'step', 'numSlices']>): RDD<number> {
    const options = readOptions<RangeOptions>('range', args, 'start', 'end', 'step', 'numSlices')
    const { start, end, step = 1, numSlices = this.defaultParallelism } = options
    const [from, to] =
      end === undefined
        ? [0, expectInteger('start', start)]
        : [expectInteger('start', start), expectInteger('end', end)]
    if (expectInteger('step', step) === 0) throw badValue('step cannot be 0.')
    return this.rddOf(rangeLineage(from, to, step, expectPartitionCount('numSlices', numSlices)))
  }

  /** An RDD with no partitions. */
  emptyRDD<T = never>(): RDD<T> {
    return this.rddOf({ ...unionLineage<T>([]), label: 'EmptyRDD' })
  }

  union<T>(rdds: readonly RDD<T>[]): RDD<T> {
    const empty = this.emptyRDD<T>()
    return this.rddOf(unionLineage(Array.from(expectIterable('rdds', rdds), (rdd) => empty.sibling(rdd).node)))
  }

  /** The lines of UTF-8 files, which may be gzipped. `name` lists files, folders or globs, with commas between. */
  textFile(name: string, ...args: AsText): RDD<string>
  textFile(name: string, ...args: AsBytes): RDD<Uint8Array>
  textFile(name: string, ...args: unknown[]): RDD<unknown> {
    return this.rddOf(
      fileSources().textLineage(this.runtime.settings.snapshot, ...this.#fileArguments('textFile', name, args)),
    ).setName(name)
  }

  /** A `[path, content]` pair for each file. */
  wholeTextFiles(path: string, ...args: AsText): RDD<[string, string]>
  wholeTextFiles(path: string, ...args: AsBytes): RDD<[string, Uint8Array]>
  wholeTextFiles(path: string, ...args: unknown[]): RDD<unknown> {
    return this.rddOf(
      fileSources().wholeTextLineage(
        this.runtime.settings.snapshot,
        ...this.#fileArguments('wholeTextFiles', path, args),
      ),
    ).setName(path)
  }

  /** A `[path, bytes]` pair for each file. */
  binaryFiles(path: string, ...args: MinPartitions): RDD<[string, Uint8Array]> {
    const [paths, minPartitions] = this.#fileArguments('binaryFiles', path, args)
    const lineage = fileSources().binaryFilesLineage(
      this.runtime.settings.snapshot,
      paths,
      Math.max(minPartitions, this.defaultParallelism),
    )
    return this.rddOf(lineage as Lineage<[string, Uint8Array]>).setName(path)
  }

  /** The records of files in which each has `recordLength` bytes. */
  binaryRecords(path: string, recordLength: number): RDD<Uint8Array> {
    return this.rddOf(
      fileSources().recordsLineage(
        this.runtime.settings.snapshot,
        expectString('path', path),
        expectInteger('recordLength', recordLength, 1),
      ),
    )
  }

  /** Reads what `saveAsPickleFile` wrote: a partition for each file, split further if there are too few. */
  pickleFile<T = unknown>(name: string, ...args: MinPartitions): RDD<T> {
    const [paths, minPartitions] = this.#fileArguments('pickleFile', name, args)
    const { pickleLineage } = elementFiles()
    return this.rddOf(pickleLineage<T>(this.runtime.settings.snapshot, paths, minPartitions))
  }

  /** Applies `partitionFunc` to some partitions, or to all, and joins what it gives. */
  runJob<T, U>(
    rdd: RDD<T>,
    partitionFunc: (elements: IterableIterator<T>) => Iterable<U>,
    ...args: Optional<{ partitions?: readonly number[]; allowLocal?: boolean }, ['partitions', 'allowLocal']>
  ): U[] {
    if (!(rdd instanceof RDD)) throw wrongType('rdd', 'an RDD', rdd)
    const { partitions = rdd.node.allPartitions } = readOptions<{ partitions?: number[]; allowLocal?: boolean }>(
      'runJob',
      args,
      'partitions',
      'allowLocal',
    )
    const indexes = Array.from(partitions, (index) =>
      expectInteger('Each partition', index, 0, rdd.getNumPartitions() - 1),
    )
    const f = expectFunction('partitionFunc', partitionFunc)
    return gather(
      rdd,
      'runJob',
      (input) => expectIterable('What partitionFunc returns', f(iteratorOf(input))),
      {},
      indexes,
    )
  }

  /** Wraps a value that many tasks read. */
  broadcast<T>(value: T): Broadcast<T> {
    return Broadcast.of(value)
  }

  /** A total that tasks add to. For anything but a number, `accum_param` says how to add. */
  accumulator(value: number): Accumulator<number>
  accumulator<T>(value: T, accum_param?: AccumulatorParam<T> | { accum_param: AccumulatorParam<T> }): Accumulator<T>
  accumulator<T>(value: T, param?: AccumulatorParam<T> | { accum_param: AccumulatorParam<T> }): Accumulator<T> {
    return new Accumulator(value, param && 'accum_param' in param ? param.accum_param : param)
  }

  /** Where checkpoints go: a new folder inside this one. */
  setCheckpointDir(dirName: string): void {
    const parent = localPath(dirName, 'A checkpoint folder')
    host.files.makeFolder(parent)
    this.runtime.checkpointFolder = host.files.makeUniqueFolder(join(parent, 'checkpoint-'))
  }

  getCheckpointDir(): string | null {
    return this.runtime.checkpointFolder === undefined ? null : `file:${this.runtime.checkpointFolder}`
  }

  /** Copies a file, or with `recursive` a folder, to where `SparkFiles.get` finds it by its name. */
  addFile(path: string, ...args: Optional<{ recursive?: boolean }, ['recursive']>): void {
    const { recursive = false } = readOptions<{ recursive?: boolean }>('addFile', args, 'recursive')
    this.#files.add(localPath(path, 'addFile'), expectBoolean('recursive', recursive))
  }

  /** What `addFile` has added. */
  get listFiles(): string[] {
    return Array.from(this.#files.sources.values(), (path) => `file:${path}`)
  }

  /** Not implemented. */
  addArchive(..._args: unknown[]): never {
    throw notImplemented('SparkContext.addArchive', 'Unpack it, and add the folder with addFile.')
  }

  /** Not implemented. */
  addPyFile(..._args: unknown[]): never {
    throw notImplemented('SparkContext.addPyFile', 'Import the module: what a function uses travels with it.')
  }

  /** Not implemented. */
  show_profiles(): never {
    throw notImplemented('SparkContext.show_profiles', 'Read sc.jobs, or run node --cpu-prof.')
  }

  /** Not implemented. */
  dump_profiles(..._args: unknown[]): never {
    throw notImplemented('SparkContext.dump_profiles', 'Read sc.jobs, or run node --cpu-prof.')
  }

  /** Not implemented: it needs Hadoop. */
  sequenceFile(..._args: unknown[]): never {
    throw needsHadoop('SparkContext.sequenceFile')
  }

  /** Not implemented: it needs Hadoop. */
  hadoopFile(..._args: unknown[]): never {
    throw needsHadoop('SparkContext.hadoopFile')
  }

  /** Not implemented: it needs Hadoop. */
  hadoopRDD(..._args: unknown[]): never {
    throw needsHadoop('SparkContext.hadoopRDD')
  }

  /** Not implemented: it needs Hadoop. */
  newAPIHadoopFile(..._args: unknown[]): never {
    throw needsHadoop('SparkContext.newAPIHadoopFile')
  }

  /** Not implemented: it needs Hadoop. */
  newAPIHadoopRDD(..._args: unknown[]): never {
    throw needsHadoop('SparkContext.newAPIHadoopRDD')
  }

  override toString(): string {
    return `<SparkContext master=${this.master} appName=${this.appName}>`
  }

  /** @internal */
  [REPR](): string {
    return this.toString()
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }

  /** @internal */
  rddOf<T>(lineage: Lineage<T>): RDD<T> {
    return new RDD(this, this.runtime.newNode(lineage))
  }

  /** @internal The cluster calls this as it stops. */
  removeFiles(): void {
    this.#files.remove()
    if (AddedFiles.current === this.#files) AddedFiles.current = undefined
  }

  #fileArguments(
    method: string,
    path: string,
    args: readonly unknown[],
  ): [paths: string, minPartitions: number, asText: boolean] {
    const names: (keyof FileOptions)[] = /Text|text/.test(method) ? ['minPartitions', 'use_unicode'] : ['minPartitions']
    const { minPartitions, use_unicode = true } = readOptions<FileOptions>(method, args, ...names)
    const count = expectPartitionCount('minPartitions', minPartitions || this.defaultMinPartitions)
    return [expectString('The path', path), count, expectBoolean('use_unicode', use_unicode)]
  }
}

function localPath(path: string, purpose: string): string {
  return listing().localPath(expectString('The path', path), purpose)
}
