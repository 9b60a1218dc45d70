/** ALTER and COMMENT ON. */
import { notImplemented } from '../../data/errors/exceptions'
import type { AlterMetadata, PartitionSpec, QualifiedName, Statement } from '../../plan/statement'
import { ifExists, ifNotExists, partitionSpec, properties, propertyKey } from './clauses'
import { tableColumn } from './parse-definitions'
import { qualifiedName, simpleName, stringValue } from './parse-names'
import type { Cursor } from './token-cursor'

export function alter(cursor: Cursor): Statement | undefined {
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
  if (cursor.accept('SET', 'TBLPROPERTIES'))
    return { kind: 'AlterMetadata', table, change: { properties: properties(cursor) } }
  if (!cursor.accept('UNSET', 'TBLPROPERTIES')) return undefined
  // Spark ignores a missing property with or without it.
  ifExists(cursor)
  const removed = cursor.parenthesizedList(propertyKey).map((key) => [key, null] as const)
  return { kind: 'AlterMetadata', table, change: { properties: Object.fromEntries(removed) } }
}

function alterView(cursor: Cursor, name: QualifiedName): Statement | undefined {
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
  if (cursor.key(1) !== 'COLUMN' || cursor.key(3) !== 'COMMENT' || !cursor.acceptOneOf('ALTER', 'CHANGE'))
    return undefined
  cursor.next()
  const column = simpleName(cursor)
  cursor.next()
  return { kind: 'AlterMetadata', table, change: { column, comment: stringValue(cursor) } }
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
  if (!cursor.accept('TABLE')) return undefined
  const table = qualifiedName(cursor)
  cursor.expect('IS')
  return { kind: 'AlterMetadata', table, change: { comment: cursor.accept('NULL') ? null : stringValue(cursor) } }
}
