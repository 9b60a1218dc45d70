import { ByteSink } from '../../data/bytes/byte-sink'
import { toLong, type Long } from '../../data/values/long'
import { CorruptData } from '../../storage/read-errors'
import { Input } from './orc-input'

const VARINT = 0
const FIXED64 = 1
const BYTES = 2
const FIXED32 = 5

/** A Protocol Buffers message, whose fields are asked for by number. */
export class Message {
  readonly #fields = new Map<number, (Long | Buffer)[]>()

  constructor(bytes: Uint8Array) {
    for (const input = new Input([bytes]); !input.isExhausted();) {
      const tag = Number(input.varint())
      const value = readField(input, tag & 7)
      if (!this.#fields.get(tag >>> 3)?.push(value)) this.#fields.set(tag >>> 3, [value])
    }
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
      for (const input = new Input([value]); !input.isExhausted();) packed.push(Number(input.varint()))
      return packed
    })
  }

  signed(field: number): Long | undefined {
    const value = this.#fields.get(field)?.at(-1)
    return value === undefined || typeof value === 'object' ? undefined : unzigzag(value)
  }

  buffers(field: number): Buffer[] {
    return (this.#fields.get(field) ?? []).filter((value) => typeof value === 'object')
  }

  bytes(field: number): Buffer | undefined {
    return this.buffers(field).at(-1)
  }

  messages(field: number): Message[] {
    return this.buffers(field).map((bytes) => new Message(bytes))
  }
}

function readField(input: Input, wireType: number): Long | Buffer {
  if (wireType === VARINT) return input.varint()
  if (wireType === BYTES) return input.take(Number(input.varint()))
  if (wireType === FIXED64 || wireType === FIXED32) return input.take(wireType === FIXED64 ? 8 : 4)
  throw new CorruptData('its metadata is damaged')
}

export function unzigzag(value: Long): Long {
  if (typeof value === 'bigint') return toLong((value >> 1n) ^ -(value & 1n))
  return value % 2 === 0 ? value / 2 : -(value + 1) / 2
}

export function zigzag(value: Long): Long {
  if (typeof value === 'number' && Math.abs(value) < 2 ** 51) return value < 0 ? -2 * value - 1 : 2 * value
  return value < 0 ? -2n * BigInt(value) - 1n : 2n * BigInt(value)
}

export function writeVarint(sink: ByteSink, value: Long): void {
  for (; typeof value === 'bigint'; value = toLong(value >> 7n)) {
    if (value < 128n) return sink.byte(Number(value))
    sink.byte(Number(value & 127n) | 128)
  }
  sink.varint(value)
}

type FieldValue = Long | string | Uint8Array | Float64Array

/** A number is an unsigned integer, a `Float64Array` of one a double, and an array a repeated field. */
export function encodeMessage(fields: Readonly<Record<number, FieldValue | FieldValue[] | undefined>>): Uint8Array {
  const sink = new ByteSink(64)
  for (const [field, given = []] of Object.entries(fields)) {
    for (const value of [given].flat()) {
      const isInteger = typeof value === 'number' || typeof value === 'bigint'
      sink.varint(8 * Number(field) + (isInteger ? VARINT : value instanceof Float64Array ? FIXED64 : BYTES))
      if (isInteger) {
        writeVarint(sink, value)
      } else if (value instanceof Float64Array) {
        sink.append(new Uint8Array(value.buffer))
      } else {
        const bytes = typeof value === 'string' ? Buffer.from(value) : value
        sink.varint(bytes.length)
        sink.append(bytes)
      }
    }
  }
  return sink.view()
}
