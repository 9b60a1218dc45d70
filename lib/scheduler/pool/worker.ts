import './preload-worker'
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads'
import { SparkException } from '../../data/errors/exceptions'
import { SharedMemory } from '../storage/shared-memory'
import { GarbagePace, type GarbagePolicy, GarbageWatch } from '../tasks/garbage'
import { TaskRunner } from '../tasks/task-runner'
import type { TaskReport } from '../tasks/task-spec'
import { ring } from '../threads/doorbell'
import { describeThrown, packError } from '../threads/error-transport'
import { CANCELLED, NEXT_TASK, PHASE, QUEUED, RUNNING, STARTED, THREAD } from './protocol'
import type { LaneMessage, LaneOrder, WorkerSetup } from './protocol'
import { withInput } from './task-inputs'

/** Tasks quicker than this share a message, so that an empty partition costs next to nothing. */
const REPORT_INTERVAL_MS = 2

/** Operators stand between a user's function and what it calls, so the default of 10 frames is too few. */
Error.stackTraceLimit = 40

let memory: SharedMemory | undefined
let watch: GarbageWatch | undefined
let currentLane: ((message: LaneMessage) => void) | undefined

/** The pool's one task. It hands the port back, for another lane to use. */
export async function runLane(port: MessagePort): Promise<unknown> {
  const { Tinypool, workerId } = await import('tinypool')
  const setup: WorkerSetup = Tinypool.workerData
  const order: LaneOrder = receiveMessageOnPort(port)!.message
  if (Atomics.compareExchange(order.status, PHASE, QUEUED, STARTED) === QUEUED) {
    Atomics.store(order.status, THREAD, workerId)
    currentLane = (message) => {
      port.postMessage(message)
      ring(setup.bell)
    }
    runTasks(order, setup, workerId, currentLane)
    currentLane = undefined
  }
  return Tinypool.move(port)
}

function runTasks(order: LaneOrder, setup: WorkerSetup, thread: number, send: (message: LaneMessage) => void): void {
  const { tasks, control, status } = order
  const isCancelled = (): boolean => Atomics.load(control, CANCELLED) !== 0
  const warned = new Set<string>()
  memory ??= new SharedMemory(setup.memory, thread)
  const garbage = garbagePolicyFor(order, setup)
  const runner = new TaskRunner(order.stage, {
    thread,
    sharers: order.sharers,
    memory,
    folders: setup.folders,
    garbage,
    isCancelled,
    addResultBytes: (bytes) => Number(Atomics.add(order.resultBytes, 0, BigInt(Math.trunc(bytes)))) + bytes,
    warn(message) {
      if (!warned.has(message)) send({ kind: 'warning', message })
      warned.add(message)
    },
  })
  let reports: TaskReport[] = []
  let unreportedMs = 0
  while (!isCancelled()) {
    const position = Atomics.add(control, NEXT_TASK, 1)
    if (position >= tasks.length) break
    Atomics.store(status, RUNNING, position + 1)
    const report = runner.run(withInput(tasks[position], memory))
    reports.push(report.kind === 'success' ? report : { ...report, error: packError(report.error) })
    unreportedMs += report.metrics.durationMs
    if (report.kind === 'success' && unreportedMs < REPORT_INTERVAL_MS) continue
    sendReports(reports, false, send)
    reports = []
    unreportedMs = 0
  }
  runner.close()
  garbage?.rest?.()
  sendReports(reports, true, send)
}

function garbagePolicyFor({ stage }: LaneOrder, { garbageBytes }: WorkerSetup): GarbagePolicy | undefined {
  if (garbageBytes !== undefined) return (watch ??= new GarbageWatch(garbageBytes))
  return stage.mayPace ? new GarbagePace() : undefined
}

function sendReports(reports: TaskReport[], last: boolean, send: (message: LaneMessage) => void): void {
  try {
    send({ kind: 'reports', reports, last })
  } catch {
    send({ kind: 'reports', reports: reports.map(refuseIfUncloneable), last })
  }
}

function refuseIfUncloneable(report: TaskReport): TaskReport {
  try {
    structuredClone(report)
    return report
  } catch (cause) {
    const message = `A task's result cannot be sent to the calling thread: ${describeThrown(cause)}`
    const error = packError(new SparkException('RESULT_NOT_SERIALIZABLE', message))
    return { kind: 'refused', index: report.index, metrics: { ...report.metrics, error: message }, error }
  }
}

/** A worker's own streams pass through the caller's event loop, which is blocked, and may never turn again. */
function forwardOutput(name: 'stdout' | 'stderr'): void {
  const stream = process[name]
  const write = stream.write.bind(stream) as (...args: unknown[]) => boolean
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    if (!currentLane || !(typeof chunk === 'string' || chunk instanceof Uint8Array)) return write(chunk, ...rest)
    const encoding = rest.find((argument) => typeof argument === 'string') as BufferEncoding | undefined
    const data = typeof chunk === 'string' && encoding ? Buffer.from(chunk, encoding) : chunk
    currentLane({ kind: 'output', stream: name, chunk: typeof data === 'string' ? data : new Uint8Array(data) })
    const callback = rest.at(-1)
    if (typeof callback === 'function') process.nextTick(callback, null)
    return true
  }
}

forwardOutput('stdout')
forwardOutput('stderr')
