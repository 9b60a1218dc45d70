/** SHOW and DESCRIBE. A rule gives `undefined` for a form that flintframe does not have. */
import type { PartitionSpec, QualifiedName, Statement } from '../../plan/statement'
import { acceptDatabase, partitionSpec, propertyKey } from './clauses'
import { atQuery } from './lookahead'
import { atString, isName, qualifiedName, stringValue } from './parse-names'
import type { Cursor } from './token-cursor'

function inDatabase(cursor: Cursor): QualifiedName | undefined {
  return cursor.acceptOneOf('FROM', 'IN') && qualifiedName(cursor)
}

function likePattern(cursor: Cursor): string | undefined {
  return cursor.accept('LIKE') || atString(cursor) ? stringValue(cursor) : undefined
}

function partitionValues(cursor: Cursor): PartitionSpec | undefined {
  const start = cursor.peek()
  const spec = partitionSpec(cursor)
  const empty = spec?.find(({ value }) => value === undefined)
  if (!empty) return spec
  throw cursor.error(
    'INVALID_SQL_SYNTAX.EMPTY_PARTITION_VALUE',
    `The partition column ${empty.column} needs a value`,
    start,
  )
}

const LISTINGS = {
  TABLES: 'ShowTables',
  VIEWS: 'ShowViews',
  DATABASES: 'ShowDatabases',
  SCHEMAS: 'ShowDatabases',
  NAMESPACES: 'ShowDatabases',
  CATALOGS: 'ShowCatalogs',
} as const

export function show(cursor: Cursor): Statement | undefined {
  const listing = cursor.acceptOneOf(...(Object.keys(LISTINGS) as (keyof typeof LISTINGS)[]))
  if (listing) return { kind: LISTINGS[listing], database: inDatabase(cursor), pattern: likePattern(cursor) }
  if (cursor.at('FUNCTIONS') || cursor.key(1) === 'FUNCTIONS') return showFunctions(cursor)
  if (cursor.accept('COLUMNS')) {
    cursor.expectOneOf('FROM', 'IN')
    return { kind: 'ShowColumns', table: qualifiedName(cursor), database: inDatabase(cursor) }
  }
  if (cursor.accept('PARTITIONS')) {
    return { kind: 'ShowPartitions', table: qualifiedName(cursor), partition: partitionSpec(cursor) }
  }
  if (cursor.accept('TABLE', 'EXTENDED')) {
    const database = inDatabase(cursor)
    cursor.expect('LIKE')
    return { kind: 'ShowTableDetails', database, pattern: stringValue(cursor), partition: partitionValues(cursor) }
  }
  if (cursor.accept('CREATE', 'TABLE'))
    return {
      kind: 'ShowCreateTable',
      table: qualifiedName(cursor),
      ...(cursor.accept('AS', 'SERDE') && { asSerde: true }),
    }
  if (cursor.accept('TBLPROPERTIES')) {
    const table = qualifiedName(cursor)
    return { kind: 'ShowTableProperties', table, key: cursor.at('(') ? cursor.parenthesized(propertyKey) : undefined }
  }
  return cursor.accept('CURRENT') && acceptDatabase(cursor) ? { kind: 'ShowCurrentDatabase' } : undefined
}

function showFunctions(cursor: Cursor): Statement {
  const scope = ({ ALL: 'all', USER: 'user', SYSTEM: 'system' } as const)[
    cursor.acceptOneOf('ALL', 'USER', 'SYSTEM') ?? 'ALL'
  ]
  cursor.expect('FUNCTIONS')
  const database = inDatabase(cursor)
  cursor.accept('LIKE')
  const name = isName(cursor.peek()) ? qualifiedName(cursor) : []
  const pattern = name.at(-1) ?? likePattern(cursor)
  return { kind: 'ShowFunctions', scope, database: name.length > 1 ? name.slice(0, -1) : database, pattern }
}

export function describe(cursor: Cursor): Statement {
  // Each of these keywords may also be the name of the table.
  const modifier = (...words: string[]): boolean => {
    const following = cursor.peek(1)
    return following.kind !== 'end' && !['.', ';'].includes(following.key) && cursor.acceptOneOf(...words) !== undefined
  }
  if (modifier('FUNCTION'))
    return { kind: 'DescribeFunction', extended: modifier('EXTENDED'), name: functionName(cursor) }
  if (modifier('DATABASE', 'SCHEMA', 'NAMESPACE')) {
    return { kind: 'DescribeDatabase', extended: modifier('EXTENDED'), database: qualifiedName(cursor) }
  }
  if (modifier('QUERY') || (!cursor.at('TABLE') && atQuery(cursor)))
    return { kind: 'DescribeQuery', plan: cursor.query() }
  modifier('TABLE')
  const head = {
    kind: 'DescribeTable',
    extended: modifier('EXTENDED', 'FORMATTED'),
    table: qualifiedName(cursor),
  } as const
  const partition = partitionValues(cursor)
  const column = cursor.atEnd() || cursor.at('AS', 'JSON') ? undefined : qualifiedName(cursor)
  if (!cursor.accept('AS', 'JSON')) return { ...head, partition, column }
  if (!head.extended) throw cursor.error('DESCRIBE_JSON_NOT_EXTENDED', 'AS JSON needs DESCRIBE EXTENDED')
  if (column) throw cursor.error('UNSUPPORTED_FEATURE.DESC_TABLE_COLUMN_JSON', 'AS JSON describes a whole table')
  return { ...head, partition, json: true }
}

/** Operators have descriptions too. */
function functionName(cursor: Cursor): QualifiedName {
  if (atString(cursor)) return [stringValue(cursor)]
  if (cursor.peek().kind !== 'symbol' || cursor.atEnd()) return qualifiedName(cursor)
  let operator = ''
  while (cursor.peek().kind === 'symbol' && !cursor.atEnd()) operator += cursor.next().text
  return [operator]
}
