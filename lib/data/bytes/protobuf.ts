/** Protocol Buffers' wire format, which ORC's metadata and Spark Connect's messages share. */
import { Bytes } from '../../host/index'
import { toLong, type Long } from '../values/long'
import { ByteSink } from './byte-sink'
import { ChunkedInput, MalformedBytes } from './chunked-input'
import { unzigzag, writeVarint } from './varints'

const VARINT = 0
const FIXED_64 = 1
const DELIMITED = 2
const FIXED_32 = 5

/** An integer, unsigned as it is on the wire, or the bytes of anything else. */
export type WireValue = Long | Bytes

/** An integer, a string, bytes or an encoded message, or a float or a double as an array of one. */
export type FieldValue = Long | string | Uint8Array | Float32Array | Float64Array

/** In the order of the input, of which the bytes are views. Throws `MalformedBytes`. */
export function readFields(bytes: Uint8Array): [field: number, value: WireValue][] {
  const fields: [number, WireValue][] = []
  for (const input = inputOf(bytes); !input.isExhausted();) {
    const tag = Number(input.varint())
    fields.push([tag >>> 3, readValue(input, tag & 7)])
  }
  return fields
}

function inputOf(bytes: Uint8Array): ChunkedInput {
  return new ChunkedInput([bytes], 'its metadata ends too early')
}

function readValue(input: ChunkedInput, wireType: number): WireValue {
  if (wireType === VARINT) return input.varint()
  if (wireType === DELIMITED) return input.take(Number(input.varint()))
  if (wireType === FIXED_64 || wireType === FIXED_32) return input.take(wireType === FIXED_64 ? 8 : 4)
  throw new MalformedBytes('its metadata is damaged')
}

export function writeField(sink: ByteSink, field: number, value: FieldValue): void {
  if (typeof value === 'number' || typeof value === 'bigint') {
    sink.varint(8 * field + VARINT)
    writeVarint(sink, value < 0 ? BigInt.asUintN(64, BigInt(value)) : toLong(BigInt(value)))
  } else if (value instanceof Float32Array || value instanceof Float64Array) {
    sink.varint(8 * field + (value instanceof Float32Array ? FIXED_32 : FIXED_64))
    sink.append(new Uint8Array(value.buffer))
  } else {
    const bytes = typeof value === 'string' ? Bytes.from(value) : value
    sink.varint(8 * field + DELIMITED)
    sink.varint(bytes.length)
    sink.append(bytes)
  }
}

/** An array is a repeated field. */
export function encodeMessage(fields: Readonly<Record<number, FieldValue | FieldValue[] | undefined>>): Uint8Array {
  const sink = new ByteSink(64)
  for (const [field, given = []] of Object.entries(fields))
    for (const value of [given].flat()) writeField(sink, Number(field), value)
  return sink.view()
}

/** A message whose fields are asked for by number. */
export class Message {
  readonly #fields = new Map<number, WireValue[]>()

  constructor(bytes: Uint8Array) {
    for (const [field, value] of readFields(bytes))
      if (!this.#fields.get(field)?.push(value)) this.#fields.set(field, [value])
  }

  has(field: number): boolean {
    return this.#fields.has(field)
  }

  /** An unsigned integer; 0 if it is absent. */
  count(field: number): number {
    return this.counts(field).at(-1) ?? 0
  }

  /** Packed or not. */
  counts(field: number): number[] {
    return (this.#fields.get(field) ?? []).flatMap((value) => {
      if (typeof value !== 'object') return Number(value)
      const packed: number[] = []
      for (const input = inputOf(value); !input.isExhausted();) packed.push(Number(input.varint()))
      return packed
    })
  }

  signed(field: number): Long | undefined {
    const value = this.#fields.get(field)?.at(-1)
    return value === undefined || typeof value === 'object' ? undefined : unzigzag(value)
  }

  buffers(field: number): Bytes[] {
    return (this.#fields.get(field) ?? []).filter((value) => typeof value === 'object')
  }

  bytes(field: number): Bytes | undefined {
    return this.buffers(field).at(-1)
  }

  messages(field: number): Message[] {
    return this.buffers(field).map((bytes) => new Message(bytes))
  }
}
