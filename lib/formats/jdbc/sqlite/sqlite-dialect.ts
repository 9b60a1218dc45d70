import { notImplemented } from '../../../data/errors/exceptions'
import { isIntegral } from '../../../data/types/data-types'
import type { Value } from '../../../data/values/engine-values'
import { roundedComparison } from '../comparison-slack'
import type { Comparison, Dialect, Operator } from '../jdbc-dialect'
import { PROPERTY_NAMES, connectToSqlite, parseAddress, quote } from './sqlite-connection'
import { formatterOf, parserOf } from './sqlite-text'
import { EXACT_DIGITS, columnTypeOf, type SqliteColumn } from './sqlite-types'

export const sqliteDialect: Dialect = {
  propertyNames: PROPERTY_NAMES,
  maxBoundValues: 32_766,
  addressOf(options) {
    if (options.integer('queryTimeout', 0) > 0) throw notImplemented('The option queryTimeout, for SQLite')
    return parseAddress(options).path
  },
  connect: connectToSqlite,
  isSyntaxError: (error) => /syntax error|^no such (table|column|function)/.test((error as Error).message),
  quote,
  selected({ name, type, isUtf8 }: SqliteColumn) {
    const column = quote(name)
    // Node 22 would end the text at its first NUL.
    return type.kind === 'string' && isUtf8
      ? `iif(instr(${column}, char(0)), CAST(${column} AS BLOB), ${column})`
      : column
  },
  // Values are bound in the order in which they stand.
  placeholder: () => '?',
  comparison,
  columnType: columnTypeOf,
  parserOf,
  formatterOf,
}

/** Dates and times are left out, since each may be stored as text or as a number. */
function comparison(
  { name, typeName, type, holds, isUtf8 }: SqliteColumn,
  operator: Operator,
  values: readonly Value[],
): Comparison | undefined {
  const subject = quote(name)
  if (values.length === 0) return { subject }
  if (holds === 'text') {
    const isPadded = typeName.includes('CHAR') && !typeName.includes('VAR')
    if (isPadded || (!isUtf8 && /[<>]/.test(operator))) return undefined
    // A blob is read as text too. Blobs sort last, so unlike typeof, this test can use an index.
    return { subject: `${subject} COLLATE BINARY`, exceptions: `${subject} >= x''` }
  }
  if (holds !== 'numbers') return undefined
  if (isIntegral(type) || type.kind === 'double') return values.some(Number.isNaN) ? undefined : { subject }
  if (type.kind !== 'decimal') return undefined
  const isSentExactly = type.precision <= EXACT_DIGITS || (type.scale === 0 && values.every(Number.isSafeInteger))
  return isSentExactly ? roundedComparison(subject, type, values) : undefined
}
