import { type Wait, waitAsync, waitBlocking } from '../host/doorbell'
import { host } from '../host/index'

/**
 * Work that waits for other threads is written once, as generators that yield wherever they would wait. Besides a wait they yield
 * `breathe`, which lets an event loop turn, and `long-work`, which says that Ctrl-C should be caught from here on.
 */
export type Steps<T> = Generator<Wait | 'breathe' | 'long-work', T, void>

/** Throws `Interrupted` on Ctrl-C, leaving `steps` unusable. Catching it costs a thread, which tiny jobs are spared. */
export function runBlocking<T>(steps: Steps<T>, catchesInterrupts = host.threads.isMain): T {
  for (;;) {
    const { done, value } = steps.next()
    if (done) return value
    if (typeof value === 'object') waitBlocking(value)
    else if (value === 'long-work' && catchesInterrupts)
      return host.interrupts.interruptibly(() => runBlocking(steps, false))
  }
}

export async function runWithoutBlocking<T>(steps: Steps<T>, onLongWork: () => void): Promise<T> {
  for (;;) {
    const { done, value } = steps.next()
    if (done) return value
    if (typeof value === 'object') await waitAsync(value)
    else if (value === 'breathe') await host.threads.breathe()
    else onLongWork()
  }
}
