import { readSetting } from '../../conf/setting'
import { NANO_TIMESTAMPS_ENABLED, TIME_TYPE_ENABLED } from '../../conf/settings/dialect-settings'
import type { Element } from '@xmldom/xmldom'
import * as T from '../../data/types/data-types'
import type { DataType } from '../../data/types/data-types'
import { parseDecimal } from '../../data/values/decimal-math'
import { parseDate, parseNanoOfMicro } from '../../semantics/time/iso-text'
import { defaultTimestampType } from '../../semantics/time/session-time'
import { parseJavaDouble } from '../java-numbers'
import { decimalTypeOf, mergeInferred, sortedStruct } from '../merge-inferred-types'
import { textParser } from '../parse-field'
import { patternOption } from '../temporal-options'
import type { XmlMapping } from './xml-members'

type Guess = (text: string) => DataType | undefined

/** What text may be, in order of preference. */
function guessesOf({ options }: XmlMapping): Guess[] {
  if (!options.flag('inferSchema', true)) return []
  const guess =
    (type: DataType, parse: (text: string) => unknown = textParser(type, options)): Guess =>
    (text) =>
      parse(text) === undefined ? undefined : type
  const wholeDate = (text: string): unknown =>
    /^\d{4}-\d\d-\d\d$/.test(text) ? (parseDate(text) ?? undefined) : undefined
  const hasNanos = readSetting(options.settings, NANO_TIMESTAMPS_ENABLED)
  const withNanos =
    (micros: Guess): Guess =>
    (text) => {
      const type = micros(text)
      return type && hasNanos && parseNanoOfMicro(text) > 0 ? T.timestampType(type, 9) : type
    }
  return [
    guess(T.LONG),
    ...(options.flag('prefersDecimal') ? [(text: string) => decimalTypeOf(parseDecimal(text))] : []),
    guess(T.DOUBLE, (text) => (/[df]$/i.test(text) ? undefined : parseJavaDouble(text))),
    guess(T.BOOLEAN),
    ...(options.flag('preferDate', true)
      ? [guess(T.DATE, patternOption('date', options) ? undefined : wholeDate)]
      : []),
    ...(readSetting(options.settings, TIME_TYPE_ENABLED) ? [guess(T.TIME)] : []),
    ...[defaultTimestampType(options.settings), T.TIMESTAMP].map((type) => withNanos(guess(type))),
  ]
}

export interface XmlInference {
  /** The struct that an element's members make. A name that repeats is an array. */
  structOf(element: Element): DataType
  merge(a: DataType, b: DataType): DataType
}

export function xmlInference(mapping: XmlMapping): XmlInference {
  const guesses = guessesOf(mapping)

  /** An array takes in a single value, and a struct that has text of its own takes in text. */
  function reconcile(a: DataType, b: DataType): DataType {
    if (a.kind === 'array') return T.arrayType(merge(a.element, b))
    if (b.kind === 'array') return T.arrayType(merge(a, b.element))
    if (b.kind === 'struct') return reconcile(b, a)
    const hasText = a.kind === 'struct' && a.fields.some(({ name }) => name === mapping.valueTag)
    return hasText ? merge(a, T.structType([T.field(mapping.valueTag, b)])) : T.STRING
  }

  function merge(a: DataType, b: DataType): DataType {
    return mergeInferred(a, b, { fallback: reconcile, nameKey: mapping.nameKey })
  }

  function typeOf(content: Element | string): DataType {
    if (typeof content === 'string') {
      const text = mapping.valueOf(content)
      return text
        ? (guesses.reduce<DataType | undefined>((found, guess) => found ?? guess(text), undefined) ?? T.STRING)
        : T.NULL
    }
    const { fields } = structOf(content)
    if (fields.length === 0) return T.NULL
    return fields.length === 1 && fields[0].name === mapping.valueTag ? fields[0].type : T.structType(fields)
  }

  function structOf(element: Element): T.StructType {
    const fields = new Map<string, T.Field>()
    for (const [name, member] of mapping.membersOf(element)) {
      const before = fields.get(mapping.nameKey(name))
      const type = before ? merge(before.type, T.arrayType(typeOf(member))) : typeOf(member)
      fields.set(mapping.nameKey(name), T.field(before?.name ?? name, type))
    }
    return sortedStruct(fields.values())
  }

  return { structOf, merge }
}
