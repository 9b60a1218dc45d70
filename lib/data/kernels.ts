import type { DataType } from './types'
import { allValid, allocateFixed, childTypes, isValid, setNull, storageOf, wordsPerRow } from './vector'
import type { Batch, BytesVector, FixedStorage, FixedVector, ListVector, StructVector, Vector } from './vector'
import { vectorOf } from './vector-from-values'

/** The rows at `indices`, in that order. An index of -1 gives a null. */
export function takeVector(vector: Vector, indices: Int32Array): Vector {
  const { type } = vector
  const { length } = indices
  const validity = takeValidity(vector.validity, indices)
  switch (vector.kind) {
    case 'fixed': {
      const storage = storageOf(type) as FixedStorage
      const values = allocateFixed(storage, length)
      const source = vector.values
      const words = wordsPerRow(storage)
      for (let i = 0; i < length; i++) {
        const row = indices[i]
        if (row >= 0) for (let w = 0; w < words; w++) values[i * words + w] = source[row * words + w]
      }
      return { kind: 'fixed', type, length, validity, values }
    }
    case 'dictionary': {
      const codes = new Int32Array(length)
      for (let i = 0; i < length; i++) if (indices[i] >= 0) codes[i] = vector.codes[indices[i]]
      return { ...vector, length, validity, codes }
    }
    case 'bytes':
      return { kind: 'bytes', type, length, validity, ...takeBytes(vector, indices) }
    case 'list': {
      const offsets = takeOffsets(vector.offsets, indices)
      const elements = new Int32Array(offsets[length])
      for (let i = 0; i < length; i++) {
        for (let at = offsets[i]; at < offsets[i + 1]; at++) elements[at] = vector.offsets[indices[i]] + at - offsets[i]
      }
      return {
        kind: 'list',
        type,
        length,
        validity,
        offsets,
        children: vector.children.map((child) => takeVector(child, elements)),
      }
    }
    case 'struct':
      return {
        kind: 'struct',
        type,
        length,
        validity,
        children: vector.children.map((child) => takeVector(child, indices)),
      }
  }
}

/** Rows `start` to `end`, sharing the vector's memory. */
export function sliceVector(vector: Vector, start: number, end: number): Vector {
  if (start === 0 && end === vector.length) return vector
  const length = end - start
  const validity = vector.validity && copyNulls(vector.validity, start, length, null, 0, length)
  switch (vector.kind) {
    case 'fixed': {
      const words = wordsPerRow(storageOf(vector.type))
      return { ...vector, length, validity, values: vector.values.subarray(start * words, end * words) }
    }
    case 'dictionary':
      return { ...vector, length, validity, codes: vector.codes.subarray(start, end) }
    case 'bytes':
    case 'list':
      return { ...vector, length, validity, offsets: vector.offsets.subarray(start, end + 1) }
    case 'struct':
      return { ...vector, length, validity, children: vector.children.map((child) => sliceVector(child, start, end)) }
  }
}

export function concatVectors(type: DataType, vectors: readonly Vector[]): Vector {
  if (vectors.length <= 1) return vectors[0] ?? vectorOf(type, [])
  const length = vectors.reduce((sum, vector) => sum + vector.length, 0)
  let validity: Uint8Array | null = null
  let at = 0
  for (const vector of vectors) {
    if (vector.validity) validity = copyNulls(vector.validity, 0, vector.length, validity, at, length)
    at += vector.length
  }
  const common = { type, length, validity }
  const storage = storageOf(type)
  switch (storage) {
    case 'bytes': {
      const [first] = vectors
      if (
        first.kind === 'dictionary' &&
        vectors.every((v) => v.kind === 'dictionary' && v.dictionary === first.dictionary)
      ) {
        const parts = (vectors as readonly (typeof first)[]).map((v) => v.codes.subarray(0, v.length))
        return {
          kind: 'dictionary',
          ...common,
          codes: fillFrom(new Int32Array(length), parts),
          dictionary: first.dictionary,
        }
      }
      const plain = vectors.map(plainBytes)
      const offsets = concatOffsets(plain, length)
      const parts = plain.map((v) => v.bytes.subarray(v.offsets[0], v.offsets[v.length]))
      return { kind: 'bytes', ...common, offsets, bytes: fillFrom(new Uint8Array(offsets[length]), parts) }
    }
    case 'list': {
      const lists = vectors as readonly ListVector[]
      const children = childTypes(type).map((child, i) =>
        concatVectors(
          child,
          lists.map((v) => sliceVector(v.children[i], v.offsets[0], v.offsets[v.length])),
        ),
      )
      return { kind: 'list', ...common, offsets: concatOffsets(lists, length), children }
    }
    case 'struct': {
      const structs = vectors as readonly StructVector[]
      const children = childTypes(type).map((child, i) =>
        concatVectors(
          child,
          structs.map((v) => v.children[i]),
        ),
      )
      return { kind: 'struct', ...common, children }
    }
    default: {
      const parts = (vectors as readonly FixedVector[]).map((v) =>
        v.values.subarray(0, v.length * wordsPerRow(storage)),
      )
      return { kind: 'fixed', ...common, values: fillFrom(allocateFixed(storage, length), parts) }
    }
  }
}

/** A string or binary vector without its dictionary. */
export function plainBytes(vector: Vector): BytesVector {
  if (vector.kind !== 'dictionary') return vector as BytesVector
  const { type, length, validity, dictionary } = vector
  let codes = vector.codes.subarray(0, length)
  if (validity) codes = codes.map((code, row) => (isValid(validity, row) ? code : -1))
  return { kind: 'bytes', type, length, validity, ...takeBytes(dictionary, codes) }
}

export function takeBatch(batch: Batch, indices: Int32Array): Batch {
  return { length: indices.length, columns: batch.columns.map((column) => takeVector(column, indices)) }
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  return { length: end - start, columns: batch.columns.map((column) => sliceVector(column, start, end)) }
}

export function concatBatches(types: readonly DataType[], batches: readonly Batch[]): Batch {
  return {
    length: batches.reduce((sum, batch) => sum + batch.length, 0),
    columns: types.map((type, i) =>
      concatVectors(
        type,
        batches.map((batch) => batch.columns[i]),
      ),
    ),
  }
}

function takeValidity(source: Uint8Array | null, indices: Int32Array): Uint8Array | null {
  if (source === null && !indices.includes(-1)) return null
  let validity: Uint8Array | null = null
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] < 0 || !isValid(source, indices[i])) setNull((validity ??= allValid(indices.length)), i)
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

function takeOffsets(source: Int32Array, indices: Int32Array): Int32Array {
  const offsets = new Int32Array(indices.length + 1)
  for (let i = 0; i < indices.length; i++) {
    const row = indices[i]
    offsets[i + 1] = offsets[i] + (row < 0 ? 0 : source[row + 1] - source[row])
  }
  return offsets
}

function takeBytes(vector: BytesVector, indices: Int32Array): { offsets: Int32Array; bytes: Uint8Array } {
  const offsets = takeOffsets(vector.offsets, indices)
  const bytes = new Uint8Array(offsets[indices.length])
  const source = vector.bytes
  for (let i = 0; i < indices.length; i++) {
    const end = offsets[i + 1]
    if (offsets[i] === end) continue
    for (let at = offsets[i], from = vector.offsets[indices[i]]; at < end;) bytes[at++] = source[from++]
  }
  return { offsets, bytes }
}

function concatOffsets(vectors: readonly (BytesVector | ListVector)[], rows: number): Int32Array {
  const offsets = new Int32Array(rows + 1)
  let at = 0
  for (const vector of vectors) {
    const shift = offsets[at] - vector.offsets[0]
    for (let row = 1; row <= vector.length; row++) offsets[++at] = vector.offsets[row] + shift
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
