import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads'
import { SparkException } from '../data/errors/exceptions'
import { Interrupted, redeliverInterrupt } from './interrupts'
import type { TaskCode } from './job'
import { now } from './metrics'
import { type Steps, runBlocking, runWithoutBlocking } from './steps'
import type { BlockingCall, BlockingReply, ServiceSetup } from './threads/blocking-service'
import { POLL_MS, nextRing } from './threads/doorbell'
import { unpackError } from './threads/error-transport'
import { HelperThread, inheritedFlags } from './threads/helper-thread'

export interface BlockingOptions {
  /** Gives up after this long. The call itself is not stopped. */
  readonly timeoutMs?: number
  /** Called now and then during the wait, and may throw to end it: a task passes its `checkCancelled`. */
  readonly checkCancelled?: () => void
}

interface Service {
  readonly watcher: HelperThread<never, string>
  readonly calls: MessagePort
}

let service: Service | undefined
let lastCallId = 0
/** The calls that someone is waiting for. Whoever reads the port leaves the others' replies here. */
const awaited = new Map<number, BlockingReply | undefined>()

/**
 * Calls an async function that a module exports, and blocks until it settles. It works on any thread.
 *
 * The function runs on a service thread that belongs to the calling one, where the module's state (connections, say)
 * lasts from call to call. Arguments and result are structured-cloned, and an error keeps its class and fields. If the
 * service thread dies, or is left with nothing that could settle the promise, the call throws.
 */
export function callBlocking<T>(code: TaskCode, args: readonly unknown[], options: BlockingOptions = {}): T {
  const [current, call] = send(code, args)
  try {
    return runBlocking(awaitReply(current, call, options)) as T
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error
    redeliverInterrupt()
    throw new SparkException('OPERATION_CANCELED', `${code.name} was cancelled by Ctrl-C.`, { cause: error })
  } finally {
    awaited.delete(call.id)
  }
}

/** `callBlocking` for a caller whose event loop must turn. Both reach the same thread, and so the same state. */
export async function callWithoutBlocking<T>(code: TaskCode, args: readonly unknown[]): Promise<T> {
  const [current, call] = send(code, args)
  try {
    return (await runWithoutBlocking(awaitReply(current, call, {}), () => {})) as T
  } finally {
    awaited.delete(call.id)
  }
}

function send(code: TaskCode, args: readonly unknown[]): [Service, BlockingCall] {
  if (service && deathOf(service) !== undefined) stopService()
  service ??= startService()
  const call: BlockingCall = { id: ++lastCallId, code, args }
  service.calls.postMessage(call)
  awaited.set(call.id, undefined)
  return [service, call]
}

function* awaitReply(current: Service, call: BlockingCall, options: BlockingOptions): Steps<unknown> {
  const { name } = call.code
  const startTime = now()
  for (;;) {
    const wait = nextRing(current.watcher.bell)
    const reply = replyTo(call, current.calls)
    if (reply && 'error' in reply) throw unpackError(reply.error)
    if (reply) return reply.value
    const death = deathOf(current)
    if (death !== undefined) {
      if (current === service) stopService()
      throw new SparkException('HELPER_THREAD_LOST', `The thread that was running ${name} ended: ${death}.`)
    }
    const elapsed = now() - startTime
    if (elapsed > (options.timeoutMs ?? Infinity)) {
      throw new SparkException('OPERATION_TIMED_OUT', `${name} did not finish within ${options.timeoutMs} ms.`)
    }
    options.checkCancelled?.()
    if (elapsed > POLL_MS / 2) yield 'long-work'
    yield wait
  }
}

function startService(): Service {
  const { port1, port2 } = new MessageChannel()
  const setup: ServiceSetup = { calls: port2, flags: inheritedFlags() }
  return { watcher: new HelperThread(require.resolve('./threads/blocking-service'), setup, [port2]), calls: port1 }
}

function stopService(): void {
  service?.watcher.stop()
  service?.calls.close()
  service = undefined
}

function deathOf({ watcher }: Service): string | undefined {
  return watcher.receive() ?? watcher.failure()
}

/** Skips the late replies to calls that were given up. */
function replyTo(call: BlockingCall, port: MessagePort): BlockingReply | undefined {
  for (;;) {
    const reply: BlockingReply | undefined = receiveMessageOnPort(port)?.message
    if (reply === undefined) return awaited.get(call.id)
    if (awaited.has(reply.id)) awaited.set(reply.id, reply)
  }
}
