/** Spark's inference of a column's type, one field at a time. */
import { readSetting } from '../../conf/setting'
import { TIME_TYPE_ENABLED } from '../../conf/settings/dialect-settings'
import {
  BOOLEAN,
  DATE,
  DOUBLE,
  INT,
  LONG,
  MAX_DECIMAL_PRECISION,
  STRING,
  TIME,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../../data/types/data-types'
import { decimalType, isNumeric, isTimestamp, type DataType } from '../../data/types/data-types'
import { digitCount, parseDecimal } from '../../data/values/decimal-math'
import { parseDate } from '../../semantics/time/iso-text'
import { defaultTimestampType } from '../../semantics/time/session-time'
import type { FormatOptions } from '../format-options'
import { localDecimalParser, temporalParser, textParser, type TextParser } from '../parse-field'
import { patternOption } from '../temporal-options'

/** The date patterns whose text the default timestamp parser reads too. */
const TIMESTAMP_PREFIX = /^yyyy(-MM?(-dd?)?)?$/
const INTEGER_DIGITS: Partial<Record<DataType['kind'], number>> = { int: 10, long: 20 }

export class TypeInference {
  /** From the narrowest type to the widest. A field is tried from its column's type so far on. */
  readonly #ladder: readonly (readonly [kind: DataType['kind'], typeOf: (text: string) => DataType | undefined])[]
  readonly #datesAreTimestamps: boolean

  constructor(options: FormatOptions) {
    const step = (type: DataType, parse: TextParser = textParser(type, options)) =>
      [type.kind, (text: string) => (parse(text) === undefined ? undefined : type)] as const
    const datePattern = patternOption('date', options)
    const strictDate: TextParser = (text) =>
      /^([+-]\d{4,}|\d{4})-\d\d-\d\d$/.test(text) ? (parseDate(text) ?? undefined) : undefined
    const decimal = localDecimalParser(options) ?? parseDecimal
    const prefersNtz = defaultTimestampType(options.settings).kind === 'timestamp_ntz'
    this.#ladder = [
      step(INT),
      step(LONG),
      ['decimal', (text) => wholeDecimalType(decimal(text))],
      step(DOUBLE),
      ...(options.flag('preferDate', true)
        ? [step(DATE, datePattern ? temporalParser('date', options, false) : strictDate)]
        : []),
      ...(readSetting(options.settings, TIME_TYPE_ENABLED) ? [step(TIME)] : []),
      ...(prefersNtz ? [step(TIMESTAMP_NTZ, temporalParser('timestamp_ntz', options, false))] : []),
      step(TIMESTAMP, temporalParser('timestamp', options, false)),
      step(BOOLEAN),
    ]
    this.#datesAreTimestamps =
      TIMESTAMP_PREFIX.test(datePattern ?? 'yyyy') &&
      patternOption(prefersNtz ? 'timestamp_ntz' : 'timestamp', options) === undefined
  }

  /** The column's type once it has seen `text`, which is not empty. */
  widen(soFar: DataType, text: string): DataType {
    let reached = soFar.kind === 'null'
    for (const [kind, typeOf] of this.#ladder) {
      const type = (reached ||= kind === soFar.kind) && typeOf(text)
      if (type) return this.merge(soFar, type)
    }
    return STRING
  }

  merge(a: DataType, b: DataType): DataType {
    if (a === b || b.kind === 'null') return a
    if (a.kind === 'null') return b
    const kinds = [a.kind, b.kind]
    if (isNumeric(a) && isNumeric(b) && a.kind !== 'double' && b.kind !== 'double' && kinds.includes('decimal')) {
      return decimalType(
        Math.max(...[a, b].map((type) => (type.kind === 'decimal' ? type.precision : INTEGER_DIGITS[type.kind]!))),
        0,
      )
    }
    if (a.kind === b.kind) return a
    if (isNumeric(a) && isNumeric(b)) return kinds.includes('double') ? DOUBLE : LONG
    if (isTimestamp(a) && isTimestamp(b)) return TIMESTAMP
    const timestamp = [a, b].find(isTimestamp)
    return timestamp && kinds.includes('date') && this.#datesAreTimestamps ? timestamp : STRING
  }
}

function wholeDecimalType(decimal: ReturnType<typeof parseDecimal>): DataType | undefined {
  const precision = decimal?.scale === 0 ? digitCount(decimal.unscaled) : Infinity
  return precision <= MAX_DECIMAL_PRECISION ? decimalType(precision, 0) : undefined
}
