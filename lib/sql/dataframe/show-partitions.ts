import { PySparkValueError } from '../../data/errors/exceptions'
import { expectInteger, expectStrings, notAllowed } from '../facade-arguments'
import type { AnalyzedFrame } from './analyzed-frame'

export interface ShowPartitionsOptions {
  /** How many partitions get a bar (50). A few skewed ones get theirs even past that. */
  readonly n?: number
  /** The names of the columns to take sample keys from. By default those that placed the rows, or else the first. */
  readonly key?: string | readonly string[]
}

/** @internal */
export function partitionsText(frame: AnalyzedFrame, { n, key }: ShowPartitionsOptions): string {
  if (n !== undefined && expectInteger('n', n) < 0)
    throw new PySparkValueError('VALUE_NOT_ALLOWED', `n must not be negative, but is ${n}.`)
  const chosen =
    key === undefined ? undefined : expectStrings('key', [key].flat()).map((name) => positionOf(frame, name))
  return frame.session.running.partitionBars(frame.plan, chosen, n)
}

function positionOf({ names: columns }: AnalyzedFrame, name: string): number {
  const position = columns.includes(name)
    ? columns.indexOf(name)
    : columns.findIndex((column) => column.toLowerCase() === name.toLowerCase())
  if (position < 0) throw notAllowed('key', name, columns)
  return position
}
