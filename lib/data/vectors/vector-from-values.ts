import { Bytes } from '../../host/index'
import type { DataType } from '../types/data-types'
import type { MapValue, Value } from '../values/engine-values'
import { writeInt128, writeInt64, type Long } from '../values/long'
import { allValid, allocateFixed, asBuffer, childTypes, setNull, storageOf } from './vector'
import type { Batch, FixedArray, FixedStorage, Vector } from './vector'

export function vectorOf(type: DataType, values: readonly Value[]): Vector {
  const { length } = values
  const validity = validityOf(values)
  const storage = storageOf(type)
  switch (storage) {
    case 'bytes': {
      const { offsets, bytes } =
        (type.kind === 'string' && packAscii(values as readonly (string | null)[])) ||
        packBytes(values as readonly (string | Uint8Array | null)[])
      return { kind: 'bytes', type, length, validity, offsets, bytes }
    }
    case 'list':
      return { kind: 'list', type, length, validity, ...packLists(type, values) }
    case 'struct': {
      const tuples = values as readonly (readonly Value[] | null)[]
      const children = childTypes(type).map((child, i) =>
        vectorOf(
          child,
          tuples.map((tuple) => tuple && tuple[i]),
        ),
      )
      return { kind: 'struct', type, length, validity, children }
    }
    default:
      return { kind: 'fixed', type, length, validity, values: packFixed(storage, values) }
  }
}

export function batchOf(types: readonly DataType[], rows: readonly (readonly Value[])[]): Batch {
  return {
    length: rows.length,
    columns: types.map((type, i) =>
      vectorOf(
        type,
        rows.map((row) => row[i]),
      ),
    ),
  }
}

function validityOf(values: readonly Value[]): Uint8Array | null {
  let validity: Uint8Array | null = null
  for (let row = 0; row < values.length; row++) {
    if (values[row] === null) setNull((validity ??= allValid(values.length)), row)
  }
  return validity
}

function packFixed(storage: FixedStorage, values: readonly Value[]): FixedArray {
  const packed = allocateFixed(storage, values.length)
  const write = storage === 'int64' ? writeInt64 : storage === 'int128' ? writeInt128 : null
  for (let row = 0; row < values.length; row++) {
    const value = values[row]
    if (value === null) continue
    if (write) write(packed as Int32Array, row, value as Long)
    else packed[row] = value as number // a typed array stores `true` as 1
  }
  return packed
}

/** Outside these sizes, joining the texts saves nothing or takes much memory. */
const MIN_JOINED_TEXTS = 32
const MAX_JOINED_LENGTH = 1 << 24

/** Stands for `packBytes`, with one call of the native encoder, if every text is ASCII. */
function packAscii(texts: readonly (string | null)[]): { offsets: Int32Array; bytes: Uint8Array } | undefined {
  if (texts.length < MIN_JOINED_TEXTS) return undefined
  const offsets = new Int32Array(texts.length + 1)
  let length = 0
  for (let row = 0; row < texts.length; row++) offsets[row + 1] = length += texts[row]?.length ?? 0
  if (length > MAX_JOINED_LENGTH) return undefined
  const joined = texts.join('')
  if (joined.length !== length || Bytes.byteLength(joined) !== length) return undefined
  const bytes = new Uint8Array(length)
  asBuffer(bytes).write(joined, 0, 'latin1')
  return { offsets, bytes }
}

/** Below this many characters, a loop copies ASCII faster than a call to the native encoder. */
const SHORT_TEXT = 48

function packBytes(values: readonly (string | Uint8Array | null)[]): { offsets: Int32Array; bytes: Uint8Array } {
  const offsets = new Int32Array(values.length + 1)
  // Exact unless some text is not ASCII.
  let remaining = values.reduce((sum: number, value) => sum + (value === null ? 0 : value.length), 0)
  let bytes = new Uint8Array(remaining)
  let buffer: Bytes | undefined
  let at = 0
  for (let row = 0; row < values.length; row++) {
    const value = values[row]
    if (value !== null) {
      let size = value.length
      remaining -= size
      if (typeof value !== 'string') bytes.set(value, at)
      else if (size > SHORT_TEXT || !copyAscii(value, bytes, at)) {
        size = Bytes.byteLength(value)
        if (at + size + remaining > bytes.length) {
          const grown = new Uint8Array(Math.ceil(1.5 * (at + size + remaining)))
          grown.set(bytes.subarray(0, at))
          bytes = grown
          buffer = undefined
        }
        buffer ??= asBuffer(bytes)
        buffer.write(value, at)
      }
      at += size
    }
    offsets[row + 1] = at
  }
  return { offsets, bytes }
}

/** Gives up, with `false`, at the first character that is not ASCII. */
function copyAscii(text: string, bytes: Uint8Array, at: number): boolean {
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i)
    if (code > 0x7f) return false
    bytes[at + i] = code
  }
  return true
}

function packLists(type: DataType, values: readonly Value[]): { offsets: Int32Array; children: Vector[] } {
  const types = childTypes(type)
  const offsets = new Int32Array(values.length + 1)
  const flat: Value[][] = types.map(() => [])
  for (let row = 0; row < values.length; row++) {
    const value = values[row]
    for (let child = 0; value !== null && child < flat.length; child++) {
      const elements = type.kind === 'map' ? (value as MapValue)[child] : (value as readonly Value[])
      for (let i = 0; i < elements.length; i++) flat[child].push(elements[i])
    }
    offsets[row + 1] = flat[0].length
  }
  return { offsets, children: types.map((child, i) => vectorOf(child, flat[i])) }
}
