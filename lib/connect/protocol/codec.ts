/** Protocol Buffers' wire format, for the declared messages. None has a repeated number, so nothing is ever packed. */
import { SparkException } from '../../data/errors/exceptions'
import { toLong, type Long } from '../../data/values/long'
import { asBuffer } from '../../data/vectors/vector'
import { Bytes } from '../../host/index'
import type { Declarations, FieldDeclaration } from './declaration'
import { MESSAGES, type Message, type MessageName } from './messages'

const DECLARED: Declarations = MESSAGES

const VARINT = 0
const FIXED_64 = 1
const DELIMITED = 2
const FIXED_32 = 5

export function encode<Name extends MessageName>(name: Name, message: Message<Name>): Bytes {
  const writer = new Writer()
  writer.message(name, message)
  return Bytes.concat(writer.parts)
}

/** Fields that are not declared are passed over. `bytes` fields are views of the input. */
export function decode<Name extends MessageName>(name: Name, bytes: Uint8Array): Message<Name> {
  return new Reader(asBuffer(bytes)).message(name) as Message<Name>
}

class Writer {
  readonly parts: Uint8Array[] = []
  #length = 0

  message(name: string, message: object): void {
    for (const [key, value] of Object.entries(message)) {
      if (value === undefined) continue
      const field = DECLARED[name][key]
      for (const item of field[2] ? (value as unknown[]) : [value]) this.#field(field, item)
    }
  }

  #field([number, type]: FieldDeclaration, value: unknown): void {
    if (typeof type !== 'string') return this.#tagged(number, VARINT, varint(type[value as string]))
    switch (type) {
      case 'bool':
      case 'int32':
      case 'int64':
        return this.#tagged(number, VARINT, varint(value as Long | boolean))
      case 'float':
        return this.#tagged(number, FIXED_32, new Uint8Array(Float32Array.of(value as number).buffer))
      case 'double':
        return this.#tagged(number, FIXED_64, new Uint8Array(Float64Array.of(value as number).buffer))
      default:
        return this.#delimited(number, type, type === 'string' ? Bytes.from(value as string) : (value as object))
    }
  }

  /** The length precedes the content, and is known only after it. */
  #delimited(number: number, type: string, content: object): void {
    this.#tagged(number, DELIMITED, new Uint8Array())
    const [slot, start] = [this.parts.length - 1, this.#length]
    if (content instanceof Uint8Array) this.#add(content)
    else this.message(type, content)
    this.parts[slot] = varint(this.#length - start)
    this.#length += this.parts[slot].length
  }

  #tagged(number: number, wireType: number, bytes: Uint8Array): void {
    this.#add(varint(number * 8 + wireType))
    this.#add(bytes)
  }

  #add(bytes: Uint8Array): void {
    this.parts.push(bytes)
    this.#length += bytes.length
  }
}

function varint(value: Long | boolean): Uint8Array {
  const bytes: number[] = []
  let rest = BigInt.asUintN(64, BigInt(value))
  for (; rest > 0x7fn; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80)
  return Uint8Array.of(...bytes, Number(rest))
}

class Reader {
  readonly #bytes: Bytes
  #at = 0

  constructor(bytes: Bytes) {
    this.#bytes = bytes
  }

  message(name: string): object {
    const fields = Object.entries(DECLARED[name])
    const message: Record<string, unknown> = {}
    while (this.#at < this.#bytes.length) {
      const tag = Number(this.#varint())
      const raw = this.#raw(tag & 7)
      const [key, field] = fields.find(([, [number]]) => number === tag >>> 3) ?? []
      if (!key || !field) continue
      if (field[2]) ((message[key] ??= []) as unknown[]).push(valueOf(field[1], raw))
      else message[key] = valueOf(field[1], raw)
    }
    return message
  }

  #raw(wireType: number): bigint | Bytes {
    if (wireType === VARINT) return this.#varint()
    if (wireType === DELIMITED) return this.#take(Number(this.#varint()))
    if (wireType === FIXED_32 || wireType === FIXED_64) return this.#take(wireType === FIXED_32 ? 4 : 8)
    throw malformed()
  }

  #varint(): bigint {
    let value = 0n
    for (let shift = 0n; shift < 70n && this.#at < this.#bytes.length; shift += 7n) {
      const byte = this.#bytes[this.#at++]
      value |= BigInt(byte & 0x7f) << shift
      if (byte < 0x80) return value
    }
    throw malformed()
  }

  #take(length: number): Bytes {
    if (this.#at + length > this.#bytes.length) throw malformed()
    return this.#bytes.subarray(this.#at, (this.#at += length))
  }
}

function valueOf(type: FieldDeclaration[1], raw: bigint | Bytes): unknown {
  if (typeof raw === 'bigint') {
    if (typeof type !== 'string') return Object.keys(type).find((name) => type[name] === Number(raw))
    if (type === 'bool') return raw !== 0n
    if (type === 'int32' || type === 'int64') return toLong(BigInt.asIntN(type === 'int32' ? 32 : 64, raw))
  } else {
    if (type === 'bytes') return raw
    if (type === 'string') return raw.toString()
    if (type === 'float') return raw.readFloatLE()
    if (type === 'double') return raw.readDoubleLE()
    if (typeof type === 'string' && type in DECLARED) return new Reader(raw).message(type)
  }
  throw malformed()
}

function malformed(): SparkException {
  return new SparkException('MALFORMED_PROTOBUF_MESSAGE', 'The server sent something that is not Spark Connect.')
}
