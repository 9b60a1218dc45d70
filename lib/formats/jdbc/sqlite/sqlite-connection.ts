import { BINARY, STRING, isNumeric, type DataType } from '../../../data/types/data-types'
import { host } from '../../../host/index'
import { invalidOption, type FormatOptions } from '../../../records/format-options'
import type { Connection, ConnectionUse, Select, Statement } from '../jdbc-dialect'
import { withUrlProperties } from '../server-url'
import { openSqlite, type SqliteStatement, type SqliteValue } from './sqlite-driver'
import { tagged, untagged } from './sqlite-text'
import { ANY_NUMBER, parseDeclaration, sparkTypeOf, type SqliteColumn } from './sqlite-types'

/** SQLite has no logins. They are taken so that one set of options can serve several databases. */
export const PROPERTY_NAMES = ['busy_timeout', 'user', 'password']

export function parseAddress(options: FormatOptions): { path: string; properties: FormatOptions } {
  const [, uri, name, query] = /^jdbc:sqlite:(file:(?:\/\/(?=\/))?)?([^?]*)(?:\?(.*))?$/is.exec(options.text('url')!)!
  if (name === '' || name.startsWith(':') || /\bmode=memory/.test(query ?? '')) {
    throw invalidOption('url', 'must name a file, as in jdbc:sqlite:shop.db, since each task opens the database anew')
  }
  const path = uri ? name.replace(/(%[\da-f]{2})+/gi, decodeURIComponent) : name
  return { path: host.paths.resolve(path), properties: withUrlProperties(options, query, PROPERTY_NAMES) }
}

export function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`
}

export function connectToSqlite(options: FormatOptions, { writes, checkCancelled }: ConnectionUse): Connection {
  const { path, properties } = parseAddress(options)
  const patience = properties.integer('busy_timeout', 30_000)
  if (!writes && !host.files.exists(path)) throw new Error('there is no such file')
  const file = openSqlite(path, !writes)
  // Both drivers turn foreign keys on, unlike SQLite itself. Emptying or dropping a table would then empty others.
  file.exec(`PRAGMA busy_timeout = ${patience}; PRAGMA foreign_keys = OFF`)
  const firstValue = (sql: string): SqliteValue | undefined => [...file.prepare(sql).iterate()].at(0)?.[0]
  const columnNames = (table: string): string[] =>
    file
      .prepare(`SELECT * FROM ${table}`)
      .columns()
      .map(({ name }) => name)
  /** A write runs one INSERT many times. */
  let last: { text: string; prepared: SqliteStatement } | undefined
  let openRows: Iterator<unknown> | undefined

  function run({ text, values }: Statement): void {
    if (!values) return file.exec(text)
    if (last?.text !== text) last = { text, prepared: file.prepare(text) }
    last.prepared.run(...values.map(untagged))
  }

  function typeOfFirstValue(name: string, select: Select): DataType {
    const kind = firstValue(`${select(`typeof(${quote(name)})`, [`${quote(name)} IS NOT NULL`])} LIMIT 1`)
    return kind === 'text' ? STRING : kind === 'blob' ? BINARY : ANY_NUMBER
  }

  function describe(select: Select): SqliteColumn[] {
    const isUtf8 = firstValue('PRAGMA encoding') === 'UTF-8'
    return file
      .prepare(select('*', ['1=0']))
      .columns()
      .map(({ name, type: declared }) => {
        const [typeName] = parseDeclaration(declared)
        const known = sparkTypeOf(declared, options)
        const holds =
          known?.kind === 'string'
            ? 'text'
            : known && isNumeric(known) && !typeName.endsWith('TEXT')
              ? 'numbers'
              : undefined
        return { name, typeName, type: known ?? typeOfFirstValue(name, select), holds, isUtf8 }
      })
  }

  return {
    run,
    describe,
    columnNames,
    tableExists(table) {
      try {
        return columnNames(table).length > 0
      } catch (error) {
        if (/^no such table/.test((error as Error).message)) return false
        throw error
      }
    },
    // Every transaction is serializable. This one takes the write lock first, and so waits for it rather than fail later.
    begin: () => file.exec('BEGIN IMMEDIATE'),
    truncate: (table) => run({ text: `DELETE FROM ${table}`, values: [] }),
    *fetch({ text, values = [] }, fetchSize) {
      const prepared = file.prepare(text)
      const width = prepared.columns().length
      const rows = prepared.iterate(...values.map(untagged))
      openRows = rows
      for (let length = fetchSize; length === fetchSize;) {
        checkCancelled?.()
        const columns = Array.from({ length: width }, (): (string | null)[] => [])
        length = 0
        for (let step; length < fetchSize && !(step = rows.next()).done; length++) {
          for (let i = 0; i < width; i++) columns[i].push(tagged(step.value[i]))
        }
        if (length > 0) yield { length, columns }
      }
    },
    close() {
      openRows?.return?.()
      file.close()
    },
  }
}
