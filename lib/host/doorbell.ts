/// <reference lib="es2024.sharedmemory" />
import { host } from './node/index'

/**
 * A shared counter that wakes a thread waiting for messages. The waiter reads the count, then its ports, and then
 * waits for the count to change, so no ring is missed.
 */
export type Doorbell = Int32Array

/** A wait that ends at once if the bell has rung since `seen`. */
export interface Wait {
  readonly bell: Doorbell
  readonly seen: number
}

/** A waiter wakes this often even if nothing rings, to draw progress and to check on the other threads. */
export const POLL_MS = 100

export function createDoorbell(): Doorbell {
  return new Int32Array(host.threads.sharedBuffer(4))
}

export function ring(bell: Doorbell): void {
  Atomics.add(bell, 0, 1)
  Atomics.notify(bell, 0)
}

export function nextRing(bell: Doorbell): Wait {
  return { bell, seen: Atomics.load(bell, 0) }
}

export function waitBlocking({ bell, seen }: Wait): void {
  Atomics.wait(bell, 0, seen, POLL_MS)
}

export async function waitAsync({ bell, seen }: Wait): Promise<void> {
  const wait = Atomics.waitAsync(bell, 0, seen, POLL_MS)
  if (!wait.async) return host.threads.breathe()
  // A pending `waitAsync` does not keep the process alive. A timer does.
  const keepAlive = setInterval(() => {}, 2 ** 30)
  await wait.value
  clearInterval(keepAlive)
}
