import type { DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { FormatOptions } from '../../records/format-options'
import type { Zone } from '../../semantics/time/zones'

/** SQL, and the values that are bound to its placeholders. All values travel as text, in a form that the dialect chooses. */
export interface Statement {
  readonly text: string
  readonly values?: readonly (string | null)[]
}

/** Makes a query on what is being read. */
export type Select = (items: string, conditions: readonly string[]) => string

export interface ConnectionUse {
  readonly writes?: boolean
  readonly checkCancelled?: () => void
}

/** An open connection. Its methods block, and throw the database's own errors. */
export interface Connection {
  /** Without `values`, the text may hold several statements. */
  run(statement: Statement): void
  describe(select: Select): DatabaseColumn[]
  tableExists(table: string): boolean
  /** Needs no right to read the table. */
  columnNames(table: string): string[]
  /** Starts the transaction of a write, which `COMMIT` ends. */
  begin(isolation?: string): void
  /** Where a transaction cannot undo CREATE and DROP: has `make` create and fill another table, which then takes the name. */
  createAside?(table: string, exists: boolean, make: (name: string) => void): void
  /** Empties the table, and no other unless `cascade` asks for those that refer to it. */
  truncate(table: string, cascade: boolean): void
  /** The query's rows, column by column, at most `fetchSize` rows at a time. */
  fetch(query: Statement, fetchSize: number): Iterable<{ length: number; columns: (string | null)[][] }>
  /** Rolls back whatever was not committed. */
  close(): void
}

export interface DatabaseColumn {
  readonly name: string
  /** The database's name for its type. */
  readonly typeName: string
  /** Spark's type for it. A string may carry its CHAR or VARCHAR length. */
  readonly type: DataType
  /** For a CHAR, the length to which it is padded when read. Not every database does that itself. */
  readonly paddedLength?: number
}

export type Operator = '=' | '<>' | '<' | '<=' | '>' | '>=' | 'IN' | 'NOT IN' | 'IS NULL' | 'IS NOT NULL'

/** How to test a stored column so that no row is left out that would pass the test once it is read. */
export interface Comparison {
  /** The column, as an expression. */
  readonly subject: string
  /** How far reading may move a value, in units of the type's last digit. Bounds are widened by it. */
  readonly slack?: number
  /** A condition for the rows that the database cannot judge, which are all fetched. */
  readonly exceptions?: string
}

/** All that differs from one database to another. */
export interface Dialect {
  /** The connection properties that it acts on. */
  readonly propertyNames: readonly string[]
  readonly maxBoundValues: number
  /** Whether emptying a table can also empty those that refer to it. */
  readonly cascadesTruncation?: true
  /** Checks the URL and the properties, and gives `host:port/database` or a file's path. */
  addressOf(options: FormatOptions): string
  connect(options: FormatOptions, use: ConnectionUse): Connection
  /** The zone of the database's wall-clock times, if a property names one. */
  zoneOf?(options: FormatOptions): Zone | undefined
  /** Whether the database refused a statement for its syntax or for a name in it. */
  isSyntaxError(error: unknown): boolean
  quote(name: string): string
  /** What to select for a column, if not just its name. */
  selected?(column: DatabaseColumn): string
  /** Where the bound value number `index` (from 1) goes, which `formatterOf(type)` made. */
  placeholder(index: number, type: DataType): string
  /** `undefined` if the test is not to be pushed. */
  comparison(column: DatabaseColumn, operator: Operator, values: readonly Value[], zone: Zone): Comparison | undefined
  /** The type of a new table's column; `undefined` if the database has none for it. */
  columnType(type: DataType): string | undefined
  parserOf(column: DatabaseColumn, zone: Zone): (text: string) => Value
  formatterOf(type: DataType, zone: Zone): (value: Value) => string
  /** Absent if the database keeps no comments. */
  tableComment?(table: string, comment: string): string
}
