import { ArithmeticException, NumberFormatException, PySparkException } from '../../data/errors/exceptions'
import { type DataType, type DecimalType, sqlString } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { CastMode } from '../../plan/expression'

/** Converts a value that is not null. Each cast narrows the type. */
export type Convert = (value: never) => Value

const ADVICE = 'try_cast gives NULL instead.'

/** What a failed conversion gives: an error in ANSI mode, otherwise null. The error is built only if it is thrown. */
export function failWith<T>(mode: CastMode, error: (value: T) => PySparkException): (value: T) => null {
  if (mode !== 'ansi') return () => null
  return (value) => {
    throw error(value)
  }
}

export function malformedText(text: string, to: DataType, errorClass = NumberFormatException): PySparkException {
  return new errorClass('CAST_INVALID_INPUT', `'${text}' is not a valid ${sqlString(to)}. ${ADVICE}`, {
    parameters: { expression: `'${text}'`, sourceType: '"STRING"', targetType: `"${sqlString(to)}"` },
  })
}

export function castOverflow(value: string, from: DataType, to: DataType): ArithmeticException {
  return new ArithmeticException(
    'CAST_OVERFLOW',
    `The ${sqlString(from)} ${value} does not fit ${sqlString(to)}. ${ADVICE}`,
    {
      parameters: { value, sourceType: `"${sqlString(from)}"`, targetType: `"${sqlString(to)}"` },
    },
  )
}

export function decimalOverflow(value: string, type: DecimalType): ArithmeticException {
  const message = `${value} does not fit ${sqlString(type)}. With spark.sql.ansi.enabled off, it would become NULL.`
  return new ArithmeticException('NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION', message, {
    parameters: { value, precision: String(type.precision), scale: String(type.scale) },
  })
}

/** Turns the errors that bad values cause into nulls. */
export function orNull<Args extends unknown[]>(compute: (...args: Args) => Value): (...args: Args) => Value {
  return (...args) => {
    try {
      return compute(...args)
    } catch (error) {
      if (error instanceof PySparkException) return null
      throw error
    }
  }
}
