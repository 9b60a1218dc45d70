import type { Settings } from '../../conf/setting'
import { SparkRuntimeException } from '../../data/errors/exceptions'
import {
  DATE,
  DOUBLE,
  INT,
  LONG,
  MAX_DECIMAL_PRECISION,
  NULL,
  STRING,
  decimalType,
  sameType,
  simpleString,
} from '../../data/types/data-types'
import type { DataType, Field } from '../../data/types/data-types'
import { digitCount, parseDecimal } from '../../data/values/decimal-math'
import type { Value } from '../../data/values/engine-values'
import { parseJavaDouble, parseJavaInteger } from '../../records/java-numbers'
import { castFunction } from '../../semantics/casts/cast-function'
import { parseDate, parseTimestampNtz } from '../../semantics/time/iso-text'
import { defaultTimestampType } from '../../semantics/time/session-time'
import { widerType } from '../../semantics/type-rules/common-type'

/** The type of a partition column, from its folders' values. */
export function inferPartitionType(texts: readonly (string | null)[], settings: Settings): DataType {
  return [...new Set(texts)].map((text) => typeOfText(text, settings)).reduce((a, b) => commonType(a, b, settings))
}

function typeOfText(text: string | null, settings: Settings): DataType {
  if (text === null) return NULL
  if (parseJavaInteger(text, 32) !== undefined) return INT
  if (parseJavaInteger(text, 64) !== undefined) return LONG
  const decimal = parseDecimal(text)
  if (decimal && decimal.scale <= 0) {
    const precision = digitCount(decimal.unscaled) - decimal.scale
    if (precision <= MAX_DECIMAL_PRECISION) return decimalType(precision, 0)
  }
  if (parseJavaDouble(text) !== undefined) return DOUBLE
  if (/^\d{4}-\d\d-\d\d$/.test(text) && parseDate(text) !== null) return DATE
  const isTimestamp = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d)?$/.test(text) && parseTimestampNtz(text) !== null
  return isTimestamp ? defaultTimestampType(settings) : STRING
}

function commonType(a: DataType, b: DataType, settings: Settings): DataType {
  if (sameType(a, b)) return a
  const kinds = [a.kind, b.kind]
  // A double cannot hold every long or decimal, and a folder's name must not change.
  const loses = kinds.includes('double') && (kinds.includes('long') || kinds.includes('decimal'))
  return loses || kinds.includes('string') ? STRING : (widerType([a, b], settings) ?? STRING)
}

export function partitionValueParser({ name, type }: Field, settings: Settings): (text: string | null) => Value {
  if (type.kind === 'null') return () => null
  const cast = castFunction(STRING, type, 'try', settings)
  return (text) => {
    const value =
      text === null ? null : (cast(text) ?? (type.kind === 'double' ? (parseJavaDouble(text) ?? null) : null))
    if (value !== null || text === null) return value
    const message = `The folder value '${text}' does not fit the partition column ${name}, which is ${simpleString(type)}.`
    throw new SparkRuntimeException('INVALID_PARTITION_VALUE', message)
  }
}
