import { type MessagePort, SHARE_ENV, Worker, isMainThread, workerData } from 'node:worker_threads'
import { loadCode } from '../../host/index'
import type { TaskCode } from '../job'
import { type Doorbell, ring } from './doorbell'
import { type PackedError, describeThrown, packError } from './error-transport'
import type { HelperLink } from './helper-thread'

export interface BlockingCall {
  readonly id: number
  readonly code: TaskCode
  readonly args: readonly unknown[]
}

export type BlockingReply = { readonly id: number } & ({ readonly value: unknown } | { readonly error: PackedError })

export interface ServiceSetup {
  readonly calls: MessagePort
  readonly flags: string[]
}

/** Runs on the helper thread, which only watches the thread that serves the calls, and says why it ended. */
export function start({ port, bell, data }: HelperLink<ServiceSetup>): void {
  const report = (reason: string): void => {
    port.postMessage(reason)
    ring(bell)
  }
  new Worker(__filename, {
    execArgv: data.flags,
    env: SHARE_ENV,
    workerData: { calls: data.calls, bell },
    transferList: [data.calls],
  })
    .on('error', (error) => report(describeThrown(error)))
    .on('exit', (code) => report(`it exited with code ${code}`))
}

function serve(calls: MessagePort, bell: Doorbell): void {
  const pending = new Set<number>()
  const reply = (message: BlockingReply): void => {
    calls.postMessage(message)
    pending.delete(message.id)
    // While a call is pending the port does not hold the event loop, so a promise that nothing can settle empties it.
    if (pending.size === 0) calls.ref()
    ring(bell)
  }
  process.on('beforeExit', () => {
    const error = packError(new Error('The call can never finish: it waits for a promise that nothing will settle.'))
    for (const id of pending) reply({ id, error })
  })
  calls.on('message', async ({ id, code, args }: BlockingCall) => {
    pending.add(id)
    calls.unref()
    try {
      reply({ id, value: await loadCode<(...args: unknown[]) => unknown>(code)(...args) })
    } catch (error) {
      reply({ id, error: packError(error) })
    }
  })
}

if (!isMainThread && require.main === module) serve(workerData.calls, workerData.bell)
