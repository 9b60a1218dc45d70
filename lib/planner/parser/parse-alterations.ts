/** ALTER and COMMENT ON. */
import { notImplemented } from '../../data/errors/exceptions'
import type { AlterColumn, AlterMetadata, PartitionSpec, QualifiedName, Statement } from '../../plan/statement'
import {
  acceptDatabase,
  ifExists,
  ifNotExists,
  options,
  partitionSpec,
  properties,
  propertyKey,
  schemaMode,
  writtenExpression,
} from './clauses'
import { dataType } from './parse-data-types'
import { tableColumn } from './parse-definitions'
import { qualifiedName, simpleName, stringValue } from './parse-names'
import type { Cursor } from './token-cursor'

export function alter(cursor: Cursor): Statement | undefined {
  if (acceptDatabase(cursor)) return alterDatabase(cursor)
  const object = cursor.acceptOneOf('TABLE', 'VIEW')
  if (!object) return undefined
  const table = qualifiedName(cursor)
  if (cursor.accept('RENAME', 'TO')) {
    return { kind: object === 'TABLE' ? 'RenameTable' : 'RenameView', from: table, to: qualifiedName(cursor) }
  }
  const statement = alterProperties(cursor, table) ?? (object === 'TABLE' ? alterTable : alterView)(cursor, table)
  if (statement) return statement
  if (cursor.peek().kind !== 'word') throw cursor.unexpected('what to alter')
  throw notImplemented(`ALTER ${object} … ${cursor.key()} ${cursor.key(1)}`.replace(/\W+$/, ''))
}

function alterProperties(cursor: Cursor, table: QualifiedName): AlterMetadata | undefined {
  if (cursor.accept('SET', 'TBLPROPERTIES')) {
    const given = properties(cursor)
    const reserved = ['provider', 'location', 'owner'].find((key) => Object.hasOwn(given, key))
    if (reserved) throw cursor.error('UNSUPPORTED_FEATURE.SET_TABLE_PROPERTY', `The property ${reserved} is reserved`)
    return { kind: 'AlterMetadata', table, change: { properties: given } }
  }
  if (!cursor.accept('UNSET', 'TBLPROPERTIES')) return undefined
  // Spark ignores a missing property with or without it.
  ifExists(cursor)
  const removed = cursor.parenthesizedList(propertyKey).map((key) => [key, null] as const)
  return { kind: 'AlterMetadata', table, change: { properties: Object.fromEntries(removed) } }
}

function alterView(cursor: Cursor, name: QualifiedName): Statement | undefined {
  if (cursor.accept('WITH', 'SCHEMA'))
    return { kind: 'AlterMetadata', table: name, change: { schemaMode: schemaMode(cursor) } }
  if (!cursor.accept('AS')) return undefined
  const first = cursor.peek()
  const head = { kind: 'CreateView', alters: true, scope: 'persistent', replace: true, ifNotExists: false } as const
  return { ...head, name, properties: {}, plan: cursor.query(), text: cursor.textFrom(first) }
}

function alterTable(cursor: Cursor, table: QualifiedName): Statement | undefined {
  if (cursor.accept('RECOVER', 'PARTITIONS')) return { kind: 'RepairTable', table, add: true, drop: false }
  if (cursor.accept('ADD', 'COLUMNS') || cursor.accept('ADD', 'COLUMN')) {
    const columns = cursor.at('(') ? cursor.parenthesizedList(tableColumn) : cursor.list(tableColumn)
    return { kind: 'AddColumns', table, columns }
  }
  if (cursor.at('ADD', 'PARTITION') || cursor.at('ADD', 'IF', 'NOT')) {
    cursor.next()
    return { kind: 'AddPartitions', table, lenient: ifNotExists(cursor), partitions: partitionSpecs(cursor) }
  }
  if (cursor.at('DROP', 'PARTITION') || cursor.at('DROP', 'IF', 'EXISTS', 'PARTITION')) {
    cursor.next()
    const statement = {
      kind: 'DropPartitions',
      table,
      lenient: ifExists(cursor),
      partitions: partitionSpecs(cursor),
    } as const
    cursor.accept('PURGE')
    return statement
  }
  if (cursor.accept('SET', 'SERDEPROPERTIES'))
    return { kind: 'AlterMetadata', table, change: { options: options(cursor) } }
  return alterColumn(cursor, table)
}

function alterColumn(cursor: Cursor, table: QualifiedName): AlterColumn | undefined {
  const head = { kind: 'AlterColumn', table } as const
  if (cursor.accept('RENAME', 'COLUMN')) {
    const column = qualifiedName(cursor)
    cursor.expect('TO')
    simpleName(cursor)
    return { ...head, column, change: { unsupported: 'RENAME COLUMN' } }
  }
  if (cursor.accept('DROP', 'COLUMN') || cursor.accept('DROP', 'COLUMNS')) {
    ifExists(cursor)
    const [column] = cursor.at('(') ? cursor.parenthesizedList(qualifiedName) : cursor.list(qualifiedName)
    return { ...head, column, change: { unsupported: 'DROP COLUMN' } }
  }
  if (!cursor.acceptOneOf('ALTER', 'CHANGE')) return undefined
  cursor.accept('COLUMN')
  const [first, ...others] = cursor.list(() => ({ column: qualifiedName(cursor), change: columnChange(cursor) }))
  return {
    ...head,
    ...first,
    ...(others.length > 0 && { change: { unsupported: 'several changes in one statement' } }),
  }
}

function columnChange(cursor: Cursor): AlterColumn['change'] {
  if (cursor.accept('COMMENT')) return { comment: stringValue(cursor) }
  if (cursor.accept('TYPE')) return { type: dataType(cursor) }
  if (cursor.accept('SET', 'DEFAULT')) return { default: writtenExpression(cursor) }
  if (cursor.accept('DROP', 'DEFAULT')) return { default: null }
  if (cursor.accept('SET', 'NOT', 'NULL') || cursor.accept('DROP', 'NOT', 'NULL')) return { unsupported: 'NOT NULL' }
  if (cursor.accept('FIRST') || (cursor.accept('AFTER') && simpleName(cursor)))
    return { unsupported: 'moving a column' }
  if (!cursor.atEnd()) throw notImplemented("CHANGE COLUMN in Hive's form", 'Write ALTER COLUMN and one change.')
  throw cursor.error('_LEGACY_ERROR_TEMP_0035', 'Say what to change: TYPE, COMMENT, SET DEFAULT or DROP DEFAULT')
}

function alterDatabase(cursor: Cursor): Statement {
  const database = qualifiedName(cursor)
  if (cursor.accept('SET', 'DBPROPERTIES') || cursor.accept('SET', 'PROPERTIES'))
    return { kind: 'AlterDatabase', database, properties: properties(cursor) }
  if (cursor.accept('SET', 'LOCATION'))
    return { kind: 'AlterDatabase', database, properties: {}, location: stringValue(cursor) }
  throw notImplemented(`ALTER DATABASE … ${cursor.key()} ${cursor.key(1)}`.trim())
}

function partitionSpecs(cursor: Cursor): PartitionSpec[] {
  const specs: PartitionSpec[] = []
  do {
    const spec = partitionSpec(cursor)
    if (!spec) throw cursor.unexpected('PARTITION (…)')
    if (cursor.at('LOCATION')) throw notImplemented('A partition with a LOCATION of its own')
    specs.push(spec)
  } while (cursor.accept(',') || cursor.at('PARTITION'))
  return specs
}

export function comment(cursor: Cursor): Statement | undefined {
  cursor.expect('ON')
  const isDatabase = acceptDatabase(cursor)
  if (!isDatabase && !cursor.accept('TABLE')) return undefined
  const name = qualifiedName(cursor)
  cursor.expect('IS')
  const text = cursor.accept('NULL') ? null : stringValue(cursor)
  if (isDatabase) return { kind: 'AlterDatabase', database: name, properties: { comment: text ?? '' } }
  return { kind: 'AlterMetadata', table: name, change: { comment: text } }
}
