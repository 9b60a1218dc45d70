import { PySparkRuntimeError, SparkException } from '../data/errors/exceptions'
import {
  SHIP,
  SharedObjectLog,
  type Shipment,
  decodeElements,
  encodeElements,
  runningTask,
} from '../scheduler/closure/index'
import { type Optional, readOptions } from './rdd-arguments'

type Blocking = Optional<{ blocking?: boolean }, ['blocking']>

/** The value as it was when it was broadcast, in memory that all threads share, and the objects that it names. */
type Snapshot = readonly [block: Uint8Array, shared: readonly object[]]

/** A read-only value for tasks. Unlike a captured one, it is encoded once, however many stages use it. */
export class Broadcast<T> {
  #snapshot: Snapshot | undefined
  #onDriver: [T] | undefined
  #inTasks: T[] | undefined

  /** @internal */
  constructor(snapshot: Snapshot | undefined, onDriver?: [T]) {
    this.#snapshot = snapshot
    this.#onDriver = onDriver
  }

  /** @internal */
  static of<T>(value: T): Broadcast<T> {
    const log = new SharedObjectLog()
    const block = encodeElements([value], log, true)
    return new Broadcast([block, [...log.used]], [value])
  }

  get value(): T {
    if (!this.#snapshot)
      throw new SparkException('INTERNAL_ERROR_BROADCAST', 'The broadcast variable has been destroyed.')
    const task = runningTask()
    if (!task) return (this.#onDriver as [T])[0]
    return (this.#inTasks ??= decodeElements<T>(this.#snapshot[0], task.shared))[0]
  }

  /** Drops the copy that tasks read. The next task to need it decodes it again. */
  unpersist(...args: Blocking): void {
    expectDriver('unpersist', args)
    this.#inTasks = undefined
  }

  /** Frees the value for good. */
  destroy(...args: Blocking): void {
    expectDriver('destroy', args)
    this.#snapshot = this.#onDriver = this.#inTasks = undefined
  }

  /** @internal */
  [SHIP](): Shipment {
    return { revive: reviveBroadcast, parts: [this.#snapshot] }
  }
}

/** @internal */
export function reviveBroadcast<T>(snapshot: Snapshot | undefined): Broadcast<T> {
  return new Broadcast(snapshot)
}

function expectDriver(method: string, args: Blocking): void {
  readOptions<{ blocking?: boolean }>(method, args, 'blocking')
  if (runningTask()) throw new PySparkRuntimeError('INVALID_BROADCAST_OPERATION', `Only the driver can call ${method}.`)
}
