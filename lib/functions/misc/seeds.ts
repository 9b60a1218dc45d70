import type { Long } from '../../data/values/long'
import { constantAt } from '../call-shapes'
import type { CallSite } from '../definition'

export function randomSeed(): number {
  return Math.floor(Math.random() * 2 ** 48)
}

/** The seed at `position`, where NULL counts as 0. One left out is drawn now, so that a frame gives the same rows twice. */
export function bindSeed(call: CallSite, position: number): Long {
  return call.args.length > position ? (constantAt<Long>(call, position) ?? 0) : randomSeed()
}
