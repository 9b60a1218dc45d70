import { readSetting } from '../../conf/setting'
import { ORC_FILTER_PUSHDOWN } from '../../conf/settings/file-settings'
import { MalformedBytes } from '../../data/bytes/chunked-input'
import { BATCH_ROWS, type Batch } from '../../data/vectors/vector'
import type { FormatOptions } from '../../records/format-options'
import { fileSystemOf } from '../../storage/file-systems'
import { CorruptData } from '../../storage/read-errors'
import { mayMatch } from '../column-bounds'
import { finderByName, nameKeyOf } from '../column-names'
import type { ReadSpec, SplitReader } from '../format'
import { columnReader } from './column-reader'
import type { OrcColumn } from './orc-schema'
import { readTail, type StripeInfo } from './orc-tail'
import { Stripe, type RangeReader } from './stripe'
import { summaryOf } from './stripe-skipping'

export function openOrcReader(spec: ReadSpec, options: FormatOptions): SplitReader {
  const { settings } = options
  const filters = readSetting(settings, ORC_FILTER_PUSHDOWN) ? spec.filters : []
  return function* ({ file, start, length }, task) {
    const fileSystem = fileSystemOf(file.path, options)
    const tail = readTail(fileSystem, file)
    const find = columnFinder(tail.root, spec, options)
    const statistics = filters.length > 0 ? tail.statistics() : []
    const read: RangeReader = (position, count) => {
      task.count('bytesRead', count)
      return fileSystem.read(file, position, count)
    }

    function* batchesOf(info: StripeInfo): Iterable<Batch> {
      try {
        const stripe = new Stripe(info, tail, read)
        const readers = spec.columns.map(({ name, type }) => columnReader(stripe, find(name), type, settings))
        for (let left = info.rows; left > 0; left -= BATCH_ROWS) {
          const rows = Math.min(left, BATCH_ROWS)
          yield { length: rows, columns: readers.map((next) => next(rows)) }
        }
      } catch (error) {
        if (!(error instanceof CorruptData || error instanceof MalformedBytes)) throw error
        throw new CorruptData(`${error.message}, in the stripe at byte ${info.offset}`)
      }
    }

    for (const [i, info] of tail.stripes.entries()) {
      // As in Spark, a stripe goes to the split in which it starts.
      if (info.offset < start || info.offset >= start + length) continue
      if (mayMatch(filters, ({ column, type }) => summaryOf(find(column), type, statistics.at(i), tail.isJulian))) {
        task.count('stripesRead', 1)
        yield* batchesOf(info)
      } else {
        task.count('stripesSkipped', 1)
        task.count('rowsSkipped', info.rows)
      }
    }
  }
}

/** Old Hive called every column `_col0`, `_col1` and so on. Those are matched by position. */
function columnFinder(
  { children }: OrcColumn,
  { schema }: ReadSpec,
  options: FormatOptions,
): (name: string) => OrcColumn | undefined {
  if (options.flag('orc.force.positional.evolution') || children.every(({ name }) => /^_col\d+$/.test(name))) {
    return (name) => children[schema.fields.findIndex((field) => field.name === name)]
  }
  return finderByName(children, ({ name }) => name, nameKeyOf(options.settings))
}
