import { formatDecimal } from '../../data/decimal-math'
import { quoteJson } from '../../data/json/quote'
import type { Long } from '../../data/long'
import type { VariantValue } from '../../data/values'
import { decodeVariant } from '../../data/variant/decode'
import { jsonOfVariant } from '../../data/variant/json'
import type { VariantTree } from '../../data/variant/layout'
import { normalized, type Scalar } from '../../data/variant/scalars'
import { asBuffer } from '../../data/vector'
import { javaFloatText } from '../cast/float-text'
import { formatDate, formatTimestamp } from '../datetime/iso-text'
import { UTC, offsetOf, offsetText, type Zone } from '../datetime/zones'
import { floatJson } from '../json/copy'

/** A variant as JSON. Spark shows its timestamps in UTC, whatever the session's zone. */
export function variantText(variant: VariantValue, zone = UTC): string {
  return treeText(decodeVariant(variant), zone)
}

export function treeText(tree: VariantTree, zone: Zone): string {
  return jsonOfVariant(tree, (scalar) => scalarText(normalized(scalar), zone))
}

function scalarText({ type, value }: Scalar, zone: Zone): string {
  switch (type.kind) {
    case 'string':
      return quoteJson(value as string)
    case 'double':
      return floatJson(value as number)
    case 'float':
      return floatJson(value as number, javaFloatText)
    case 'decimal':
      return formatDecimal(value as Long, type.scale)
    case 'binary':
      return `"${asBuffer(value as Uint8Array).toString('base64')}"`
    case 'date':
      return `"${formatDate(value as number)}"`
    case 'timestamp_ntz':
      return `"${formatTimestamp(value as Long)}"`
    case 'timestamp':
      return `"${formatTimestamp(value as Long, zone)}${offsetText(offsetOf(value as Long, zone))
        .replace('Z', '+00:00')
        .slice(0, 6)}"`
    default:
      return String(value)
  }
}
