import { INT } from '../../data/types/data-types'
import { BATCH_ROWS, type Batch, isValid, type ListVector, type Vector } from '../../data/vectors/vector'
import { takeBatch, takeVector } from '../../data/vectors/vector-kernels'

export interface Unnesting {
  /** Whether each element's position in its collection comes first. */
  readonly positions: boolean
  /** Whether an empty or null collection gives a row of nulls. */
  readonly outer: boolean
}

/** Stands for `explode` and its kin: each row of `carried` beside each of its elements, none of which becomes a value. */
export function* unnest(carried: Batch, lists: ListVector, { positions, outer }: Unnesting): Iterable<Batch> {
  const { offsets, validity, children, length: rows } = lists
  const capacity = Math.min(BATCH_ROWS, offsets[rows] - offsets[0] + rows)
  const [sources, elements] = [new Int32Array(capacity), new Int32Array(capacity)]
  const batchOf = (count: number): Batch => {
    const [from, at] = [sources.subarray(0, count), elements.subarray(0, count)]
    const generated = children.map((child) => takeVector(child, at))
    if (positions) generated.unshift(positionsOf(from, at, offsets))
    return { length: count, columns: [...takeBatch(carried, from, false).columns, ...generated] }
  }
  let count = 0
  for (let row = 0; row < rows; row++) {
    const isEmpty = !isValid(validity, row) || offsets[row] === offsets[row + 1]
    if (isEmpty && !outer) continue
    // The one element of an empty collection is -1, which is taken as null.
    const end = isEmpty ? 0 : offsets[row + 1]
    for (let element = isEmpty ? -1 : offsets[row]; element < end; element++) {
      sources[count] = row
      elements[count++] = element
      if (count < capacity) continue
      yield batchOf(count)
      count = 0
    }
  }
  if (count > 0) yield batchOf(count)
}

function positionsOf(sources: Int32Array, elements: Int32Array, offsets: Int32Array): Vector {
  const values = elements.map((element, i) => element - offsets[sources[i]])
  const present = elements.map((element, i) => (element < 0 ? -1 : i))
  return takeVector({ kind: 'fixed', type: INT, length: values.length, validity: null, values }, present)
}
