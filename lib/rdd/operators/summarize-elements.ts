import { repr } from '../../data/js/repr'
import { isRow, rowValues } from '../../data/js/row'
import { KeyTally, type PartitionSummary } from '../../scheduler/partitions/key-tally'
import type { Elements } from '../engine/elements'

/** One partition's part in `rdd.showPartitions()`. */
export function summarizePartition<T>(input: Elements<T>, keyOf: (element: T) => unknown = usualKey): PartitionSummary {
  const tally = new KeyTally<unknown>((key) => (typeof key === 'string' ? key : repr(key)))
  let rows = 0
  input.each((element) => {
    rows++
    if (tally.wantsMore) tally.add(keyOf(element))
  })
  return tally.summary(rows)
}

function usualKey(element: unknown): unknown {
  if (isRow(element)) return rowValues(element)[0]
  return Array.isArray(element) && element.length === 2 ? element[0] : element
}
