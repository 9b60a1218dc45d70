import { SparkException } from '../data/errors/exceptions'
import type { StageMetrics, TaskMetrics } from './metrics'
import { describeThrown, isError } from '../threads/error-transport'

const CALL_SITE_FRAMES = 30

/** A stack, whose text is built only if it is read. */
export interface CallSite {
  readonly stack?: string
}

/** The stack from the caller of `entry` outwards. */
export function captureCallSite(entry: (...args: never[]) => unknown): CallSite {
  const site = {}
  const limit = Error.stackTraceLimit
  Error.stackTraceLimit = CALL_SITE_FRAMES
  Error.captureStackTrace(site, entry)
  Error.stackTraceLimit = limit
  return site
}

/** What a task threw, with its class and fields, saying where it failed and with both the stacks that led there. */
export function taskError(thrown: unknown, stage: StageMetrics, task: TaskMetrics, site: CallSite): Error {
  const error = isError(thrown) && Object.isExtensible(thrown) ? thrown : wrapThrown(thrown)
  const attempts = task.attempt > 0 ? `, after ${task.attempt + 1} attempts` : ''
  const where = `In the task for partition ${task.partition} of stage ${stage.id} (${stage.name})${attempts}.`
  // A program may throw one error object again and again.
  const original = originals.get(error) ?? { message: error.message, frames: taskFrames(error) }
  originals.set(error, original)
  define(error, 'message', `${original.message}\n${where}`)
  define(error, 'stack', [headOf(error), ...original.frames, '    in the job started', ...framesOf(site)].join('\n'))
  if (!('partition' in error) || error.partition === original.partition) {
    define(error, 'partition', (original.partition = task.partition))
  }
  return error
}

const originals = new WeakMap<Error, { message: string; frames: string[]; partition?: number }>()

/** The reason completes "The job was cancelled …". */
export function jobCancelled(reason: string, site: CallSite, signal?: AbortSignal): SparkException {
  const details = { parameters: { reason }, ...(signal && { cause: signal.reason }) }
  const error = new SparkException('SPARK_JOB_CANCELLED', `The job was cancelled ${reason}.`, details)
  // The name and code by which callers of Node's own functions recognise an abort.
  if (signal) Object.assign(error, { name: 'AbortError', code: 'ABORT_ERR' })
  error.stack = [headOf(error), ...framesOf(site)].join('\n')
  return error
}

function wrapThrown(thrown: unknown): Error {
  const error = new SparkException('TASK_FAILED', `A task threw ${describeThrown(thrown)}`, { cause: thrown })
  error.stack = isError(thrown) ? thrown.stack : ''
  return error
}

function headOf(error: Error): string {
  return `${error.name}: ${error.message}`
}

function framesOf({ stack }: CallSite): string[] {
  return typeof stack === 'string' ? stack.split('\n').filter((line) => /^\s+at /.test(line)) : []
}

/** The frames above the scheduler's own. */
function taskFrames(error: Error): string[] {
  const frames = framesOf(error)
  const boundary = frames.findIndex((frame) => /at (TaskRunner\.run|workerLost) /.test(frame))
  return boundary < 0 ? frames : frames.slice(0, boundary)
}

function define(error: Error, key: string, value: unknown): void {
  Reflect.defineProperty(error, key, { value, writable: true, configurable: true })
}
