/** What `spark.catalog` lists. The fields are PySpark's, and so are the names, with `Info` added. */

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
