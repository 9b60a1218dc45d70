import { MessageChannel, type MessagePort, isMainThread, receiveMessageOnPort, threadId } from 'node:worker_threads'
import { lazy } from '../lazy'
import type { Threads } from '../threads'

const helpers = lazy<typeof import('./start-helpers')>(() => require('./start-helpers'))

export const threads: Threads = {
  hasPool: true,
  isMain: isMainThread,
  id: threadId,
  sharedBuffer: (bytes) => new SharedArrayBuffer(bytes),
  sleep: (ms) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms),
  breathe: () => new Promise((resolve) => setImmediate(resolve)),
  receive: (port) => receiveMessageOnPort(port as MessagePort)?.message,
  startPool: (options) => helpers().startPool(options),
  startService: (packError) => helpers().startService(packError),

  idleTimer(ms, action) {
    const timer = setTimeout(action, ms).unref()
    return { restart: () => timer.refresh(), stop: () => clearTimeout(timer) }
  },

  openChannel() {
    const { port1, port2 } = new MessageChannel()
    return [port1, port2]
  },
}
