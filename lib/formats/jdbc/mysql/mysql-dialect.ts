/** MySQL and MariaDB. */
import { IllegalArgumentException } from '../../../data/errors/exceptions'
import type { Value } from '../../../data/values/engine-values'
import type { Long } from '../../../data/values/long'
import { daysFromCivil, daysOfMicros } from '../../../semantics/time/calendar'
import { zoneOf, type Zone } from '../../../semantics/time/zones'
import { WALL_CLOCK_SLACK, roundedComparison, wallClockSlack } from '../comparison-slack'
import type { Comparison, Dialect, Operator } from '../jdbc-dialect'
import { PROPERTY_NAMES, parseAddress } from './mysql-address'
import { connectToMysql, placeholder } from './mysql-connection'
import { literalOf, parserOf } from './mysql-text'
import { columnTypeOf, type MysqlColumn } from './mysql-types'

/** A little inside the days that the database knows, to leave room for slack. */
const [FIRST_DAY, LAST_DAY] = [daysFromCivil(1, 1, 9), daysFromCivil(9999, 12, 25)]

export const mysqlDialect: Dialect = {
  propertyNames: PROPERTY_NAMES,
  maxBoundValues: 65_535,
  addressOf(options) {
    const { host, port, database } = parseAddress(options)
    return `${host}:${port}/${database}`
  },
  connect: connectToMysql,
  zoneOf(options) {
    const id = parseAddress(options).properties.text('connectionTimeZone', 'serverTimezone') ?? 'LOCAL'
    return id === 'LOCAL' ? undefined : zoneOf(id)
  },
  isSyntaxError(error) {
    const { code = '', sqlState = '' } = error as { code?: string; sqlState?: string }
    return sqlState.startsWith('42') && !code.includes('DENIED')
  },
  quote,
  placeholder,
  comparison,
  columnType: columnTypeOf,
  parserOf,
  formatterOf: literalOf,
  // This statement takes no hexadecimal string. Doubling both marks is safe whether or not backslashes escape.
  tableComment: (table, comment) => `ALTER TABLE ${table} COMMENT = '${comment.replace(/['\\]/g, '$&$&')}'`,
}

function quote(name: string): string {
  if (!name.includes('\0')) return `\`${name.replaceAll('`', '``')}\``
  throw new IllegalArgumentException(
    'INVALID_COLUMN_NAME',
    `MySQL takes no NUL in a name. Rename ${JSON.stringify(name)}.`,
  )
}

/** FLOAT is left out, since it is read to six digits; so are CHAR, ENUM and SET, which are padded, and booleans. */
function comparison(
  column: MysqlColumn,
  operator: Operator,
  values: readonly Value[],
  zone: Zone,
): Comparison | undefined {
  const { typeName, type, isRounded } = column
  const subject = quote(column.name)
  if (type.kind === 'boolean') return undefined
  if (typeName.endsWith('int')) return { subject }
  if (typeName === 'decimal') return isRounded ? roundedComparison(subject, type, values) : { subject }
  if (typeName === 'double') return !isRounded && values.every(Number.isFinite) ? { subject } : undefined
  if (typeName === 'varchar' || typeName === 'text') {
    // Collations ignore case and trailing spaces, so a search finds too many rows, never too few, and can use an index.
    // A column's character set may refuse other letters.
    const isSearch = operator === '=' || operator === 'IN' || values.length === 0
    const isPlain = isSearch && !values.some((value) => /\P{ASCII}/u.test(value as string))
    return { subject: isPlain ? subject : `CAST(CONVERT(${subject} USING utf8mb4) AS BINARY)` }
  }
  // A date of zeros may be read as null.
  if (!/^(date|datetime|timestamp)$/.test(typeName) || operator === 'IS NULL') return undefined
  const days = type.kind === 'date' ? (values as number[]) : (values as Long[]).map(daysOfMicros)
  if (days.some((day) => day < FIRST_DAY || day > LAST_DAY)) return undefined
  if (type.kind !== 'timestamp') return { subject }
  // A TIMESTAMP is compared in the server's zone, whose changes of the clocks are not known here.
  return { subject, slack: typeName === 'timestamp' ? WALL_CLOCK_SLACK : wallClockSlack(values as Long[], zone) }
}
