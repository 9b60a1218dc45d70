import { readSetting } from '../../conf/setting'
import { JSON_IGNORE_NULL_FIELDS } from '../../conf/settings/json-settings'
import { quoteJson } from '../../data/json/quote-json'
import { isIntegral, type DataType, type MapType, type StructType } from '../../data/types/data-types'
import type { MapValue, Value, VariantValue } from '../../data/values/engine-values'
import { type Long } from '../../data/values/long'
import { heldNanosText } from '../../data/values/nanos'
import { asBuffer } from '../../data/vectors/vector'
import { castText } from '../../semantics/casts/cast-to-text'
import { javaFloatText } from '../../semantics/casts/float-text'
import { floatJson } from '../../semantics/casts/float-text'
import { variantText } from '../../semantics/casts/variant-text'
import { textFormatter } from '../format-field'
import type { FormatOptions } from '../format-options'
import { zoneOption } from '../temporal-options'

export type JsonWriter = (value: Value) => string

/** `indent` is that of the line on which the value starts, for the option `pretty`. */
export function jsonWriter(type: DataType, options: FormatOptions, indent = ''): JsonWriter {
  const write = nonNullWriter(type, options, indent) as JsonWriter
  return (value) => (value === null ? 'null' : write(value))
}

function nonNullWriter(type: DataType, options: FormatOptions, indent: string): (value: never) => string {
  const asciiOnly = options.flag('writeNonAsciiCharacterAsCodePoint')
  if (isIntegral(type) || type.kind === 'boolean') return String
  switch (type.kind) {
    case 'string':
      return (text: string) => quoteJson(text, asciiOnly)
    case 'double':
      return (value: number) => floatJson(value)
    case 'float':
      return (value: number) => floatJson(value, javaFloatText)
    case 'decimal':
      return textFormatter(type, options)
    case 'binary':
      return (bytes: Uint8Array) => `"${asBuffer(bytes).toString('base64')}"`
    case 'variant': {
      const zone = zoneOption(options)
      return (variant: VariantValue) => variantText(variant, zone)
    }
    case 'array': {
      const write = jsonWriter(type.element, options, indent)
      const gap = options.flag('pretty') ? ' ' : ''
      return (items: Value[]) => `[${gap}${items.map(write).join(`,${gap}`)}${items.length > 0 ? gap : ''}]`
    }
    case 'struct':
      return structWriter(type, options, indent)
    case 'map':
      return mapWriter(type, options, indent)
    default: {
      const format = textFormatter(type, options)
      return (value: Value) => quoteJson(format(value), asciiOnly)
    }
  }
}

/** Each member is written after its label. `close` takes them with commas between. */
function objectStyle(
  options: FormatOptions,
  indent: string,
): { label(key: string): string; close(members: string): string } {
  const asciiOnly = options.flag('writeNonAsciiCharacterAsCodePoint')
  const [before, colon, after, empty] = options.flag('pretty')
    ? [`\n${indent}  `, ' : ', `\n${indent}`, '{ }']
    : ['', ':', '', '{}']
  return {
    label: (key) => `${before}${quoteJson(key, asciiOnly)}${colon}`,
    close: (members) => (members === '' ? empty : `{${members}${after}}`),
  }
}

function orderOf(keys: readonly string[], isSorted: boolean): number[] {
  const order = keys.map((_, i) => i)
  return isSorted ? order.sort((a, b) => Number(keys[a] > keys[b]) - Number(keys[a] < keys[b])) : order
}

function structWriter({ fields }: StructType, options: FormatOptions, indent: string): (values: Value[]) => string {
  const { label, close } = objectStyle(options, indent)
  const skipsNulls = options.flag('ignoreNullFields', readSetting(options.settings, JSON_IGNORE_NULL_FIELDS))
  const names = fields.map(({ name }) => name)
  const order = orderOf(names, options.flag('sortKeys'))
  const labels = names.map(label)
  const laterLabels = labels.map((text) => `,${text}`)
  const writers = fields.map(({ type }) => jsonWriter(type, options, `${indent}  `))
  return (values) => {
    let members = ''
    for (const i of order)
      if (values[i] !== null || !skipsNulls)
        members += (members === '' ? labels : laterLabels)[i] + writers[i](values[i])
    return close(members)
  }
}

function mapWriter(type: MapType, options: FormatOptions, indent: string): (map: MapValue) => string {
  const { label, close } = objectStyle(options, indent)
  const isSorted = options.flag('sortKeys')
  const keyText = keyWriter(type.key, options)
  const write = jsonWriter(type.value, options, `${indent}  `)
  return ([keys, values]) => {
    const names = keys.map(keyText)
    return close(
      orderOf(names, isSorted)
        .map((i) => label(names[i]) + write(values[i]))
        .join(),
    )
  }
}

/** Spark prints a key as it holds it, so a date is its number of days. */
function keyWriter(type: DataType, options: FormatOptions): JsonWriter {
  if (type.kind === 'array' || type.kind === 'struct') {
    const parts = type.kind === 'array' ? [type.element] : type.fields.map((field) => field.type)
    const writers = parts.map((part) => keyWriter(part, options))
    return (key) =>
      `[${(key as Value[]).map((item, i) => (item === null ? 'null' : writers[i % writers.length](item))).join(',')}]`
  }
  if (type.kind === 'nano_timestamp') return (key) => heldNanosText(key as Long)
  const isSpelled = ['float', 'double', 'decimal', 'binary', 'calendar_interval'].includes(type.kind)
  return isSpelled ? castText(type, 'legacy', options.settings) : String
}
