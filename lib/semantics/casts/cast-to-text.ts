import { readSetting, type Settings } from '../../conf/setting'
import { BINARY_OUTPUT_STYLE } from '../../conf/settings/dialect-settings'
import { type DataType, STRING } from '../../data/types/data-types'
import { formatDecimal, formatDecimalScientific } from '../../data/values/decimal-math'
import type { MapValue, Value, VariantValue } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { asBuffer } from '../../data/vectors/vector'
import type { CastMode } from '../../plan/expression'
import { isTemporal } from '../type-rules/cast-rules'
import { javaDoubleText, javaFloatText } from './float-text'
import { temporalCast } from './temporal-casts'
import { variantText } from './variant-text'

export { javaDoubleText, javaFloatText }

/** Where `show` and a cast to STRING differ. */
interface Style {
  readonly null: string
  readonly binary: (bytes: Uint8Array) => string
  readonly decimal: (unscaled: Long, scale: number) => string
}

export function decodeUtf8(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('utf8')
}

/** In capitals, with nothing between the bytes. */
export function hexText(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('hex').toUpperCase()
}

const BINARY_STYLES = {
  'UTF-8': decodeUtf8,
  BASIC: (bytes) => `[${new Int8Array(bytes).join(', ')}]`,
  BASE64: (bytes) => asBuffer(bytes).toString('base64').replaceAll('=', ''),
  HEX: hexText,
  HEX_DISCRETE: (bytes) => `[${hexText(bytes).replace(/..(?!$)/g, '$& ')}]`,
} satisfies Record<string, Style['binary']>

/** What `show` prints for a value, null included. */
export function prettyText(type: DataType, settings: Settings): (value: Value) => string {
  const binary = BINARY_STYLES[readSetting(settings, BINARY_OUTPUT_STYLE) ?? 'HEX_DISCRETE']
  return textOf(type, { null: 'NULL', binary, decimal: formatDecimal }, settings)
}

/** What a cast to STRING gives. */
export function castText(type: DataType, mode: CastMode, settings: Settings): (value: Value) => string {
  const decimal = mode === 'legacy' ? formatDecimalScientific : formatDecimal
  return textOf(type, { null: 'null', binary: decodeUtf8, decimal }, settings)
}

function textOf(type: DataType, style: Style, settings: Settings): (value: Value) => string {
  const text = nonNullTextOf(type, style, settings) as (value: Value) => string
  return (value) => (value === null ? style.null : text(value))
}

function nonNullTextOf(type: DataType, style: Style, settings: Settings): (value: never) => string {
  if (isTemporal(type)) return temporalCast(type, STRING, 'ansi', settings) as (value: never) => string
  switch (type.kind) {
    case 'double':
      return javaDoubleText
    case 'float':
      return javaFloatText
    case 'decimal':
      return (value: Long) => style.decimal(value, type.scale)
    case 'binary':
      return style.binary
    case 'array': {
      const text = textOf(type.element, style, settings)
      return (items: Value[]) => `[${items.map(text).join(', ')}]`
    }
    case 'map': {
      const [keyText, valueText] = [textOf(type.key, style, settings), textOf(type.value, style, settings)]
      return ([keys, values]: MapValue) =>
        `{${keys.map((key, i) => `${keyText(key)} -> ${valueText(values[i])}`).join(', ')}}`
    }
    case 'struct': {
      const texts = type.fields.map((field) => textOf(field.type, style, settings))
      return (fields: Value[]) => `{${texts.map((text, i) => text(fields[i])).join(', ')}}`
    }
    case 'variant':
      return (variant: VariantValue) => variantText(variant)
    default:
      return String
  }
}
