import { setTimeout as sleep } from 'node:timers/promises'
import { failureOf, isThrottled, isTransient } from './server-failures'

const FIRST_WAIT_MS = 50
const GROWTH = 4
const MAX_WAIT_MS = 60_000
/** Long waits are spread, so that the clients of a server that has come back do not all call at once. */
const JITTER = { fromMs: 2000, mostMs: 500 }
/** Doubling this often takes any interval between pings beyond what a server asks for. */
const MAX_THROTTLINGS = 20

/**
 * Repeats `attempt` after each transient failure, with growing waits, until `patienceMs` has passed since the first.
 * A server that objects to pings does so minutes apart, and has been answering meanwhile, so that uses up no patience.
 */
export async function withRetries<T>(attempt: () => Promise<T>, patienceMs: number, signal?: AbortSignal): Promise<T> {
  let giveUpAt: number | undefined
  for (let waitMs = FIRST_WAIT_MS, throttlings = 0; ;) {
    try {
      return await attempt()
    } catch (error) {
      const failure = failureOf(error)
      if (failure && isThrottled(failure) && throttlings++ < MAX_THROTTLINGS) {
        giveUpAt = undefined
        await sleep(FIRST_WAIT_MS, undefined, { signal })
        continue
      }
      giveUpAt ??= performance.now() + patienceMs
      const leftMs = giveUpAt - performance.now()
      if (!failure || !isTransient(failure) || leftMs <= 0) throw error
      const jitter = waitMs >= JITTER.fromMs ? Math.random() * JITTER.mostMs : 0
      await sleep(Math.min(Math.max(waitMs, failure.retryAfterMs ?? 0) + jitter, leftMs), undefined, { signal })
      waitMs = Math.min(waitMs * GROWTH, MAX_WAIT_MS)
    }
  }
}
