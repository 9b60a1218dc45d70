import { PySparkValueError } from '../errors/exceptions'
import { BadJson } from '../json/json-cursor'
import { addLongs, floorDivide, type Long } from '../values/long'
import { decodeVariant } from '../variant/decode-variant'
import { jsonOfVariant, notJson, variantOfJson } from '../variant/variant-from-json'
import type { VariantTree } from '../variant/variant-layout'
import { decodeScalar, type Scalar } from '../variant/variant-scalars'
import { asBuffer } from '../vectors/vector'
import { decimalOf } from './decimal'
import { floatRepr } from './double'
import { dateFromDays, dateTimeText, timestampFromMicros, timestampNtzFromMicros } from './js-dates'
import { REPR } from './printable'
import { bytesRepr } from './repr'

/** The value of a variant column: the two buffers of the Parquet variant encoding. */
export class VariantVal {
  constructor(
    readonly value: Uint8Array,
    readonly metadata: Uint8Array,
  ) {}

  /** The variant that JSON text stands for. */
  static parseJson(json: string): VariantVal {
    const variant = variantOfJson(json, true)
    if (variant instanceof BadJson) throw notJson(variant)
    return new VariantVal(...variant)
  }

  /** As JSON text, with timestamps in the time zone `zone_id`. */
  toJson(zone_id = 'UTC'): string {
    return jsonOfVariant(decodeVariant([this.value, this.metadata]), (scalar) => scalarJson(scalar, zone_id))
  }

  /** As plain values: an object is a `Map`, and the rest are what `collect` gives for their types. */
  toPython(): unknown {
    return plainValue(decodeVariant([this.value, this.metadata]))
  }

  toString(): string {
    return this.toJson()
  }

  /** @internal */
  [REPR](): string {
    return `VariantVal(${bytesRepr(this.value)}, ${bytesRepr(this.metadata)})`
  }
}

function plainValue(tree: VariantTree): unknown {
  if (Array.isArray(tree)) return tree.map(plainValue)
  if (tree instanceof Map) return new Map(Array.from(tree, ([key, member]) => [key, plainValue(member)]))
  const { type, value } = decodeScalar(tree)
  if (type.kind === 'decimal') return decimalOf(value as Long, type.scale)
  if (type.kind === 'date') return dateFromDays(value as number)
  if (type.kind === 'timestamp') return timestampFromMicros(value as Long)
  return type.kind === 'timestamp_ntz' ? timestampNtzFromMicros(value as Long) : value
}

/** As PySpark spells it, which is Python's way and not that of `to_json`. */
function scalarJson({ type, value }: Scalar, zone: string): string {
  switch (type.kind) {
    case 'string':
      return JSON.stringify(value).replace(
        /[^ -~]/g,
        (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
      )
    case 'float':
    case 'double':
      return floatRepr(value as number)
    case 'decimal':
      return String(decimalOf(value as Long, type.scale))
    case 'binary':
      return `"${asBuffer(value as Uint8Array).toString('base64')}"`
    case 'date':
      return `"${String(dateFromDays(value as number))}"`
    case 'timestamp_ntz':
      return `"${dateTimeText(timestampNtzFromMicros(value as Long))}"`
    case 'timestamp':
      return `"${zonedText(value as Long, zone)}"`
    default:
      return String(value)
  }
}

function zonedText(micros: Long, timeZone: string): string {
  let format: Intl.DateTimeFormat
  try {
    format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
  } catch {
    throw new PySparkValueError('INVALID_TIMEZONE', `There is no time zone named '${timeZone}'.`)
  }
  const offset = format.format(Number(floorDivide(micros, 1000))).split('GMT')[1] || '+00:00'
  const [hours, minutes, seconds = 0] = offset.slice(1).split(':').map(Number)
  const shift = (offset[0] === '+' ? 1e6 : -1e6) * (hours * 3600 + minutes * 60 + seconds)
  return dateTimeText(timestampNtzFromMicros(addLongs(micros, shift))) + offset
}
