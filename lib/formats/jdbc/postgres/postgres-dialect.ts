import { IllegalArgumentException } from '../../../data/errors/exceptions'
import { containsType, type DataType } from '../../../data/types/data-types'
import { Bytes } from '../../../host/index'
import type { Dialect } from '../jdbc-dialect'
import { PROPERTY_NAMES, parseAddress } from './postgres-address'
import { comparisonOf, type PostgresColumn } from './postgres-comparisons'
import { connectToPostgres } from './postgres-connection'
import { formatterOf, parserOf } from './postgres-text'
import { columnTypeOf } from './postgres-types'

/** PostgreSQL would cut a longer name short, and so might take two columns for one. */
const MAX_NAME_BYTES = 63

export const postgresDialect: Dialect = {
  propertyNames: PROPERTY_NAMES,
  maxBoundValues: 32_767,
  cascadesTruncation: true,
  addressOf(options) {
    const { host, port, database } = parseAddress(options)
    return `${host}:${port}/${database}`
  },
  connect: (options, { checkCancelled }) => connectToPostgres(options, checkCancelled),
  isSyntaxError: (error) => /^42(?!501)/.test((error as { code?: string }).code ?? ''),
  quote,
  placeholder,
  comparison: (column: PostgresColumn, ...test) => comparisonOf(column, quote(column.name), ...test),
  columnType: columnTypeOf,
  parserOf: ({ type, typeName, delimiter }: PostgresColumn, zone) => parserOf(type, typeName, zone, delimiter),
  formatterOf,
  // This statement takes no bound value. An E string is read the same under every setting.
  tableComment: (table, comment) => `COMMENT ON TABLE ${table} IS E'${comment.replace(/['\\]/g, '$&$&')}'`,
}

function quote(name: string): string {
  if (name.includes('\0') || Bytes.byteLength(name) > MAX_NAME_BYTES) {
    const message = `PostgreSQL takes names of up to ${MAX_NAME_BYTES} bytes, without NUL. Rename ${JSON.stringify(name)}.`
    throw new IllegalArgumentException('INVALID_COLUMN_NAME', message)
  }
  return `"${name.replaceAll('"', '""')}"`
}

/** Strings and timestamps take the type of the column that they meet, so a string can be written to a uuid or jsonb. */
function placeholder(index: number, type: DataType): string {
  const adapts = containsType(type, ({ kind }) => kind === 'string' || kind === 'timestamp')
  return adapts ? `$${index}` : `$${index}::${columnTypeOf(type)}`
}
