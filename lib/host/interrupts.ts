/** Ctrl-C stopped some code in its tracks: none of its `catch` or `finally` blocks has run. */
export class Interrupted extends Error {}

/** Ctrl-C, on the main thread. */
export interface Interrupts {
  /** Runs `action` so that Ctrl-C ends it with `Interrupted`, even inside `Atomics.wait` or an endless loop. */
  interruptibly<T>(action: () => T): T
  /** Passes on to the program's own listeners the signal that `interruptibly` kept from them. */
  redeliver(): void
  /** Calls `listener` at the next Ctrl-C, which then does not end the process. Gives the function that undoes this. */
  onNext(listener: () => void): () => void
}
