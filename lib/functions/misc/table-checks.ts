import { ArithmeticException, SparkRuntimeException } from '../../data/errors/exceptions'
import { INT, STRING } from '../../data/types/data-types'
import { firstArgType, type Thunk } from '../call-shapes'
import { defineScalar } from '../definition'

/** The text's characters, without the trailing spaces that would take it past the limit. */
function charactersWithin(text: string, limit: number): string[] {
  const characters = [...text]
  if (characters.slice(limit).every((character) => character === ' ')) return characters.slice(0, limit)
  const message = `A value of ${characters.length} characters does not fit in a column of ${limit}.`
  throw new SparkRuntimeException('EXCEED_LIMIT_LENGTH', message, { parameters: { limit: `${limit}` } })
}

const fitting = {
  examples: {},
  params: 'text, length',
  internal: true,
  args: [STRING, INT],
  returns: firstArgType,
} as const

export const fitVarchar = defineScalar({
  ...fitting,
  name: 'fit_varchar',
  doc: 'Text as a VARCHAR column stores it.',
  evaluate: (text: string, limit: number) => (text.length <= limit ? text : charactersWithin(text, limit).join('')),
})

export const fitChar = defineScalar({
  ...fitting,
  name: 'fit_char',
  doc: 'Text as a CHAR column stores it, padded with spaces.',
  evaluate(text: string, limit: number) {
    const characters = charactersWithin(text, limit)
    return characters.join('') + ' '.repeat(limit - characters.length)
  },
})

export const checkOverflowInInsert = defineScalar({
  name: 'check_overflow_in_insert',
  doc: "A cast to the type of a table's column, whose overflow names the column.",
  examples: {},
  params: 'cast, column',
  internal: true,
  args: ['any', STRING],
  returns: firstArgType,
  nulls: 'lazy',
  evaluate(cast: Thunk, column: Thunk<string>) {
    try {
      return cast()
    } catch (cause) {
      if (!(cause instanceof ArithmeticException)) throw cause
      const message = `A value does not fit in the column ${column()}. try_cast would store NULL instead.`
      throw new ArithmeticException('CAST_OVERFLOW_IN_TABLE_INSERT', message, { cause })
    }
  },
})
