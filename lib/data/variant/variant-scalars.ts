import { Bytes } from '../../host/index'
import { internalError, notImplemented } from '../errors/exceptions'
import * as T from '../types/data-types'
import { digitCount } from '../values/decimal-math'
import type { Value } from '../values/engine-values'
import { divideLongs, remainderOfLongs, toLong, type Long } from '../values/long'
import { asBuffer } from '../vectors/vector'
import { PRIMITIVE, SHORT_STRING, VARIANT_NULL, malformedVariant, readUnsigned } from './variant-layout'

// prettier-ignore
const CODES = {
  null: 0, true: 1, false: 2, int8: 3, int16: 4, int32: 5, int64: 6, double: 7, decimal32: 8, decimal64: 9, decimal128: 10,
  date: 11, timestamp: 12, timestamp_ntz: 13, float: 14, binary: 15, string: 16, uuid: 20,
} as const
/** The bytes after the header, by code. Those of binary and string are the length, which their content follows. */
const WIDTHS = [0, 0, 0, 1, 2, 4, 8, 8, 5, 9, 17, 4, 8, 8, 4, 4, 4, undefined, undefined, undefined, 16]
const MAX_SHORT_STRING = 63

/** A UUID reads as text. It is told from other strings by this object's identity. */
export const UUID: T.DataType = { kind: 'string' }

export interface Scalar {
  readonly type: T.DataType
  readonly value: Value
}

/** The bytes of the scalar that starts at `at`. */
export function scalarBytes(bytes: Uint8Array, at: number): Uint8Array {
  const code = readUnsigned(bytes, at, 1) >> 2
  const isShort = (bytes[at] & 3) === SHORT_STRING
  const content = !isShort && (code === CODES.binary || code === CODES.string) ? readUnsigned(bytes, at + 1, 4) : 0
  const end = at + 1 + ((isShort ? code : WIDTHS[code]) ?? Infinity) + content
  if (end > bytes.length) throw malformedVariant()
  return bytes.subarray(at, end)
}

/** Every integer is a long, as Spark reads it. */
export function decodeScalar(scalar: Uint8Array): Scalar {
  const bytes = asBuffer(scalar)
  const code = bytes[0] >> 2
  if ((bytes[0] & 3) === SHORT_STRING) return { type: T.STRING, value: bytes.toString('utf8', 1) }
  switch (code) {
    case CODES.null:
      return { type: T.NULL, value: null }
    case CODES.true:
    case CODES.false:
      return { type: T.BOOLEAN, value: code === CODES.true }
    case CODES.double:
      return { type: T.DOUBLE, value: bytes.readDoubleLE(1) }
    case CODES.float:
      return { type: T.FLOAT, value: bytes.readFloatLE(1) }
    case CODES.decimal32:
    case CODES.decimal64:
    case CODES.decimal128:
      return decimalScalar(readSigned(bytes, 2), bytes[1])
    case CODES.date:
      return { type: T.DATE, value: readSigned(bytes, 1) }
    case CODES.timestamp:
    case CODES.timestamp_ntz:
      return { type: code === CODES.timestamp ? T.TIMESTAMP : T.TIMESTAMP_NTZ, value: readSigned(bytes, 1) }
    case CODES.binary:
      return { type: T.BINARY, value: new Uint8Array(bytes.subarray(5)) }
    case CODES.string:
      return { type: T.STRING, value: bytes.toString('utf8', 5) }
    case CODES.uuid:
      return { type: UUID, value: bytes.toString('hex', 1).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-') }
    default:
      return { type: T.LONG, value: readSigned(bytes, 1) }
  }
}

function readSigned(bytes: Bytes, at: number): Long {
  const width = bytes.length - at
  if (width <= 4) return bytes.readIntLE(at, width)
  return toLong(
    width === 8 ? bytes.readBigInt64LE(at) : (bytes.readBigInt64LE(at + 8) << 64n) + bytes.readBigUInt64LE(at),
  )
}

function decimalScalar(value: Long, scale: number): Scalar {
  if (Math.max(scale, digitCount(value)) > T.MAX_DECIMAL_PRECISION) throw malformedVariant()
  return { type: T.decimalType(Math.max(digitCount(value), scale), scale), value }
}

/** Spark's SQL sees a variant's decimal without its trailing zeros. */
export function normalized(scalar: Scalar): Scalar {
  if (scalar.type.kind !== 'decimal') return scalar
  let [value, scale] = [scalar.value as Long, scalar.type.scale]
  for (; scale > 0 && remainderOfLongs(value, 10) === 0; scale--) value = divideLongs(value, 10)
  return decimalScalar(value, scale)
}

export function encodeScalar(type: T.DataType, value: Value): Uint8Array {
  if (value === null) return VARIANT_NULL
  if (T.isIntegral(type)) {
    const step = [2 ** 7, 2 ** 15, 2 ** 31, Infinity].findIndex(
      (limit) => (value as Long) >= -limit && (value as Long) < limit,
    )
    return writeSigned(allocate(CODES.int8 + step), 1, value as Long)
  }
  switch (type.kind) {
    case 'boolean':
      return allocate(value ? CODES.true : CODES.false)
    case 'float':
    case 'double': {
      const bytes = allocate(CODES[type.kind])
      bytes[type.kind === 'float' ? 'writeFloatLE' : 'writeDoubleLE'](value as number, 1)
      return bytes
    }
    case 'decimal': {
      const digits = Math.max(digitCount(value as Long), type.scale)
      const bytes = allocate(digits <= 9 ? CODES.decimal32 : digits <= 18 ? CODES.decimal64 : CODES.decimal128)
      bytes[1] = type.scale
      return writeSigned(bytes, 2, value as Long)
    }
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return writeSigned(allocate(CODES[type.kind]), 1, value as Long)
    case 'nano_timestamp':
      throw notImplemented('A nanosecond timestamp in a variant', 'Cast it to TIMESTAMP or to a string.')
    case 'binary':
      return withLength(CODES.binary, value as Uint8Array)
    case 'string': {
      const bytes = Bytes.from(` ${value as string}`)
      if (bytes.length - 1 > MAX_SHORT_STRING) return withLength(CODES.string, bytes.subarray(1))
      bytes[0] = ((bytes.length - 1) << 2) | SHORT_STRING
      return bytes
    }
    default:
      throw internalError(`A variant has no scalar of type ${type.kind}.`)
  }
}

function allocate(code: number, content = 0): Bytes {
  const bytes = Bytes.allocUnsafe(1 + WIDTHS[code]! + content)
  bytes[0] = (code << 2) | PRIMITIVE
  return bytes
}

function withLength(code: number, content: Uint8Array): Bytes {
  const bytes = allocate(code, content.length)
  bytes.set(content, bytes.writeUInt32LE(content.length, 1))
  return bytes
}

/** Fills the rest of `bytes`. */
function writeSigned(bytes: Bytes, at: number, value: Long): Bytes {
  if (bytes.length - at <= 4) bytes.writeIntLE(value as number, at, bytes.length - at)
  else
    for (let rest = BigInt(value); at < bytes.length; rest >>= 64n)
      at = bytes.writeBigInt64LE(BigInt.asIntN(64, rest), at)
  return bytes
}
