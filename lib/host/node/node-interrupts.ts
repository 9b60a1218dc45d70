import { Script, createContext } from 'node:vm'
import { errorCode } from '../error-code'
import { Interrupted, type Interrupts } from '../interrupts'

export const interrupts: Interrupts = { interruptibly, onNext, redeliver: () => process.emit('SIGINT', 'SIGINT') }

let caller: { script: Script; context: { action?: () => unknown } } | undefined

/** A signal listener would need the event loop. Only `vm` can stop code that never lets it turn. */
function interruptibly<T>(action: () => T): T {
  caller ??= { script: new Script('action()', { filename: __filename }), context: createContext({}) }
  caller.context.action = action
  try {
    return caller.script.runInContext(caller.context, { breakOnSigint: true, displayErrors: false })
  } catch (error) {
    if (errorCode(error) !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error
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

const listeners = new Set<() => void>()

function onNext(listener: () => void): () => void {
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
