import { Script, createContext } from 'node:vm'

/** Ctrl-C stopped some code in its tracks: none of its `catch` or `finally` blocks has run. */
export class Interrupted extends Error {}

let caller: { script: Script; context: { action?: () => unknown } } | undefined

/**
 * Runs `action` so that Ctrl-C ends it, even inside `Atomics.wait` or an endless loop. A signal listener could not,
 * since it needs the event loop. Only `vm` offers this.
 */
export function interruptibly<T>(action: () => T): T {
  caller ??= { script: new Script('action()', { filename: __filename }), context: createContext({}) }
  caller.context.action = action
  try {
    return caller.script.runInContext(caller.context, { breakOnSigint: true, displayErrors: false })
  } catch (error) {
    if ((error as NodeJS.ErrnoException | null)?.code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error
    for (const stream of [process.stdout, process.stderr]) finishCutWrite(stream)
    throw new Interrupted()
  } finally {
    caller.context.action = undefined
  }
}

interface StreamInternals {
  readonly _writableState?: { writing?: boolean; sync?: boolean; onwrite?: () => void }
  readonly _handle?: { readonly writeQueueSize?: number }
}

/** A stream that was cut off inside `write` waits for ever for that write to end, and holds back all later output. */
function finishCutWrite(stream: NodeJS.WriteStream): void {
  const { _writableState: state, _handle: handle } = stream as StreamInternals
  if (!state?.writing || !state.sync) return
  state.sync = false
  if (!handle?.writeQueueSize) state.onwrite?.()
}

/** Passes on to the program's own listeners the signal that `interruptibly` kept from them. */
export function redeliverInterrupt(): void {
  process.emit('SIGINT', 'SIGINT')
}

const listeners = new Set<() => void>()

/** Calls `listener` at the next Ctrl-C, which then does not end the process. Gives the function that undoes this. */
export function onInterrupt(listener: () => void): () => void {
  if (listeners.size === 0) process.on('SIGINT', interruptAll)
  listeners.add(listener)
  return () => {
    if (listeners.delete(listener) && listeners.size === 0) process.off('SIGINT', interruptAll)
  }
}

function interruptAll(): void {
  const interrupted = [...listeners]
  listeners.clear()
  process.off('SIGINT', interruptAll)
  for (const listener of interrupted) listener()
}
