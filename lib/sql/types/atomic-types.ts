import {
  AnalysisException,
  ArithmeticException,
  PySparkRuntimeError,
  SparkException,
} from '../../data/errors/exceptions'
import * as plain from '../../data/types/data-types'
import { expectInteger, expectString, keywords } from '../facade-arguments'
import { DataType } from './data-type'

/** Any type that is not nested. */
export abstract class AtomicType extends DataType {}
export abstract class NumericType extends AtomicType {}
export abstract class IntegralType extends NumericType {}
export abstract class FractionalType extends NumericType {}
export class NullType extends DataType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.NULL
  }
}
export class BooleanType extends AtomicType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.BOOLEAN
  }
}
export class ByteType extends IntegralType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.BYTE
  }
}
export class ShortType extends IntegralType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.SHORT
  }
}
export class IntegerType extends IntegralType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.INT
  }
}
export class LongType extends IntegralType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.LONG
  }
}
export class FloatType extends FractionalType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.FLOAT
  }
}
export class DoubleType extends FractionalType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.DOUBLE
  }
}
export class BinaryType extends AtomicType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.BINARY
  }
}
export class DateType extends AtomicType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.DATE
  }
}
export class TimestampType extends AtomicType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.TIMESTAMP
  }
}
export class TimestampNTZType extends AtomicType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.TIMESTAMP_NTZ
  }
}
export class CalendarIntervalType extends DataType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.CALENDAR_INTERVAL
  }
}
export class VariantType extends AtomicType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.VARIANT
  }
}

export class StringType extends AtomicType {
  readonly collation: string

  constructor(collation?: string | { readonly collation?: string }) {
    super()
    const given = keywords<{ collation: string }>('StringType', { collation })
    this.collation = expectString('collation', given.collation ?? 'UTF8_BINARY')
  }

  isUTF8BinaryCollation(): boolean {
    return this.collation === 'UTF8_BINARY'
  }

  /** @internal */
  toPlain(): plain.DataType {
    return this.isUTF8BinaryCollation() ? plain.STRING : { kind: 'string', collation: this.collation }
  }

  override toString(): string {
    return this.isUTF8BinaryCollation() ? 'StringType()' : `StringType('${this.collation}')`
  }
}

export class CharType extends AtomicType {
  constructor(readonly length: number) {
    super()
    expectInteger('length', length)
  }

  /** @internal */
  toPlain(): plain.DataType {
    return { kind: 'string', bound: { kind: 'char', length: this.length } }
  }

  override toString(): string {
    return `CharType(${this.length})`
  }
}

export class VarcharType extends AtomicType {
  constructor(readonly length: number) {
    super()
    expectInteger('length', length)
  }

  /** @internal */
  toPlain(): plain.DataType {
    return { kind: 'string', bound: { kind: 'varchar', length: this.length } }
  }

  override toString(): string {
    return `VarcharType(${this.length})`
  }
}

export interface DecimalTypeOptions {
  readonly precision?: number
  readonly scale?: number
}

export class DecimalType extends FractionalType {
  readonly precision: number
  readonly scale: number

  constructor(precision?: number | DecimalTypeOptions, scale?: number | DecimalTypeOptions) {
    super()
    const given = keywords<DecimalTypeOptions>('DecimalType', { precision, scale })
    this.precision = expectInteger('precision', given.precision ?? 10)
    this.scale = expectInteger('scale', given.scale ?? 0)
  }

  /** @internal */
  toPlain(): plain.DataType {
    return checkedDecimalType(this.precision, this.scale)
  }

  override toString(): string {
    return `DecimalType(${this.precision},${this.scale})`
  }
}

export function checkedDecimalType(precision: number, scale: number): plain.DecimalType {
  const name = `decimal(${precision},${scale})`
  if (precision > plain.MAX_DECIMAL_PRECISION) {
    throw new ArithmeticException('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', `${name} has more than 38 digits.`)
  }
  if (scale > precision || scale < 0) {
    const condition = scale < 0 ? 'NEGATIVE_SCALE_DISALLOWED' : '_LEGACY_ERROR_TEMP_1228'
    throw new AnalysisException(condition, `The scale of ${name} must be from 0 to its precision.`)
  }
  return plain.decimalType(precision, scale)
}

export class TimeType extends AtomicType {
  constructor(readonly precision = 6) {
    super()
    expectInteger('precision', precision)
  }

  /** @internal */
  toPlain(): plain.DataType {
    return { kind: 'time', precision: this.precision }
  }

  override toString(): string {
    return `TimeType(${this.precision})`
  }
}

/** A timestamp with 7, 8 or 9 decimals. */
export abstract class AnyTimestampNanoType extends AtomicType {
  constructor(readonly precision = 9) {
    super()
    if (expectInteger('precision', precision) >= 7 && precision <= 9) return
    throw new SparkException('INVALID_TIMESTAMP_PRECISION', `This type has 7 to 9 decimals, not ${precision}.`)
  }
}

export class TimestampLTZNanosType extends AnyTimestampNanoType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.timestampType(plain.TIMESTAMP, this.precision)
  }

  override toString(): string {
    return `TimestampLTZNanosType(${this.precision})`
  }
}

export class TimestampNTZNanosType extends AnyTimestampNanoType {
  /** @internal */
  toPlain(): plain.DataType {
    return plain.timestampType(plain.TIMESTAMP_NTZ, this.precision)
  }

  override toString(): string {
    return `TimestampNTZNanosType(${this.precision})`
  }
}

export const DAY_TIME_FIELDS: readonly plain.DayTimeField[] = ['day', 'hour', 'minute', 'second']
export const YEAR_MONTH_FIELDS: readonly plain.YearMonthField[] = ['year', 'month']

abstract class AnsiIntervalType extends AtomicType {
  readonly startField: number
  readonly endField: number

  constructor(fields: readonly string[], startField?: number, endField?: number) {
    super()
    this.startField = startField ?? 0
    this.endField = endField ?? startField ?? fields.length - 1
    if (!fields[this.startField] || !fields[this.endField] || this.startField > this.endField) {
      const message = `No interval runs from field ${this.startField} to field ${this.endField}.`
      throw new PySparkRuntimeError('INVALID_INTERVAL_CASTING', message)
    }
  }

  override typeName(): string {
    return this.toPlain().kind.replaceAll('_', '')
  }
}

export class DayTimeIntervalType extends AnsiIntervalType {
  static readonly DAY = 0
  static readonly HOUR = 1
  static readonly MINUTE = 2
  static readonly SECOND = 3

  constructor(startField?: number, endField?: number) {
    super(DAY_TIME_FIELDS, startField, endField)
  }

  /** @internal */
  toPlain(): plain.DataType {
    return { kind: 'day_time_interval', start: DAY_TIME_FIELDS[this.startField], end: DAY_TIME_FIELDS[this.endField] }
  }

  override toString(): string {
    return `DayTimeIntervalType(${this.startField}, ${this.endField})`
  }
}

export class YearMonthIntervalType extends AnsiIntervalType {
  static readonly YEAR = 0
  static readonly MONTH = 1

  constructor(startField?: number, endField?: number) {
    super(YEAR_MONTH_FIELDS, startField, endField)
  }

  /** @internal */
  toPlain(): plain.DataType {
    return {
      kind: 'year_month_interval',
      start: YEAR_MONTH_FIELDS[this.startField],
      end: YEAR_MONTH_FIELDS[this.endField],
    }
  }

  override toString(): string {
    return `YearMonthIntervalType(${this.startField}, ${this.endField})`
  }
}
