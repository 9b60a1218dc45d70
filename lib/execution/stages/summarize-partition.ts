import type { DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { type Batch, readerOf } from '../../data/vectors/vector'
import type { StageContext, TaskContext } from '../../scheduler/job'
import { KeyTally, type PartitionSummary } from '../../scheduler/partitions/key-tally'
import { prettyText } from '../../semantics/casts/cast-to-text'

/** The columns that make up a key, by their place in a batch. */
export type KeyColumns = readonly { readonly position: number; readonly type: DataType }[]

/** The sink of `df.showPartitions()`. */
export function summarizePartition(
  keys: KeyColumns,
  { settings }: StageContext,
): (batches: Iterable<Batch>, task: TaskContext) => PartitionSummary {
  const formats = keys.map(({ type }) => prettyText(type, settings))
  const cellText = (value: Value, column: number): string => (value === null ? 'NULL' : formats[column](value))
  const keyText = (key: Value): string =>
    keys.length === 1 ? cellText(key, 0) : `(${(key as Value[]).map(cellText).join(', ')})`
  return (batches, task) => {
    const tally = new KeyTally(keyText)
    let rows = 0
    for (const batch of batches) {
      rows += batch.length
      if (keys.length === 0 || !tally.wantsMore) continue
      const readers = keys.map(({ position }) => readerOf(batch.columns[position]))
      const keyAt = readers.length === 1 ? readers[0] : (row: number): Value => readers.map((read) => read(row))
      for (let row = 0; row < batch.length && tally.wantsMore; row++) tally.add(keyAt(row))
    }
    task.count('outputRows', rows)
    return tally.summary(rows)
  }
}
