/** CREATE and DROP. A rule gives `undefined` for an object that flintframe does not have. */
import { notImplemented } from '../../data/errors/exceptions'
import { field, structType, type Field } from '../../data/types/data-types'
import type { CreateDatabase, CreateTable, CreateTableLike, CreateViewStatement, Statement } from '../../plan/statement'
import { canonicalCollation } from '../../semantics/ordering/collation-names'
import {
  acceptDatabase,
  ifExists,
  ifNotExists,
  options,
  properties,
  schemaMode,
  temporaryName,
  unorderedClauses,
  writtenExpression,
} from './clauses'
import { atSubquery, endsItem } from './lookahead'
import { dataType, fieldNamed } from './parse-data-types'
import { createFunction, dropFunction } from './parse-functions'
import { integerValue, nameList, qualifiedName, simpleName, stringValue } from './parse-names'
import { keywords, type Cursor } from './token-cursor'

export function create(cursor: Cursor): Statement | undefined {
  const replace = cursor.accept('OR', 'REPLACE')
  const global = cursor.accept('GLOBAL')
  const temporary = cursor.acceptOneOf('TEMPORARY', 'TEMP') !== undefined
  if (global && !temporary) throw cursor.unexpected('TEMPORARY')
  if (cursor.accept('VIEW'))
    return createView(cursor, global ? 'global' : temporary ? 'temporary' : 'persistent', replace)
  if (!global && cursor.accept('FUNCTION')) return createFunction(cursor, replace, temporary)
  if (replace || temporary) return undefined
  if (acceptDatabase(cursor)) return createDatabase(cursor)
  const external = cursor.accept('EXTERNAL')
  return cursor.accept('TABLE') ? createTable(cursor, external) : undefined
}

function refusing(feature: string): () => never {
  return () => {
    throw notImplemented(feature)
  }
}

function createDatabase(cursor: Cursor): CreateDatabase {
  const head = { kind: 'CreateDatabase', ifNotExists: ifNotExists(cursor), database: qualifiedName(cursor) } as const
  const clauses = unorderedClauses<CreateDatabase>(cursor, {
    COMMENT: () => ({ comment: stringValue(cursor) }),
    LOCATION: () => ({ location: stringValue(cursor) }),
    'WITH DBPROPERTIES': () => ({ properties: properties(cursor) }),
    'WITH PROPERTIES': () => ({ properties: properties(cursor) }),
    'DEFAULT COLLATION': refusing('DEFAULT COLLATION'),
  })
  return { ...head, properties: {}, ...clauses }
}

function createView(cursor: Cursor, scope: CreateViewStatement['scope'], replace: boolean): CreateViewStatement {
  const start = cursor.peek()
  const head = {
    kind: 'CreateView',
    scope,
    replace,
    ifNotExists: ifNotExists(cursor),
    name: scope === 'persistent' ? qualifiedName(cursor) : temporaryName(cursor),
  } as const
  if (head.ifNotExists && replace) {
    throw cursor.error('CREATE_VIEW_WITH_IF_NOT_EXISTS_AND_REPLACE', 'OR REPLACE excludes IF NOT EXISTS', start)
  }
  if (head.ifNotExists && scope !== 'persistent') {
    throw cursor.error('_LEGACY_ERROR_TEMP_0053', 'A temporary view cannot be created with IF NOT EXISTS', start)
  }
  if (scope !== 'persistent' && cursor.key(cursor.at('(') ? cursor.afterParentheses(0) : 0) === 'USING') {
    return { ...head, properties: {}, plan: sourceOfView(cursor) }
  }
  const columns = cursor.at('(') ? cursor.parenthesizedList(viewColumn) : undefined
  const clauses = unorderedClauses<CreateViewStatement>(cursor, {
    COMMENT: () => ({ comment: stringValue(cursor) }),
    TBLPROPERTIES: () => ({ properties: properties(cursor) }),
    'WITH SCHEMA': () => ({ schemaMode: schemaMode(cursor) }),
    'DEFAULT COLLATION': () => ({ collation: canonicalCollation(qualifiedName(cursor).join('.')) }),
  })
  if (clauses.schemaMode && scope !== 'persistent')
    throw cursor.error(
      'UNSUPPORTED_FEATURE.TEMPORARY_VIEW_WITH_SCHEMA_BINDING_MODE',
      'A temporary view takes no WITH SCHEMA clause',
      start,
    )
  cursor.expect('AS')
  const first = cursor.peek()
  return { ...head, columns, properties: {}, ...clauses, plan: cursor.query(), text: cursor.textFrom(first) }
}

function viewColumn(cursor: Cursor): { name: string; comment?: string } {
  return { name: simpleName(cursor), ...(cursor.accept('COMMENT') && { comment: stringValue(cursor) }) }
}

function sourceOfView(cursor: Cursor): CreateViewStatement['plan'] {
  const schema = cursor.at('(') ? structType(cursor.parenthesizedList(tableColumn)) : undefined
  if (schema?.fields.some(({ metadata }) => metadata?.CURRENT_DEFAULT))
    throw notImplemented('DEFAULT in a temporary view')
  cursor.expect('USING')
  const format = qualifiedName(cursor).join('.')
  const { path, ...others } = cursor.accept('OPTIONS') ? options(cursor) : { path: undefined }
  return { kind: 'Read', format, paths: path === undefined ? [] : [path], options: others, schema }
}

const COLUMN_EXTRAS = keywords('GENERATED PRIMARY UNIQUE REFERENCES CHECK CONSTRAINT FIRST AFTER')

export function tableColumn(cursor: Cursor): Field {
  if (cursor.at('CONSTRAINT') || cursor.key(1) === 'KEY' || (cursor.key(1) === '(' && !cursor.at('IDENTIFIER')))
    throw notImplemented('A table constraint')
  const [name, type] = [simpleName(cursor), dataType(cursor)]
  const { nullable, ...metadata } = unorderedClauses<{ nullable: boolean; CURRENT_DEFAULT: string; comment: string }>(
    cursor,
    {
      'NOT NULL': () => ({ nullable: false }),
      DEFAULT: () => ({ CURRENT_DEFAULT: writtenExpression(cursor) }),
      COMMENT: () => ({ comment: stringValue(cursor) }),
    },
  )
  const column = { ...field(name, type, nullable), ...(Object.keys(metadata).length > 0 && { metadata }) }
  if (COLUMN_EXTRAS.has(cursor.key())) throw notImplemented(`${cursor.key()} in a column's definition`)
  return column
}

function createTable(cursor: Cursor, external: boolean): CreateTable | CreateTableLike {
  const head = {
    kind: 'CreateTable',
    external,
    ifNotExists: ifNotExists(cursor),
    table: qualifiedName(cursor),
  } as const
  if (cursor.accept('LIKE')) {
    const source = qualifiedName(cursor)
    const clauses = unorderedClauses<CreateTableLike>(cursor, {
      USING: () => ({ format: qualifiedName(cursor).join('.') }),
      LOCATION: () => ({ location: stringValue(cursor) }),
      TBLPROPERTIES: () => ({ properties: properties(cursor) }),
    })
    return { ...head, kind: 'CreateTableLike', source, properties: {}, ...clauses }
  }
  const start = cursor.peek()
  const declared = cursor.at('(') && !atSubquery(cursor) ? cursor.parenthesizedList(tableColumn) : []
  const format = cursor.accept('USING') ? qualifiedName(cursor).join('.') : undefined
  const clauses = unorderedClauses<CreateTable>(cursor, {
    OPTIONS: () => ({ options: options(cursor) }),
    'PARTITIONED BY': () => partitioning(cursor),
    'CLUSTERED BY': () => bucketing(cursor),
    LOCATION: () => ({ location: stringValue(cursor) }),
    COMMENT: () => ({ comment: stringValue(cursor) }),
    TBLPROPERTIES: () => ({ properties: properties(cursor) }),
    'CLUSTER BY': () => ({ clusterBy: nameList(cursor) }),
    'DEFAULT COLLATION': refusing('DEFAULT COLLATION'),
    'ROW FORMAT': refusing('A Hive table (ROW FORMAT)'),
    STORED: refusing('A Hive table (STORED AS)'),
    SKEWED: refusing('A Hive table (SKEWED BY)'),
  })
  const columns = [...declared, ...(clauses.columns ?? [])]
  const query = cursor.accept('AS') || !cursor.atEnd() ? cursor.query() : undefined
  if (query && columns.length > 0) {
    throw cursor.error('_LEGACY_ERROR_TEMP_0035', 'A table made AS SELECT takes its columns from the query', start)
  }
  const defaults = { options: {}, partitionBy: [], sortBy: [], properties: {} }
  return { ...head, ...defaults, ...clauses, columns: columns.length > 0 ? columns : undefined, format, query }
}

/** A partition column is named, or declared here with its type. */
function partitioning(cursor: Cursor): Partial<CreateTable> {
  const columns: Field[] = []
  const partitionBy = cursor.parenthesizedList(() => {
    const name = simpleName(cursor)
    if (cursor.at('(')) throw notImplemented(`Partitioning by the transform ${name}(…)`)
    if (!endsItem(cursor, 0)) columns.push(fieldNamed(cursor, name))
    return name
  })
  return { partitionBy, columns }
}

function bucketing(cursor: Cursor): Partial<CreateTable> {
  const columns = nameList(cursor)
  const sortBy = cursor.accept('SORTED', 'BY') ? cursor.parenthesizedList(bucketSortColumn) : []
  cursor.expect('INTO')
  const numBuckets = integerValue(cursor)
  if (numBuckets < 1) throw cursor.error('INVALID_BUCKET_COUNT', 'A table needs at least one bucket')
  cursor.expect('BUCKETS')
  return { bucketBy: { numBuckets, columns }, sortBy }
}

function bucketSortColumn(cursor: Cursor): string {
  const name = simpleName(cursor)
  if (cursor.at('DESC')) throw cursor.error('_LEGACY_ERROR_TEMP_0035', 'Buckets are sorted in ascending order only')
  cursor.accept('ASC')
  return name
}

export function drop(cursor: Cursor): Statement | undefined {
  if (acceptDatabase(cursor)) {
    const head = { kind: 'DropDatabase', ifExists: ifExists(cursor), database: qualifiedName(cursor) } as const
    return { ...head, cascade: cursor.acceptOneOf('CASCADE', 'RESTRICT') === 'CASCADE' }
  }
  const temporary = cursor.accept('TEMPORARY')
  if (cursor.accept('FUNCTION')) return dropFunction(cursor, temporary)
  if (temporary && cursor.expectOneOf('VARIABLE', 'VAR'))
    return { kind: 'DropVariable', ifExists: ifExists(cursor), name: qualifiedName(cursor) }
  const object = cursor.acceptOneOf('TABLE', 'VIEW')
  if (!object) return undefined
  const kind = object === 'TABLE' ? 'DropTable' : 'DropView'
  const statement = { kind, ifExists: ifExists(cursor), name: qualifiedName(cursor) } as const
  // There is no trash to bypass: every drop purges.
  if (object === 'TABLE') cursor.accept('PURGE')
  return statement
}
