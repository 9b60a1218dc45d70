import { INT } from '../../data/types/data-types'
import { gatherFixed } from '../../data/vectors/gather'
import type { Batch, Vector } from '../../data/vectors/vector'
import { sizeOfBatch, takeBatch, takeVector } from '../../data/vectors/vector-kernels'
import { coalesced, rowsFlagged } from '../batches'
import { firstRowsOf, type KeyColumn, KeyTable } from '../keys/key-table'
import type { Accumulator, PlainAggregate } from './accumulator'
import { flagsOf } from './aggregate-filters'
import { newAccumulator } from './choose-accumulator'

/** How one aggregate is fed from a batch of evaluated inputs. */
export interface Feed {
  readonly plain: PlainAggregate
  readonly merges: boolean
  readonly distinct: boolean
  /** The columns that hold its arguments, or when it merges its states. */
  readonly columns: readonly number[]
  /** A boolean column that picks the rows it sees. */
  readonly filter?: number
}

/** The keys are the first columns of the inputs. */
export interface Aggregation {
  readonly keys: readonly KeyColumn[]
  readonly feeds: readonly Feed[]
  readonly savesStates: boolean
}

const MAX_INITIAL_KEYS = 2048

/** The groups of one partition, in the order in which they were first seen, and their aggregates. */
export class GroupTable {
  readonly #aggregation: Aggregation
  readonly #keepsLastColumn: boolean
  readonly #firstRows: Batch[] = []
  readonly #accumulators: readonly Accumulator[]
  /** For each distinct aggregate, the pairs of group and arguments that it has seen. */
  readonly #seen = new Map<Feed, KeyTable>()
  #keys: KeyTable | undefined
  #keptBytes = 0

  /** Of each group's first row it keeps the keys, and if asked the last column too. */
  constructor(aggregation: Aggregation, keepsLastColumn = false) {
    this.#aggregation = aggregation
    this.#keepsLastColumn = keepsLastColumn
    this.#accumulators = aggregation.feeds.map(({ plain }) => newAccumulator(plain))
  }

  get size(): number {
    return this.#aggregation.keys.length === 0 ? 1 : (this.#keys?.size ?? 0)
  }

  get byteSize(): number {
    let bytes = this.#keptBytes + (this.#keys?.byteSize ?? 0)
    for (const accumulator of this.#accumulators) bytes += accumulator.byteSize(this.size)
    for (const seen of this.#seen.values()) bytes += seen.byteSize
    return bytes
  }

  /** Gives each row's group, in an array that is valid until the next call. */
  add(inputs: Batch): Int32Array {
    const groups = this.#groupsOf(inputs)
    this.#feed(inputs, groups)
    return groups
  }

  /** Takes the rows of groups that it already has, and gives back the others. */
  addToExisting(inputs: Batch): Batch {
    const groups = (this.#keys as KeyTable).find(inputs.columns.slice(0, this.#aggregation.keys.length))
    const [known, unknown] = [new Int32Array(groups.length), new Int32Array(groups.length)]
    let count = 0
    groups.forEach((group, row) => (group >= 0 ? (known[count++] = row) : (unknown[row - count] = row)))
    const rows = known.subarray(0, count)
    if (count > 0) this.#feed(takeBatch(inputs, rows), pick(groups, rows))
    return takeBatch(inputs, unknown.subarray(0, groups.length - count))
  }

  /** The kept columns, then each aggregate's result or states. */
  *results(): Iterable<Batch> {
    const { keys, savesStates } = this.#aggregation
    let start = 0
    for (const { length, columns } of keys.length === 0 ? [{ length: 1, columns: [] }] : this.#keptBatches()) {
      const end = start + length
      const values = this.#accumulators.flatMap((each) =>
        savesStates ? each.save(start, end) : each.finish(start, end),
      )
      yield { length, columns: [...columns, ...values] }
      start = end
    }
  }

  #keptBatches(): Iterable<Batch> {
    const types = this.#firstRows[0]?.columns.map(({ type }) => type) ?? []
    return coalesced(types, this.#firstRows)
  }

  #groupsOf(inputs: Batch): Int32Array {
    const { keys } = this.#aggregation
    if (keys.length === 0) return new Int32Array(inputs.length)
    const table = (this.#keys ??= new KeyTable(keys, Math.min(inputs.length, MAX_INITIAL_KEYS)))
    const before = table.size
    const columns = inputs.columns.slice(0, keys.length)
    const groups = table.insert(columns)
    if (table.size > before) {
      if (this.#keepsLastColumn) columns.push(inputs.columns[inputs.columns.length - 1])
      const firstRows = takeBatch({ length: inputs.length, columns }, firstRowsOf(groups, before, table.size - before))
      this.#firstRows.push(firstRows)
      this.#keptBytes += sizeOfBatch(firstRows)
    }
    return groups
  }

  #feed(inputs: Batch, allGroups: Int32Array): void {
    this.#aggregation.feeds.forEach((feed, i) => {
      let groups = allGroups
      let columns = feed.columns.map((ordinal) => inputs.columns[ordinal])
      const keep = (rows: Int32Array): void => {
        groups = pick(groups, rows)
        columns = columns.map((column) => takeVector(column, rows, false))
      }
      if (feed.filter !== undefined) keep(rowsFlagged(flagsOf(inputs.columns[feed.filter]), 1))
      if (feed.distinct) keep(this.#unseenRows(feed, groups, columns))
      if (feed.merges) this.#accumulators[i].merge(groups, this.size, columns)
      else this.#accumulators[i].update(groups, this.size, columns)
    })
  }

  #unseenRows(feed: Feed, groups: Int32Array, args: readonly Vector[]): Int32Array {
    const keys: Vector[] = [
      { kind: 'fixed', type: INT, length: groups.length, validity: null, values: groups },
      ...args,
    ]
    let seen = this.#seen.get(feed)
    if (!seen) {
      const columns = keys.map(({ type }, i) => ({ type, nullIsKey: i > 0 }))
      this.#seen.set(feed, (seen = new KeyTable(columns, Math.min(groups.length, MAX_INITIAL_KEYS))))
    }
    const before = seen.size
    const ids = seen.insert(keys)
    return firstRowsOf(ids, before, seen.size - before)
  }
}

function pick(groups: Int32Array, rows: Int32Array): Int32Array {
  return gatherFixed('int32', groups, rows) as Int32Array
}
