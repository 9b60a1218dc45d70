/** What `spark.catalog` lists. The fields are PySpark's, and so are the names, with `Info` added. */
import { REPR } from '../../data/js/printable'
import { repr } from '../../data/js/repr'

export interface CatalogInfo {
  readonly name: string
  readonly description: string | null
}

export interface DatabaseInfo {
  readonly name: string
  readonly catalog: string | null
  readonly description: string | null
  readonly locationUri: string
}

export interface TableInfo {
  readonly name: string
  readonly catalog: string | null
  readonly namespace: readonly string[]
  readonly description: string | null
  /** MANAGED, EXTERNAL, VIEW or TEMPORARY. */
  readonly tableType: string
  readonly isTemporary: boolean
  readonly database: string | null
}

export interface ColumnInfo {
  readonly name: string
  readonly description: string | null
  readonly dataType: string
  readonly nullable: boolean
  readonly isPartition: boolean
  readonly isBucket: boolean
  readonly isCluster: boolean
}

export interface FunctionInfo {
  readonly name: string
  readonly catalog: string | null
  readonly namespace: readonly string[] | null
  readonly description: string | null
  readonly className: string
  readonly isTemporary: boolean
}

export interface PartitionInfo {
  readonly partition: string
}

type Cells = readonly unknown[]

/** Each record's name in PySpark, and its fields in the order of the catalog's columns. */
function reader<T>(name: string, fields: readonly (keyof T & string)[]): (cells: Cells) => T {
  return (cells) => printedAs(name, Object.fromEntries(fields.map((key, i) => [key, cells[i]]))) as T
}

const table = reader<TableInfo>('Table', ['name', 'catalog', 'namespace', 'description', 'tableType', 'isTemporary'])

/**
 * Makes each kind of record of a row of the catalog's.
 * @internal
 */
export const RECORDS = {
  catalog: reader<CatalogInfo>('CatalogMetadata', ['name', 'description']),
  database: reader<DatabaseInfo>('Database', ['name', 'catalog', 'description', 'locationUri']),
  column: reader<ColumnInfo>('Column', [
    'name',
    'description',
    'dataType',
    'nullable',
    'isPartition',
    'isBucket',
    'isCluster',
  ]),
  function: reader<FunctionInfo>('Function', [
    'name',
    'catalog',
    'namespace',
    'description',
    'className',
    'isTemporary',
  ]),
  partition: reader<PartitionInfo>('TablePartition', ['partition']),
  /** `database` is a property of PySpark's tuple rather than one of its fields, so it does not print. */
  table(cells: Cells): TableInfo {
    const record = table(cells.with(2, cells[2] ?? []))
    return Object.assign(record, { database: record.namespace.length === 1 ? record.namespace[0] : null })
  },
}

/** Has a record print as PySpark's named tuple of this name does. */
function printedAs<T extends object>(name: string, record: T): T {
  const fields = Object.entries(record)
  const value = (): string => `${name}(${fields.map(([key, item]) => `${key}=${repr(item)}`).join(', ')})`
  return Object.defineProperties(record, { [REPR]: { value }, toString: { value } })
}
