/** Encodes and decodes the declared messages. Repeated numbers are only ever sent, and go unpacked, which every parser takes. */
import { ByteSink } from '../../data/bytes/byte-sink'
import { MalformedBytes } from '../../data/bytes/chunked-input'
import { readFields, writeField, type FieldValue, type WireValue } from '../../data/bytes/protobuf'
import { SparkException } from '../../data/errors/exceptions'
import { toLong } from '../../data/values/long'
import type { Bytes } from '../../host/index'
import type { Declarations, FieldDeclaration } from './declaration'
import { MESSAGES, type Message, type MessageName } from './messages'

const DECLARED: Declarations = MESSAGES

export function encode<Name extends MessageName>(name: Name, message: Message<Name>): Bytes {
  return encodeDeclared(name, message)
}

/** Fields that are not declared are passed over. `bytes` fields are views of the input. */
export function decode<Name extends MessageName>(name: Name, bytes: Uint8Array): Message<Name> {
  try {
    return decodeDeclared(name, bytes) as Message<Name>
  } catch (error) {
    if (!(error instanceof MalformedBytes)) throw error
    throw new SparkException('MALFORMED_PROTOBUF_MESSAGE', 'The server sent something that is not Spark Connect.')
  }
}

function encodeDeclared(name: string, message: object): Bytes {
  const sink = new ByteSink(64)
  for (const [key, value] of Object.entries(message)) {
    if (value === undefined) continue
    const [number, type, label] = DECLARED[name][key]
    for (const item of label ? (value as unknown[]) : [value]) writeField(sink, number, fieldValueOf(type, item))
  }
  return sink.view()
}

function fieldValueOf(type: FieldDeclaration[1], value: unknown): FieldValue {
  if (typeof type !== 'string') return type[value as string]
  if (type === 'bool') return Number(value)
  if (type === 'float') return Float32Array.of(value as number)
  if (type === 'double') return Float64Array.of(value as number)
  const isEncoded = !(type in DECLARED) || value instanceof Uint8Array
  return isEncoded ? (value as FieldValue) : encodeDeclared(type, value as object)
}

function decodeDeclared(name: string, bytes: Uint8Array): object {
  const fields = Object.entries(DECLARED[name])
  const message: Record<string, unknown> = {}
  for (const [wanted, raw] of readFields(bytes)) {
    const [key, field] = fields.find(([, [number]]) => number === wanted) ?? []
    if (!key || !field) continue
    if (field[2]) ((message[key] ??= []) as unknown[]).push(valueOf(field[1], raw))
    else message[key] = valueOf(field[1], raw)
  }
  return message
}

function valueOf(type: FieldDeclaration[1], raw: WireValue): unknown {
  if (typeof raw !== 'object') {
    if (typeof type !== 'string') return Object.keys(type).find((name) => type[name] === Number(raw))
    if (type === 'bool') return raw !== 0
    if (type === 'int32' || type === 'int64') return toLong(BigInt.asIntN(type === 'int32' ? 32 : 64, BigInt(raw)))
  } else {
    if (type === 'bytes') return raw
    if (type === 'string') return raw.toString()
    if (type === 'float' && raw.length === 4) return raw.readFloatLE()
    if (type === 'double' && raw.length === 8) return raw.readDoubleLE()
    if (typeof type === 'string' && type in DECLARED) return decodeDeclared(type, raw)
  }
  throw new MalformedBytes('a field has the wrong kind of value')
}
