import { boolean, byteSize, defineOptionalSetting, defineSetting, integer, text } from '../setting'

const MIB = 2 ** 20

export const DEFAULT_PARALLELISM = defineOptionalSetting({
  key: 'spark.default.parallelism',
  type: integer(1),
  static: true,
  doc: 'How many partitions `parallelize` and RDD shuffles make. The N of `local[N]` by default.',
})

export const EXECUTOR_MEMORY = defineOptionalSetting({
  key: 'spark.executor.memory',
  type: byteSize({ unit: MIB, min: 64 * 1024 }),
  static: true,
  doc: "One budget for shuffles, caches and operators on all threads. A quarter of the machine's memory by default.",
})

export const DRIVER_MEMORY = defineOptionalSetting({
  key: 'spark.driver.memory',
  type: EXECUTOR_MEMORY.type,
  static: true,
  doc: "The budget when `spark.executor.memory` is not set, since this is what sizes Spark's local mode.",
})

export const LOCAL_DIR = defineOptionalSetting({
  key: 'spark.local.dir',
  type: text,
  static: true,
  doc: "The folders, separated by commas, that take what exceeds the memory budget. The system's temporary folder by default.",
})

export const TASK_MAX_FAILURES = defineOptionalSetting({
  key: 'spark.task.maxFailures',
  type: integer(1),
  static: true,
  doc: 'How many failures of one task end its job. By default the first throw does, or the fourth lost thread.',
})

export const MAX_RESULT_SIZE = defineSetting({
  key: 'spark.driver.maxResultSize',
  type: byteSize({ min: 0 }),
  default: '1g',
  static: true,
  doc: 'The most that the tasks of one stage may return to the caller. 0 means no limit.',
})

export const SHOW_CONSOLE_PROGRESS = defineSetting({
  key: 'spark.ui.showConsoleProgress',
  type: boolean,
  default: 'true',
  static: true,
  doc: 'Whether a long job draws a progress bar on standard error, when that is a terminal.',
})

export const RETAINED_JOBS = defineSetting({
  key: 'spark.ui.retainedJobs',
  type: integer(1),
  default: '200',
  static: true,
  doc: 'How many finished jobs keep their metrics.',
})

export const RETAINED_TASKS = defineSetting({
  key: 'spark.ui.retainedTasks',
  type: integer(1),
  default: '50000',
  static: true,
  doc: 'The oldest jobs lose their metrics while the jobs kept have more tasks than this between them.',
})

export const INLINE_BYTES = defineOptionalSetting({
  key: 'flintframe.scheduler.inlineBytes',
  type: byteSize(),
  doc: 'When set, size alone decides where a stage runs: up to this size on the calling thread. -1 forces the pool, `1p` the calling thread.',
})

export const OPERATOR_MEMORY = defineOptionalSetting({
  key: 'flintframe.scheduler.operatorMemory',
  type: byteSize({ min: 0 }),
  doc: 'When set, a sort, aggregation or join that holds more than this spills, whatever the budget. 0 makes even a few rows spill.',
})

export const WORKER_HEAP_SIZE = defineOptionalSetting({
  key: 'flintframe.scheduler.workerHeapSize',
  type: byteSize({ unit: MIB, min: 16 * MIB }),
  static: true,
  doc: "The JavaScript heap limit of each worker thread. Node's own by default.",
})
