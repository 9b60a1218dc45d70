/** Where PostgreSQL compares stored values otherwise than the engine compares what is read of them. */
import type { Value } from '../../../data/values/engine-values'
import type { Long } from '../../../data/values/long'
import { daysFromCivil, daysOfMicros } from '../../../semantics/time/calendar'
import type { Zone } from '../../../semantics/time/zones'
import type { Comparison, DatabaseColumn, Operator } from '../jdbc-dialect'
import { roundedComparison, wallClockSlack } from '../comparison-slack'

export interface PostgresColumn extends DatabaseColumn {
  /** What parts the elements of an array. */
  readonly delimiter: string
  /** Whether it is a number with more decimals than its type in Spark. */
  readonly isRounded: boolean
  /** Whether the database's text is UTF-8. */
  readonly isUnicode: boolean
}

const READ_AS_STORED = /^(bool|int[248]|float[48]|bytea)$/
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/
const STORABLE_DAYS = [daysFromCivil(-4700, 1, 1), daysFromCivil(290_000, 1, 1)]
/** The infinities are read as days just outside these. */
const ORDINARY_DAYS = [daysFromCivil(1, 1, 9), daysFromCivil(9999, 12, 25)]

/** `subject` is the column's quoted name. */
export function comparisonOf(
  column: PostgresColumn,
  subject: string,
  operator: Operator,
  values: readonly Value[],
  zone: Zone,
): Comparison | undefined {
  const { typeName, type } = column
  if (type.kind === 'array') return undefined
  if (READ_AS_STORED.test(typeName)) return { subject }
  if (typeName === 'numeric') return column.isRounded ? roundedComparison(subject, type, values) : { subject }
  if (/^(text|varchar|uuid)$/.test(typeName)) return textComparison(column, subject, operator, values as string[])
  if (!/^(date|timestamp|timestamptz)$/.test(typeName)) return undefined
  const days = type.kind === 'date' ? (values as number[]) : (values as Long[]).map(daysOfMicros)
  const areWithin = ([first, last]: number[]): boolean => days.every((day) => day >= first && day <= last)
  if (!areWithin(STORABLE_DAYS)) return undefined
  return {
    subject,
    slack: typeName === 'timestamp' && type.kind === 'timestamp' ? wallClockSlack(values as Long[], zone) : 0,
    exceptions: areWithin(ORDINARY_DAYS) ? undefined : `${subject} IN ('infinity', '-infinity')`,
  }
}

/**
 * A collation may put 'a' before 'B', or take 'a' for 'A'. Under any, equal bytes are equal, so a search for a value
 * keeps the column's own collation, and with it the index.
 */
function textComparison(
  { typeName, isUnicode }: PostgresColumn,
  subject: string,
  operator: Operator,
  values: readonly string[],
): Comparison | undefined {
  // Another encoding orders its other letters differently, and refuses those that it lacks.
  if (!isUnicode && values.some((value) => /\P{ASCII}/u.test(value))) return undefined
  const isSearch = operator === '=' || operator === 'IN' || values.length === 0
  if (isSearch && (typeName !== 'uuid' || values.every((value) => UUID.test(value)))) return { subject }
  return { subject: `${subject}::text COLLATE "C"` }
}
