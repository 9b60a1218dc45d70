import { SparkSession } from 'flintframe'

export const POOL = { 'flintframe.scheduler.inlineBytes': -1 }
export const CALLING_THREAD = { 'flintframe.scheduler.inlineBytes': '1p' }

/** Stops any running session, and starts one with these settings. */
export function freshSession(settings = {}, master = 'local[2]') {
  SparkSession.getActiveSession()?.stop()
  return SparkSession.builder.master(master).config({ map: settings }).getOrCreate()
}

export function stopSession() {
  SparkSession.getActiveSession()?.stop()
}

/** Why stages of the latest job ran on the calling thread. Empty if all ran on the pool. */
export function reasonsOf(sc) {
  return sc.jobs.at(-1).stages.flatMap((stage) => stage.callingThreadReason ?? [])
}
