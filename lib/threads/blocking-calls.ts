import { SparkException } from '../data/errors/exceptions'
import { POLL_MS, nextRing } from '../host/doorbell'
import { type Code, Interrupted, codeOf, host } from '../host/index'
import type { Helper, ServiceCall, ServiceReply } from '../host/threads'
import { type PackedError, unpackError } from './error-transport'
import { type Steps, runBlocking, runWithoutBlocking } from './steps'

export interface BlockingOptions {
  /** Gives up after this long. The call itself is not stopped. */
  readonly timeoutMs?: number
  /** Called now and then during the wait, and may throw to end it: a task passes its `checkCancelled`. */
  readonly checkCancelled?: () => void
}

type Service = Helper<ServiceCall, ServiceReply>

let service: Service | undefined
let lastCallId = 0
/** The calls that someone is waiting for. Whoever reads the port leaves the others' replies here. */
const awaited = new Map<number, ServiceReply | undefined>()

/**
 * Calls an async function that a module exports, and blocks until it settles. It works on any thread.
 *
 * The function runs on a service thread that belongs to the calling one, where the module's state (connections, say)
 * lasts from call to call. Arguments and result are structured-cloned, and an error keeps its class and fields. If the
 * service thread dies, or is left with nothing that could settle the promise, the call throws.
 */
export function callBlocking<T>(code: Code, args: readonly unknown[], options: BlockingOptions = {}): T {
  const [current, call] = send(code, args)
  try {
    return runBlocking(awaitReply(current, call, options)) as T
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error
    host.interrupts.redeliver()
    throw new SparkException('OPERATION_CANCELED', `${code.name} was cancelled by Ctrl-C.`, { cause: error })
  } finally {
    awaited.delete(call.id)
  }
}

/** `callBlocking` for a caller whose event loop must turn. Both reach the same thread, and so the same state. */
export async function callWithoutBlocking<T>(code: Code, args: readonly unknown[]): Promise<T> {
  const [current, call] = send(code, args)
  try {
    return (await runWithoutBlocking(awaitReply(current, call, {}), () => {})) as T
  } finally {
    awaited.delete(call.id)
  }
}

function send(code: Code, args: readonly unknown[]): [Service, ServiceCall] {
  if (service?.failure() !== undefined) stopService()
  service ??= host.threads.startService(codeOf('error-transport', 'packError'))
  const call: ServiceCall = { id: ++lastCallId, code, args }
  service.send(call)
  awaited.set(call.id, undefined)
  return [service, call]
}

function* awaitReply(current: Service, call: ServiceCall, options: BlockingOptions): Steps<unknown> {
  const { name } = call.code
  const startTime = host.system.uptimeMs()
  for (;;) {
    const wait = nextRing(current.bell)
    const reply = replyTo(call, current)
    if (reply && 'error' in reply) throw unpackError(reply.error as PackedError)
    if (reply) return reply.value
    const death = current.failure()
    if (death !== undefined) {
      if (current === service) stopService()
      throw new SparkException('HELPER_THREAD_LOST', `The thread that was running ${name} ended: ${death}.`)
    }
    const elapsed = host.system.uptimeMs() - startTime
    if (elapsed > (options.timeoutMs ?? Infinity)) {
      throw new SparkException('OPERATION_TIMED_OUT', `${name} did not finish within ${options.timeoutMs} ms.`)
    }
    options.checkCancelled?.()
    if (elapsed > POLL_MS / 2) yield 'long-work'
    yield wait
  }
}

function stopService(): void {
  service?.stop()
  service = undefined
}

/** Skips the late replies to calls that were given up. */
function replyTo(call: ServiceCall, from: Service): ServiceReply | undefined {
  for (;;) {
    const reply = from.receive()
    if (reply === undefined) return awaited.get(call.id)
    if (awaited.has(reply.id)) awaited.set(reply.id, reply)
  }
}
