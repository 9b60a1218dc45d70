import { codeOf, host } from '../../../host/index'
import type { FormatOptions } from '../../../records/format-options'
import { callBlocking } from '../../../threads/blocking-calls'
import { checkPeerInstalled } from '../../../storage/optional-peer'
import type { Connection, ConnectionUse, Statement } from '../jdbc-dialect'
import { driverConfig, parseAddress } from './mysql-address'
import type { QueryResult } from './mysql-driver'
import { textLiteral } from './mysql-text'
import { columnOf } from './mysql-types'

/** A value that does not fit is an error, and the server waits for a task that is slow to take its rows. */
const SET_UP = `SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES'), net_write_timeout = 86400`
/** Without it, older servers make a table's first TIMESTAMP update itself, and never null. */
const PLAIN_TIMESTAMPS = 'SET SESSION explicit_defaults_for_timestamp = 1'
const TABLE_PARTS = /^(?:(`(?:[^`]|``)+`|[^.`]+)\.)?(.+)$/s

let lastId = 0

/** Literals are written into the statement, at marks that no SQL holds: a `?` might be in a user's string. */
export function placeholder(index: number): string {
  return `\0${index}\0`
}

function sqlOf({ text, values = [] }: Statement): string {
  return text.replace(/\0(\d+)\0/g, (_, index: string) => values[Number(index) - 1] ?? 'NULL')
}

function codeOfError(error: unknown): string | undefined {
  return (error as { code?: string }).code
}

export function connectToMysql(options: FormatOptions, { checkCancelled }: ConnectionUse): Connection {
  checkPeerInstalled('mysql2', 'A jdbc:mysql: or jdbc:mariadb: URL')
  const id = ++lastId
  const call = <T>(name: 'connect' | 'query' | 'openCursor' | 'fetchRows', ...args: unknown[]): T =>
    callBlocking(codeOf('mysql-driver', name), [id, ...args], { checkCancelled })
  const query = (sql: string): QueryResult => call('query', sql)
  const close = (): void => callBlocking(codeOf('mysql-driver', 'close'), [id])
  const columnNames = (table: string): string[] => query(`SHOW COLUMNS FROM ${table}`).columns[0] as string[]

  /** False if the server answers with one of the `expected` errors. */
  function attempt(sql: string, expected: RegExp): boolean {
    try {
      return Boolean(query(sql))
    } catch (error) {
      if (expected.test(codeOfError(error) ?? '')) return false
      throw error
    }
  }

  const address = parseAddress(options)
  try {
    call('connect', ...driverConfig(address))
    query(SET_UP)
    const seconds = address.properties.integer('queryTimeout', 0)
    // The first is MariaDB's name, and the second MySQL's.
    if (seconds > 0 && !attempt(`SET SESSION max_statement_time = ${seconds}`, /UNKNOWN_SYSTEM_VARIABLE/)) {
      query(`SET SESSION max_execution_time = ${1000 * seconds}`)
    }
  } catch (error) {
    close()
    throw error
  }

  /** A foreign key would follow a renamed table, and a DELETE would cascade along it. */
  function checkNotReferredTo(table: string): void {
    const [schema, name] = TABLE_PARTS.exec(table)!
      .slice(1)
      .map((part) => part && nameLiteral(part))
    const { columns } = query(`SELECT table_name FROM information_schema.referential_constraints
      WHERE unique_constraint_schema = ${schema ?? 'DATABASE()'} AND referenced_table_name = ${name}
        AND (constraint_schema, table_name) <> (unique_constraint_schema, referenced_table_name)`)
    if (columns[0].length > 0) throw new Error(`a foreign key of the table ${columns[0][0]} refers to it`)
  }

  function createAside(table: string, exists: boolean, make: (name: string) => void): void {
    if (exists) checkNotReferredTo(table)
    const schema = TABLE_PARTS.exec(table)![1]
    const stem = `${schema ? `${schema}.` : ''}flintframe_${host.crypto.randomUuid().slice(0, 8)}`
    const [fresh, old] = [`${stem}_new`, `${stem}_old`]
    attempt(PLAIN_TIMESTAMPS, /READ_ONLY|INCORRECT_GLOBAL_LOCAL_VAR|GLOBAL_VARIABLE/)
    try {
      make(fresh)
      query(`RENAME TABLE ${exists ? `${table} TO ${old}, ` : ''}${fresh} TO ${table}`)
      if (exists) dropOrRestore(table, old, fresh)
    } catch (error) {
      attempt('ROLLBACK', /^/)
      attempt(`DROP TABLE IF EXISTS ${fresh}`, /^/)
      throw error
    }
  }

  /** What cannot be dropped, such as a view, gets its name back. */
  function dropOrRestore(table: string, old: string, fresh: string): void {
    try {
      query(`DROP TABLE ${old}`)
    } catch (error) {
      query(`RENAME TABLE ${table} TO ${fresh}, ${old} TO ${table}`)
      throw Object.assign(error as Error, { message: (error as Error).message.replace(old.split('.').at(-1)!, table) })
    }
  }

  return {
    run: (statement) => query(sqlOf(statement)),
    describe: (select) => query(select('*', ['1=0'])).fields.map((field) => columnOf(field, address.properties)),
    tableExists: (table) => attempt(`SHOW COLUMNS FROM ${table}`, /^ER_NO_SUCH_TABLE$/),
    columnNames,
    begin(isolation) {
      if (isolation) query(`SET SESSION TRANSACTION ISOLATION LEVEL ${isolation}`)
      query('SET autocommit = 0')
    },
    createAside,
    truncate(table) {
      // TRUNCATE would commit, and a load that then failed would leave the table empty.
      checkNotReferredTo(table)
      for (const sql of ['SET foreign_key_checks = 0', `DELETE FROM ${table}`, 'SET foreign_key_checks = 1']) query(sql)
    },
    *fetch(statement, fetchSize) {
      query('START TRANSACTION READ ONLY')
      call('openCursor', sqlOf(statement))
      for (let length = fetchSize; length === fetchSize;) {
        const rows = call<QueryResult>('fetchRows', fetchSize)
        length = rows.length
        if (length > 0) yield rows
      }
    },
    close,
  }
}

function nameLiteral(name: string): string {
  return textLiteral(name.replace(/^`(.*)`$/s, '$1').replaceAll('``', '`'))
}
