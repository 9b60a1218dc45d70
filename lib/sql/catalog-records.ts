/** What `spark.catalog` lists. The fields are PySpark's, and so are the names, with `Info` added. */
import { REPR } from '../data/js/printable'
import { repr } from '../data/js/repr'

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

/**
 * Has a record print as PySpark's named tuple of this name does. A table's `database` is not one of that tuple's fields.
 * @internal
 */
export function printedAs<T extends object>(name: string, record: T): T {
  const fields = Object.entries(record).filter(([key]) => key !== 'database')
  const value = (): string => `${name}(${fields.map(([key, item]) => `${key}=${repr(item)}`).join(', ')})`
  return Object.defineProperties(record, { [REPR]: { value }, toString: { value } })
}
