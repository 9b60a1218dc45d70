import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads'
import type { Code } from '../named-code'
import type { Helper, PoolOptions, PoolReply, PoolRequest, ServiceCall, ServiceReply } from '../threads'
import { HelperThread } from './helper-thread'
import type { ServiceSetup } from './service-thread'

export function startPool(options: PoolOptions<unknown>): Helper<PoolRequest, PoolReply> {
  return new HelperThread('coordinator', options)
}

/** Calls go straight to the thread that serves them. The helper only says why that thread ended. */
export function startService(packError: Code): Helper<ServiceCall, ServiceReply> {
  const { port1: calls, port2 } = new MessageChannel()
  const setup: ServiceSetup = { calls: port2, packError }
  const watcher = new HelperThread<never, string>('service-watcher', setup, [port2])
  let death: string | undefined
  return {
    bell: watcher.bell,
    send: (call) => calls.postMessage(call),
    receive: () => receiveMessageOnPort(calls)?.message,
    failure: () => (death ??= watcher.receive() ?? watcher.failure()),
    stop() {
      watcher.stop()
      calls.close()
    },
  }
}
