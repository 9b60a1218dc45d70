// The public names of this layer. Its sixty modules would double the time that importing flintframe takes, so each
// class is a stand-in that loads the real one when a program first touches it.
import { lazy } from '../host/index'
import type * as accumulator from './accumulator'
import type * as broadcast from './broadcast'
import type * as rdd from './rdd'
import type * as context from './spark-context'
import type * as statCounter from './stat-counter'
import type * as taskContext from './task-context'

export type { AccumulatorParam } from './accumulator'
export { SparkConf } from './spark-conf'
export { portable_hash } from './portable-hash'
export { SparkFiles } from './spark-files'
export { StorageLevel } from './storage-level'

const accumulatorModule = lazy<typeof import('./accumulator')>(() => require('./accumulator'))
const broadcastModule = lazy<typeof import('./broadcast')>(() => require('./broadcast'))
const rddModule = lazy<typeof import('./rdd')>(() => require('./rdd'))
const sparkContextModule = lazy<typeof import('./spark-context')>(() => require('./spark-context'))
const statCounterModule = lazy<typeof import('./stat-counter')>(() => require('./stat-counter'))
const taskContextModule = lazy<typeof import('./task-context')>(() => require('./task-context'))

function lazyClass<Class extends object>(load: () => Class): Class {
  let loaded: Class | undefined
  const real = (): Class => (loaded ??= load())
  const standIn: Class = new Proxy(function () {} as Class, {
    get: (_, key) => Reflect.get(real(), key),
    construct: (_, args, target) =>
      Reflect.construct(real() as ObjectConstructor, args, target === standIn ? (real() as ObjectConstructor) : target),
  })
  return standIn
}

export type Accumulator<T> = accumulator.Accumulator<T>
export const Accumulator: typeof accumulator.Accumulator = lazyClass(() => accumulatorModule().Accumulator)

export type Broadcast<T> = broadcast.Broadcast<T>
export const Broadcast: typeof broadcast.Broadcast = lazyClass(() => broadcastModule().Broadcast)

export type RDD<T> = rdd.RDD<T>
export const RDD: typeof rdd.RDD = lazyClass(() => rddModule().RDD)

export type SparkContext = context.SparkContext
export const SparkContext: typeof context.SparkContext = lazyClass(() => sparkContextModule().SparkContext)

export type StatCounter = statCounter.StatCounter
export const StatCounter: typeof statCounter.StatCounter = lazyClass(() => statCounterModule().StatCounter)

export type TaskContext = taskContext.TaskContext
export const TaskContext: typeof taskContext.TaskContext = lazyClass(() => taskContextModule().TaskContext)
