/** Thrift's compact protocol, in which Parquet keeps its footers and page headers. */
import type { ByteSink } from '../../data/bytes/byte-sink'
import { Bytes } from '../../host/index'
import { CorruptData } from '../../storage/read-errors'

export type ThriftType = 'bool' | 'i8' | 'i32' | 'i64' | 'binary' | 'string' | readonly [ThriftType] | ThriftStruct
/** The fields that matter here, by id. Others are skipped. */
export interface ThriftStruct {
  readonly [id: number]: readonly [name: string, type: ThriftType]
}

const WIRE = {
  true: 1,
  false: 2,
  i8: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  set: 10,
  map: 11,
  struct: 12,
  uuid: 13,
}
const MAX_DEPTH = 32

/** Tells a caller that holds only a part of the file to fetch more. */
export class EndOfInput extends CorruptData {}

export class ThriftReader {
  constructor(
    private readonly bytes: Bytes,
    public position = 0,
  ) {}

  struct<T>(fields: ThriftStruct, depth = 0): T {
    if (depth > MAX_DEPTH) throw new CorruptData('its metadata nests too deep')
    const result: Record<string, unknown> = {}
    for (let id = 0, header = this.#byte(); header !== 0; header = this.#byte()) {
      id = header >> 4 ? id + (header >> 4) : this.#signed()
      const wire = header & 15
      const known = fields[id] as ThriftStruct[number] | undefined
      const type = known?.[1]
      const isFlag = wire === WIRE.true || wire === WIRE.false
      const value = isFlag ? wire === WIRE.true : this.#value(wire, type, depth)
      if (known && wireOf(known[1]) === (isFlag ? WIRE.true : wire)) result[known[0]] = value
    }
    return result as T
  }

  #value(wire: number, type: ThriftType | undefined, depth: number): unknown {
    switch (wire) {
      case WIRE.true:
      case WIRE.false:
      case WIRE.i8:
        return this.#byte()
      case WIRE.i16:
      case WIRE.i32:
      case WIRE.i64:
        return this.#signed()
      case WIRE.double:
      case WIRE.uuid:
        return this.#take(wire === WIRE.double ? 8 : 16)
      case WIRE.binary: {
        const bytes = this.#take(this.#unsigned())
        return type === 'string' ? bytes.toString() : bytes
      }
      case WIRE.list:
      case WIRE.set:
        return this.#list(Array.isArray(type) ? (type[0] as ThriftType) : undefined, depth + 1)
      case WIRE.struct:
        return this.struct(typeof type === 'object' && !Array.isArray(type) ? (type as ThriftStruct) : {}, depth + 1)
      default:
        throw new CorruptData(`its metadata holds a value of the unknown kind ${wire}`)
    }
  }

  #list(element: ThriftType | undefined, depth: number): unknown[] {
    const header = this.#byte()
    const length = header >> 4 === 15 ? this.#unsigned() : header >> 4
    if (length > this.bytes.length - this.position) throw new EndOfInput('its metadata ends early')
    const mistyped = length > 0 && element !== undefined && wireOf(element) !== (header & 15)
    if (depth > MAX_DEPTH || mistyped) throw new CorruptData('its metadata holds a malformed list')
    const items: unknown[] = []
    while (items.length < length) items.push(this.#value(header & 15, element, depth))
    return items
  }

  #byte(): number {
    if (this.position >= this.bytes.length) throw new EndOfInput('its metadata ends early')
    return this.bytes[this.position++]
  }

  #take(length: number): Bytes {
    if (!(length <= this.bytes.length - this.position)) throw new EndOfInput('its metadata ends early')
    return this.bytes.subarray(this.position, (this.position += length))
  }

  #unsigned(): number {
    let value = 0
    for (let scale = 1, byte = 128; byte > 127; scale *= 128) value += ((byte = this.#byte()) & 127) * scale
    return value
  }

  #signed(): number {
    const zigzag = this.#unsigned()
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2
  }
}

export function writeStruct(sink: ByteSink, fields: ThriftStruct, value: object): void {
  let lastId = 0
  for (const [key, [name, type]] of Object.entries(fields) as [string, ThriftStruct[number]][]) {
    const item = (value as Record<string, unknown>)[name]
    if (item === undefined) continue
    const id = Number(key)
    const wire = item === false ? WIRE.false : wireOf(type)
    sink.byte(id - lastId <= 15 ? ((id - lastId) << 4) | wire : wire)
    if (id - lastId > 15) sink.varint(2 * id)
    lastId = id
    if (type !== 'bool') writeValue(sink, type, item)
  }
  sink.byte(0)
}

function writeValue(sink: ByteSink, type: ThriftType, value: unknown): void {
  if (type === 'i8') return sink.byte(value as number)
  if (typeof value === 'number') return sink.varint(value < 0 ? -2 * value - 1 : 2 * value)
  if (typeof type === 'string') {
    const bytes = typeof value === 'string' ? Bytes.from(value) : (value as Uint8Array)
    sink.varint(bytes.length)
    return sink.append(bytes)
  }
  if (!Array.isArray(type)) return writeStruct(sink, type as ThriftStruct, value as object)
  const items = value as readonly unknown[]
  const element = type[0] as ThriftType
  sink.byte((Math.min(items.length, 15) << 4) | wireOf(element))
  if (items.length >= 15) sink.varint(items.length)
  for (const item of items) writeValue(sink, element, item)
}

function wireOf(type: ThriftType): number {
  if (typeof type === 'object') return Array.isArray(type) ? WIRE.list : WIRE.struct
  return type === 'bool' ? WIRE.true : type === 'string' ? WIRE.binary : WIRE[type]
}
