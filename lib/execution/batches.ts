import { internalError } from '../data/errors/exceptions'
import type { DataType } from '../data/types/data-types'
import { BATCH_ROWS, type Batch } from '../data/vectors/vector'
import { concatBatches, sliceBatch } from '../data/vectors/vector-kernels'
import type { Attribute } from '../plan/expression'

export function typesOf(typed: readonly { readonly type: DataType }[]): DataType[] {
  return typed.map(({ type }) => type)
}

/** Finds columns among `input` by id. */
export function ordinalFinder(input: readonly Attribute[]): (attribute: Attribute) => number {
  const ordinals = new Map<number, number>()
  input.forEach(({ id }, ordinal) => ordinals.set(id, ordinal))
  return ({ id, name }) => {
    const ordinal = ordinals.get(id)
    if (ordinal === undefined) throw internalError(`An operator reads ${name}#${id}, which its input lacks.`)
    return ordinal
  }
}

export function pickColumns(batch: Batch, ordinals: readonly number[]): Batch {
  return { length: batch.length, columns: ordinals.map((ordinal) => batch.columns[ordinal]) }
}

export function firstColumns({ length, columns }: Batch, count: number): Batch {
  return { length, columns: columns.slice(0, count) }
}

/** The same rows, with runs of small batches joined, since each batch has a fixed cost in every operator. */
export function* coalesced(types: readonly DataType[], batches: Iterable<Batch>): Iterable<Batch> {
  let pending: Batch[] = []
  let rows = 0
  for (const batch of batches) {
    if (rows > 0 && rows + batch.length > BATCH_ROWS) {
      yield concatBatches(types, pending)
      pending = []
      rows = 0
    }
    if (batch.length > 0) pending.push(batch)
    rows += batch.length
  }
  if (rows > 0) yield concatBatches(types, pending)
}

/** Rows `start` to `end` in batches of at most `size`. */
export function* slicesOf(batch: Batch, start = 0, end = batch.length, size = BATCH_ROWS): Iterable<Batch> {
  for (let at = start; at < end; at += size) yield sliceBatch(batch, at, Math.min(at + size, end))
}

/** Skips `offset` rows and gives `count`, reading no further than it must. */
export function* limited(batches: Iterable<Batch>, offset: number, count: number): Iterable<Batch> {
  if (count === 0) return
  let seen = 0
  for (const batch of batches) {
    const start = Math.max(offset - seen, 0)
    const end = Math.min(offset + count - seen, batch.length)
    if (start < end) yield sliceBatch(batch, start, end)
    seen += batch.length
    if (seen >= offset + count) return
  }
}

/** The rows whose flag is `wanted`. */
export function rowsFlagged(flags: Uint8Array, wanted: number): Int32Array {
  const rows = new Int32Array(flags.length)
  let count = 0
  for (let row = 0; row < flags.length; row++) if (flags[row] === wanted) rows[count++] = row
  return rows.subarray(0, count)
}

/** Rows sorted by a small id, keeping their order within each: id `k` has `rows[starts[k] .. starts[k + 1]]`. */
export interface Buckets {
  readonly starts: Int32Array
  readonly rows: Int32Array
}

/** A counting sort. Rows whose id is negative are left out. */
export function bucketRows(ids: Int32Array, idCount: number): Buckets {
  const starts = new Int32Array(idCount + 1)
  for (let row = 0; row < ids.length; row++) if (ids[row] >= 0) starts[ids[row]]++
  for (let id = 1; id <= idCount; id++) starts[id] += starts[id - 1]
  const rows = new Int32Array(starts[idCount])
  for (let row = ids.length - 1; row >= 0; row--) if (ids[row] >= 0) rows[--starts[ids[row]]] = row
  return { starts, rows }
}

/** `array`, or a copy of it with room for `length` elements. */
export function withRoom<T extends Uint8Array | Int32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array
  const grown = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length))
  if (array.length > 0) grown.set(array)
  return grown
}

export function* nonEmpty(batches: Iterable<Batch>): Iterable<Batch> {
  for (const batch of batches) if (batch.length > 0) yield batch
}

/** Memory for numbers that are needed only until the next batch. A fresh array costs more than a pass over one. */
export class Scratch {
  #words = new Int32Array(0)

  /** Holds anything, and is valid until the next call. */
  take(length: number): Int32Array {
    if (length > this.#words.length) this.#words = new Int32Array(length)
    return length === this.#words.length ? this.#words : this.#words.subarray(0, length)
  }
}
