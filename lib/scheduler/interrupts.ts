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
    throw new Interrupted()
  } finally {
    caller.context.action = undefined
  }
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
