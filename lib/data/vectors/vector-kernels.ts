import type { DataType } from '../types/data-types'
import { MIN_DEFERRED_ROWS, loaderOf, takeLater } from './deferred-vector'
import { gatherBytes, gatherFixed, gatherOffsets } from './gather'
import { allValid, allocateFixed, childTypes, isValid, setNull, storageOf, wordsPerRow } from './vector'
import type { Batch, BytesVector, DictionaryVector, FixedStorage, FixedVector } from './vector'
import type { ListVector, StructVector, Vector } from './vector'
import { vectorOf } from './vector-from-values'

/** The rows at `indices`, in that order. An index of -1 gives a null; `hasGaps` says whether there is one. */
export function takeVector(vector: Vector, indices: Int32Array, hasGaps = hasNegative(indices)): Vector {
  const { type } = vector
  const { length } = indices
  const validity = vector.validity === null && !hasGaps ? null : takeValidity(vector.validity, indices)
  switch (vector.kind) {
    case 'fixed': {
      const values = gatherFixed(storageOf(type) as FixedStorage, vector.values, indices)
      return { kind: 'fixed', type, length, validity, values }
    }
    case 'dictionary': {
      if (vector.dictionary.length === 0) return vectorOf(type, new Array<null>(length).fill(null))
      const codes = gatherFixed('int32', vector.codes, indices) as Int32Array
      return { kind: 'dictionary', type, length, validity, codes, dictionary: vector.dictionary }
    }
    case 'bytes': {
      const { offsets, bytes } = gatherBytes(vector, indices)
      return { kind: 'bytes', type, length, validity, offsets, bytes }
    }
    case 'list': {
      const offsets = gatherOffsets(vector.offsets, indices)
      const elements = new Int32Array(offsets[length])
      for (let i = 0; i < length; i++) {
        for (let at = offsets[i]; at < offsets[i + 1]; at++) elements[at] = vector.offsets[indices[i]] + at - offsets[i]
      }
      const children = vector.children.map((child) => takeVector(child, elements, false))
      return { kind: 'list', type, length, validity, offsets, children }
    }
    case 'struct': {
      const children = vector.children.map((child) => takeVector(child, indices, hasGaps))
      return { kind: 'struct', type, length, validity, children }
    }
  }
}

/**
 * `takeVector` for each column of rows that may be dropped again before the column is read: see deferred.ts. No index is
 * -1, and `indices` may be reused afterwards.
 */
export function lateTaker(indices: Int32Array): (vector: Vector) => Vector {
  let kept: Int32Array | undefined
  return (vector) => {
    const defers = indices.length >= MIN_DEFERRED_ROWS || loaderOf(vector)
    return (defers && takeLater(vector, (kept ??= indices.slice()))) || takeVector(vector, indices, false)
  }
}

/** Rows `start` to `end`, sharing the vector's memory. */
export function sliceVector(vector: Vector, start: number, end: number): Vector {
  if (start === 0 && end === vector.length) return vector
  const { type } = vector
  const length = end - start
  const validity = vector.validity && copyNulls(vector.validity, start, length, null, 0, length)
  switch (vector.kind) {
    case 'fixed': {
      const words = wordsPerRow(storageOf(type))
      return { kind: 'fixed', type, length, validity, values: vector.values.subarray(start * words, end * words) }
    }
    case 'dictionary': {
      const { codes, dictionary } = vector
      return { kind: 'dictionary', type, length, validity, codes: codes.subarray(start, end), dictionary }
    }
    case 'bytes': {
      const { offsets, bytes } = vector
      return { kind: 'bytes', type, length, validity, offsets: offsets.subarray(start, end + 1), bytes }
    }
    case 'list': {
      const { offsets, children } = vector
      return { kind: 'list', type, length, validity, offsets: offsets.subarray(start, end + 1), children }
    }
    case 'struct': {
      const children = vector.children.map((child) => sliceVector(child, start, end))
      return { kind: 'struct', type, length, validity, children }
    }
  }
}

export function concatVectors(type: DataType, vectors: readonly Vector[]): Vector {
  if (vectors.length <= 1) return vectors[0] ?? vectorOf(type, [])
  const length = vectors.reduce((sum, vector) => sum + vector.length, 0)
  const validity = concatValidity(vectors, length)
  const storage = storageOf(type)
  switch (storage) {
    case 'bytes': {
      const coded = concatCodes(type, vectors, length)
      if (coded) return { kind: 'dictionary', type, length, validity, codes: coded.codes, dictionary: coded.dictionary }
      const plain = vectors.map(plainBytes)
      const offsets = concatOffsets(plain, length)
      const parts = plain.map((v) => v.bytes.subarray(v.offsets[0], v.offsets[v.length]))
      return { kind: 'bytes', type, length, validity, offsets, bytes: fillFrom(new Uint8Array(offsets[length]), parts) }
    }
    case 'list': {
      const lists = vectors as readonly ListVector[]
      const elementsOf = (i: number): Vector[] =>
        lists.map((v) => sliceVector(v.children[i], v.offsets[0], v.offsets[v.length]))
      const children = childTypes(type).map((child, i) => concatVectors(child, elementsOf(i)))
      return { kind: 'list', type, length, validity, offsets: concatOffsets(lists, length), children }
    }
    case 'struct': {
      const fieldsOf = (i: number): Vector[] => (vectors as readonly StructVector[]).map((v) => v.children[i])
      const children = childTypes(type).map((child, i) => concatVectors(child, fieldsOf(i)))
      return { kind: 'struct', type, length, validity, children }
    }
    default: {
      const words = wordsPerRow(storage)
      const parts = (vectors as readonly FixedVector[]).map(({ values, length: rows }) =>
        values.length === rows * words ? values : values.subarray(0, rows * words),
      )
      return { kind: 'fixed', type, length, validity, values: fillFrom(allocateFixed(storage, length), parts) }
    }
  }
}

/** A string or binary vector without its dictionary. */
export function plainBytes(vector: Vector): BytesVector {
  if (vector.kind !== 'dictionary') return vector as BytesVector
  const { type, length, validity, dictionary } = vector
  let codes = vector.codes.length === length ? vector.codes : vector.codes.subarray(0, length)
  if (validity) codes = codes.map((code, row) => (isValid(validity, row) ? code : -1))
  const { offsets, bytes } = gatherBytes(dictionary, codes)
  return { kind: 'bytes', type, length, validity, offsets, bytes }
}

/** The same values, in a form from which taking rows copies no text. */
export function cheapToTake(vector: Vector): Vector {
  if (vector.kind !== 'bytes') return vector
  const { type, length, validity, offsets, bytes } = vector
  const dictionary: BytesVector = { kind: 'bytes', type, length, validity: null, offsets, bytes }
  return { kind: 'dictionary', type, length, validity, codes: rowIndices(length), dictionary }
}

/** Several times quicker than `includes(-1)`. */
export function hasNegative(indices: Int32Array): boolean {
  let bits = 0
  for (let i = 0; i < indices.length; i++) bits |= indices[i]
  return bits < 0
}

/** 0, 1, … `length` - 1. */
export function rowIndices(length: number): Int32Array {
  const indices = new Int32Array(length)
  for (let i = 0; i < length; i++) indices[i] = i
  return indices
}

export function takeBatch(batch: Batch, indices: Int32Array, hasGaps = hasNegative(indices)): Batch {
  return { length: indices.length, columns: batch.columns.map((column) => takeVector(column, indices, hasGaps)) }
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  return { length: end - start, columns: batch.columns.map((column) => sliceVector(column, start, end)) }
}

export function concatBatches(types: readonly DataType[], batches: readonly Batch[]): Batch {
  if (batches.length === 1) return batches[0]
  const columnAt = (i: number): Vector[] => batches.map((batch) => batch.columns[i])
  return {
    length: batches.reduce((sum, batch) => sum + batch.length, 0),
    columns: types.map((type, i) => concatVectors(type, columnAt(i))),
  }
}

/** About how many bytes a batch's rows take, not counting memory that it shares with other rows. */
export function sizeOfBatch(batch: Batch): number {
  return batch.columns.reduce((sum, column) => sum + sizeOfVector(column), 0)
}

function sizeOfVector(vector: Vector): number {
  const { length } = vector
  switch (vector.kind) {
    case 'fixed':
      return length * wordsPerRow(storageOf(vector.type)) * vector.values.BYTES_PER_ELEMENT
    case 'bytes':
      return 4 * length + vector.offsets[length] - vector.offsets[0]
    case 'dictionary':
      return 4 * length + share(sizeOfVector(vector.dictionary), length, vector.dictionary.length)
    case 'list': {
      const elements = vector.offsets[length] - vector.offsets[0]
      return vector.children.reduce(
        (sum, child) => sum + share(sizeOfVector(child), elements, child.length),
        4 * length,
      )
    }
    case 'struct':
      return sizeOfBatch({ length, columns: vector.children })
  }
}

function share(bytes: number, part: number, whole: number): number {
  return whole === 0 ? 0 : Math.ceil((bytes * part) / whole)
}

function takeValidity(source: Uint8Array | null, indices: Int32Array): Uint8Array | null {
  let validity: Uint8Array | null = null
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] < 0 || !isValid(source, indices[i])) setNull((validity ??= allValid(indices.length)), i)
  }
  return validity
}

function concatValidity(vectors: readonly Vector[], rows: number): Uint8Array | null {
  let validity: Uint8Array | null = null
  let at = 0
  for (const vector of vectors) {
    if (vector.validity) validity = copyNulls(vector.validity, 0, vector.length, validity, at, rows)
    at += vector.length
  }
  return validity
}

/** Marks the nulls among `count` rows of `source` in `target`, a bitmap of `rows` that is made when first needed. */
function copyNulls(
  source: Uint8Array,
  from: number,
  count: number,
  target: Uint8Array | null,
  to: number,
  rows: number,
): Uint8Array | null {
  for (let i = 0; i < count; i++) if (!isValid(source, from + i)) setNull((target ??= allValid(rows)), to + i)
  return target
}

/** Joins dictionary vectors by joining their dictionaries, where that is less than copying each row's text. */
function concatCodes(
  type: DataType,
  vectors: readonly Vector[],
  rows: number,
): Pick<DictionaryVector, 'codes' | 'dictionary'> | undefined {
  if (!vectors.every((vector) => vector.kind === 'dictionary')) return undefined
  const firstCodes = new Map<BytesVector, number>()
  let entries = 0
  for (const { dictionary } of vectors) {
    if (firstCodes.has(dictionary)) continue
    firstCodes.set(dictionary, entries)
    entries += dictionary.length
  }
  if (firstCodes.size > 1 && 2 * entries > rows) return undefined
  const codes = new Int32Array(rows)
  let at = 0
  for (const { dictionary, codes: source, length } of vectors) {
    const shift = dictionary.length === 0 ? 0 : (firstCodes.get(dictionary) as number)
    for (let row = 0; row < length; row++) codes[at++] = source[row] + shift
  }
  return { codes, dictionary: concatVectors(type, [...firstCodes.keys()]) as BytesVector }
}

function concatOffsets(vectors: readonly (BytesVector | ListVector)[], rows: number): Int32Array {
  const offsets = new Int32Array(rows + 1)
  let at = 0
  for (const { offsets: source, length } of vectors) {
    const shift = offsets[at] - source[0]
    for (let row = 1; row <= length; row++) offsets[++at] = source[row] + shift
  }
  return offsets
}

function fillFrom<T extends { set(part: ArrayLike<number>, at: number): void }>(
  target: T,
  parts: readonly ArrayLike<number>[],
): T {
  let at = 0
  for (const part of parts) {
    target.set(part, at)
    at += part.length
  }
  return target
}
