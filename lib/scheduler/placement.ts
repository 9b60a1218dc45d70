import { type Settings, readSetting } from '../conf/setting'
import { INLINE_BYTES } from '../conf/settings/scheduler-settings'
import type { PoolPreparation, Stage } from './job'

/** Below this, sending a stage to other threads costs more than it saves. */
const TINY_BYTES = 2 ** 20
/** `1p`, which stands for any size. */
const ANY_BYTES = 2 ** 50

/** A stage that runs on the calling thread, and why. */
export interface InlinePlacement {
  readonly reason: string
  /** Only an estimate put it there: it is expected to be quick, and moves to the pool if it is not. */
  readonly provisional: boolean
}

/** `undefined` sends the stage to the pool. */
export function placeInline(stage: Stage, settings: Settings, blocking: boolean): InlinePlacement | undefined {
  if (stage.pinnedBecause !== undefined) return { reason: stage.pinnedBecause, provisional: false }
  const limit = readSetting(settings, INLINE_BYTES)
  if (limit !== undefined) {
    const isWithin = stage.estimatedBytes <= limit || limit >= ANY_BYTES
    return isWithin ? { reason: `it is within ${INLINE_BYTES.key}`, provisional: false } : undefined
  }
  // A user's function may compute for minutes on one number. It gets the threads, unless they could not help.
  if (stage.runsUserCode && (stage.tasks.length > 1 || !blocking)) return undefined
  return stage.estimatedBytes <= TINY_BYTES
    ? { reason: 'it is too small to need the pool', provisional: true }
    : undefined
}

const preparations = new WeakMap<object, PoolPreparation>()

/** A stage that is run again, to recompute lost output, is given the payload that it had the first time. */
export function prepareForPool({ prepareForPool: prepare, payload }: Stage): PoolPreparation {
  if (!prepare) return { payload }
  if (!preparations.has(prepare)) preparations.set(prepare, prepare())
  return preparations.get(prepare)!
}
