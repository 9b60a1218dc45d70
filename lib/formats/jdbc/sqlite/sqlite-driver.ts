/** Node's own SQLite where it can name a column's type (from 22.16 on), and otherwise the package better-sqlite3. */
import { PySparkRuntimeError } from '../../../data/errors/exceptions'
import { host } from '../../../host/index'

export type SqliteValue = null | bigint | number | string | Uint8Array

export interface SqliteStatement {
  columns(): { name: string; type: string | null }[]
  run(...values: SqliteValue[]): unknown
  iterate(...values: SqliteValue[]): IterableIterator<SqliteValue[]>
}

export interface SqliteFile {
  exec(sql: string): void
  /** Its rows are arrays, and its integers exact. */
  prepare(sql: string): SqliteStatement
  close(): void
}

interface Handle<Statement> {
  exec(sql: string): void
  prepare(sql: string): SqliteStatement & Statement
  close(): void
}

interface BuiltIn {
  StatementSync?: { prototype: object }
  DatabaseSync: new (
    path: string,
    options: object,
  ) => Handle<{
    readonly sourceSQL: string
    setReadBigInts(on: true): void
    setReturnArrays(on: true): void
  }>
}

type Package = new (
  path: string,
  options: object,
) => Handle<{
  readonly reader: boolean
  safeIntegers(on: true): void
  raw(on: true): void
}>

const PACKAGE = 'better-sqlite3'

export function openSqlite(path: string, readOnly: boolean): SqliteFile {
  const builtIn = builtInModule()
  if (builtIn) {
    const file = new builtIn.DatabaseSync(path, { readOnly })
    return withStatements(file, (statement, sql) => {
      // It would pass over a second statement without a word.
      const rest = sql.slice(sql.indexOf(statement.sourceSQL) + statement.sourceSQL.length)
      if (sql.includes(statement.sourceSQL) && rest.trim() !== '')
        throw new Error('the SQL holds more than one statement')
      statement.setReadBigInts(true)
      statement.setReturnArrays(true)
    })
  }
  return withStatements(new (loadPackage())(path, { readonly: readOnly }), (statement) => {
    statement.safeIntegers(true)
    if (statement.reader) statement.raw(true)
  })
}

function withStatements<T>(file: Handle<T>, setUp: (statement: T, sql: string) => void): SqliteFile {
  return {
    exec: (sql) => file.exec(sql),
    close: () => file.close(),
    prepare(sql) {
      const statement = file.prepare(sql)
      setUp(statement, sql)
      return statement
    },
  }
}

function builtInModule(): BuiltIn | undefined {
  try {
    const sqlite = host.modules.load('node:sqlite') as BuiltIn
    return 'setReturnArrays' in (sqlite.StatementSync?.prototype ?? {}) ? sqlite : undefined
  } catch {
    return undefined
  }
}

/** From version 13 on, the package crashes the process on Node 20. */
function loadPackage(): Package {
  const manifest = `${PACKAGE}/package.json`
  const { version = '' } = host.modules.isInstalled(manifest)
    ? (host.modules.load(manifest) as { version: string })
    : {}
  if (version.startsWith('12.')) return host.modules.load(PACKAGE) as Package
  const message = `A jdbc:sqlite: URL needs Node 22.16 or 24, or version 12 of the package ${PACKAGE}. Run: npm install ${PACKAGE}@12`
  throw new PySparkRuntimeError('PACKAGE_NOT_INSTALLED', message, { parameters: { package_name: PACKAGE } })
}
