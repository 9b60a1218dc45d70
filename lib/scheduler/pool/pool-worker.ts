import { SparkException } from '../../data/errors/exceptions'
import { host } from '../../host/index'
import type { PoolThread, Port } from '../../host/threads'
import { SharedMemory } from '../storage/shared-memory'
import { GarbagePace, type GarbagePolicy, GarbageWatch } from '../tasks/garbage'
import { TaskRunner } from '../tasks/task-runner'
import type { TaskReport } from '../tasks/task-spec'
import { ring } from '../../host/doorbell'
import { describeThrown, packError } from '../../threads/error-transport'
import { CANCELLED, NEXT_TASK, PHASE, QUEUED, RUNNING, STARTED, THREAD } from './protocol'
import type { LaneMessage, LaneOrder, WorkerSetup } from './protocol'
import { withInput } from './task-inputs'

/** Tasks quicker than this share a message, so that an empty partition costs next to nothing. */
const REPORT_INTERVAL_MS = 2

/** Operators stand between a user's function and what it calls, so the default of 10 frames is too few. */
Error.stackTraceLimit = 40

let memory: SharedMemory | undefined
let watch: GarbageWatch | undefined

/** Runs the order that waits on `port`, unless it has been withdrawn. */
export function runLane(port: Port, { id, setup, bell, divertOutput }: PoolThread<WorkerSetup>): void {
  const order = host.threads.receive<LaneOrder>(port)!
  if (Atomics.compareExchange(order.status, PHASE, QUEUED, STARTED) !== QUEUED) return
  Atomics.store(order.status, THREAD, id)
  const send = (message: LaneMessage): void => {
    port.postMessage(message)
    ring(bell)
  }
  divertOutput((stream, chunk) => send({ kind: 'output', stream, chunk }))
  runTasks(order, setup, id, send)
  divertOutput()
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
