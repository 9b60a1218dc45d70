import { type MessagePort, SHARE_ENV, Worker } from 'node:worker_threads'
import { type Doorbell, ring } from '../doorbell'
import { type Code, loadCode } from '../named-code'
import type { ServiceCall, ServiceReply } from '../threads'
import { describeFailure } from './describe-failure'
import type { HelperLink } from './helper-thread'

export interface ServiceSetup {
  readonly calls: MessagePort
  readonly packError: Code
}

/** Runs on the helper thread, which only watches the thread that serves the calls, and says why it ended. */
export function watch({ entry, flags, port, bell, data }: HelperLink<ServiceSetup>): void {
  const report = (reason: string): void => {
    port.postMessage(reason)
    ring(bell)
  }
  new Worker(entry, {
    execArgv: flags,
    env: SHARE_ENV,
    workerData: { role: 'service', setup: data, bell },
    transferList: [data.calls],
  })
    .on('error', (error) => report(describeFailure(error)))
    .on('exit', (code) => report(`it exited with code ${code}`))
}

export function serve({ calls, packError }: ServiceSetup, bell: Doorbell): void {
  const pack = loadCode<(thrown: unknown) => unknown>(packError)
  const pending = new Set<number>()
  const reply = (message: ServiceReply): void => {
    calls.postMessage(message)
    pending.delete(message.id)
    // While a call is pending the port does not hold the event loop, so a promise that nothing can settle empties it.
    if (pending.size === 0) calls.ref()
    ring(bell)
  }
  process.on('beforeExit', () => {
    const error = pack(new Error('The call can never finish: it waits for a promise that nothing will settle.'))
    for (const id of pending) reply({ id, error })
  })
  calls.on('message', async ({ id, code, args }: ServiceCall) => {
    pending.add(id)
    calls.unref()
    try {
      reply({ id, value: await loadCode<(...args: unknown[]) => unknown>(code)(...args) })
    } catch (error) {
      reply({ id, error: pack(error) })
    }
  })
}
