import { quoteJson } from '../../data/json/quote-json'
import { formatDecimal } from '../../data/values/decimal-math'
import type { VariantValue } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { decodeVariant } from '../../data/variant/decode-variant'
import { jsonOfVariant } from '../../data/variant/variant-from-json'
import type { VariantTree } from '../../data/variant/variant-layout'
import { normalized, type Scalar } from '../../data/variant/variant-scalars'
import { asBuffer } from '../../data/vectors/vector'
import { formatDate, formatTimestamp } from '../time/iso-text'
import { UTC, offsetOf, offsetText, type Zone } from '../time/zones'
import { javaFloatText } from './float-text'
import { floatJson } from './float-text'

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
