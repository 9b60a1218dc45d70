import { notImplemented } from '../../data/errors/exceptions'
import { lazy } from '../../host/index'
import type { ExplainMode } from '../../plan/backend'
import type {
  AnalyzeTable,
  ChangeRows,
  InsertDirectory,
  InsertStatement,
  MultiInsert,
  Statement,
} from '../../plan/statement'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { acceptDatabase, ifExists, ifNotExists, options, partitionSpec } from './clauses'
import { describe, show } from './inspection'
import { atSubquery } from './lookahead'
import { alter, comment } from './parse-alterations'
import { create, drop } from './parse-definitions'
import { atString, nameList, qualifiedName, simpleName, stringValue } from './parse-names'
import { orderAndLimit } from './parse-ordering'
import { commonTableExpressions } from './parse-queries'
import { fromClause } from './parse-relations'
import { select } from './parse-select'
import { withWindowScope } from './parse-windows'
import { declare, execute } from './routines'
import { reset, set } from './set-statements'
import { keywords, type Cursor } from './token-cursor'

const scripts = lazy<typeof import('./parse-script')>(() => require('./parse-script'))

/** Reads what follows a statement's first keyword. `undefined` is for a form that flintframe does not have. */
type Rule = (cursor: Cursor) => Statement | undefined

// prettier-ignore
const RULES = new Map<string, Rule>(Object.entries({
  EXPLAIN: explain, SET: set, RESET: reset, USE: use, SHOW: show, DESCRIBE: describe, DESC: describe,
  CREATE: create, DROP: drop, ALTER: alter, INSERT: insert, TRUNCATE: truncate, REFRESH: refresh,
  MSCK: msck, REPAIR: repair, ANALYZE: analyze, CACHE: cache, UNCACHE: uncache, CLEAR: clear,
  DECLARE: declare, EXECUTE: execute, COMMENT: comment,
  UPDATE: changeRows('UPDATE'), DELETE: changeRows('DELETE', 'FROM'), MERGE: changeRows('MERGE', 'INTO'),
}))

/** The words that open Spark's other statements. */
const OTHER_STATEMENTS = keywords(`REPLACE LOAD ADD LIST CALL
  GRANT REVOKE START COMMIT ROLLBACK EXPORT IMPORT LOCK UNLOCK`)
/** The words that tell Spark's other forms of CREATE, DROP, ALTER, SHOW and ANALYZE from a typing error. */
const OTHER_OBJECTS = keywords(`TABLE TABLES DATABASE SCHEMA NAMESPACE FUNCTION PROCEDURE PROCEDURES VARIABLE VAR INDEX
  INDEXES ROLE ROLES MATERIALIZED STREAMING FLOW COLLATIONS MACRO GRANT LOCKS CACHED`)

export function statement(cursor: Cursor): Statement {
  const first = cursor.peek()
  if (first.key === 'BEGIN') return { kind: 'Script', block: new (scripts().ScriptParser)(cursor, statement).script() }
  if (OTHER_STATEMENTS.has(first.key)) throw notImplemented(`The ${first.key} statement`)
  const rule = RULES.get(first.key)
  if (!rule) return queryOrInsert(cursor)
  cursor.next()
  const result = rule(cursor)
  if (result) return result
  if (!OTHER_OBJECTS.has(cursor.key())) throw cursor.unexpected(`what to ${first.key}`)
  cursor.next()
  throw notImplemented(`The statement ${cursor.textFrom(first).toUpperCase()}`)
}

function queryOrInsert(cursor: Cursor): Statement {
  const wrap = commonTableExpressions(cursor)
  if (atMultiInsert(cursor)) return multiInsert(cursor, wrap)
  if (!cursor.accept('INSERT')) return { kind: 'Query', plan: wrap(cursor.query()) }
  const result = insert(cursor)
  return { ...result, query: wrap(result.query) }
}

function atMultiInsert(cursor: Cursor): boolean {
  if (!cursor.at('FROM')) return false
  let ahead = 1
  while (!['INSERT', 'SELECT', ';'].includes(cursor.key(ahead)) && cursor.peek(ahead).kind !== 'end')
    ahead = cursor.key(ahead) === '(' ? cursor.afterParentheses(ahead) : ahead + 1
  return cursor.key(ahead) === 'INSERT' && ['INTO', 'OVERWRITE'].includes(cursor.key(ahead + 1))
}

function multiInsert(cursor: Cursor, wrap: (query: UnresolvedPlan) => UnresolvedPlan): MultiInsert {
  cursor.expect('FROM')
  const source = fromClause(cursor)
  const body = (): UnresolvedPlan => wrap(withWindowScope(cursor, () => orderAndLimit(cursor, select(cursor, source))))
  const inserts = []
  while (cursor.accept('INSERT')) inserts.push(insert(cursor, body))
  return { kind: 'MultiInsert', inserts }
}

function explain(cursor: Cursor): Statement {
  if (cursor.at('LOGICAL'))
    throw cursor.error('INVALID_STATEMENT_OR_CLAUSE', 'There is no EXPLAIN LOGICAL. Use EXTENDED')
  const mode = cursor.acceptOneOf('EXTENDED', 'FORMATTED', 'COST', 'CODEGEN')?.toLowerCase() as ExplainMode | undefined
  return { kind: 'Explain', mode: mode ?? 'simple', statement: cursor.nested(statement) }
}

function use(cursor: Cursor): Statement {
  if (cursor.peek(1).kind === 'word' || cursor.peek(1).kind === 'quoted') acceptDatabase(cursor)
  return { kind: 'Use', database: qualifiedName(cursor) }
}

function insertDirectory(cursor: Cursor, query: () => UnresolvedPlan): InsertDirectory {
  if (cursor.at('LOCAL')) throw notImplemented('INSERT OVERWRITE LOCAL DIRECTORY', 'Leave LOCAL out.')
  cursor.expect('DIRECTORY')
  const written = atString(cursor) ? stringValue(cursor) : undefined
  if (!cursor.accept('USING'))
    throw notImplemented("INSERT OVERWRITE DIRECTORY in Hive's format", 'Add USING and a format.')
  const format = qualifiedName(cursor).join('.')
  const { path: option, ...others } = cursor.accept('OPTIONS') ? options(cursor) : { path: undefined }
  const path = written ?? option
  if (path === undefined || (written !== undefined && option !== undefined))
    throw cursor.error('_LEGACY_ERROR_TEMP_0049', 'Give the directory once: as a string, or as the option path')
  return { kind: 'InsertDirectory', path, format, options: others, query: query() }
}

function insert(cursor: Cursor, query = () => cursor.query()): InsertStatement | InsertDirectory {
  const overwrite = cursor.expectOneOf('INTO', 'OVERWRITE') === 'OVERWRITE'
  if (
    overwrite &&
    (cursor.at('LOCAL', 'DIRECTORY') || (cursor.at('DIRECTORY') && (atString(cursor, 1) || cursor.key(1) === 'USING')))
  ) {
    return insertDirectory(cursor, query)
  }
  cursor.accept('TABLE')
  const table = qualifiedName(cursor)
  if (cursor.at('WITH', '(') || cursor.at('REPLACE')) throw notImplemented(`INSERT … ${cursor.key()}`)
  const partition = partitionSpec(cursor)
  const ifPartitionNotExists = ifNotExists(cursor)
  const byName = cursor.accept('BY', 'NAME')
  const columns = !byName && cursor.at('(') && !atSubquery(cursor) ? nameList(cursor) : undefined
  return { kind: 'Insert', table, overwrite, partition, ifPartitionNotExists, byName, columns, query: query() }
}

function changeRows(verb: ChangeRows['verb'], ...before: string[]): Rule {
  return (cursor) => {
    cursor.accept('WITH', 'SCHEMA', 'EVOLUTION')
    cursor.expect(...before)
    const table = qualifiedName(cursor)
    while (!cursor.atEnd()) cursor.next()
    return { kind: 'ChangeRows', verb, table }
  }
}

function tableName(cursor: Cursor): string[] {
  cursor.expect('TABLE')
  return qualifiedName(cursor)
}

function truncate(cursor: Cursor): Statement {
  return { kind: 'TruncateTable', table: tableName(cursor), partition: partitionSpec(cursor) }
}

function refresh(cursor: Cursor): Statement | undefined {
  if (atString(cursor)) return { kind: 'RefreshPath', path: stringValue(cursor) }
  return cursor.at('TABLE') ? { kind: 'RefreshTable', table: tableName(cursor) } : undefined
}

function msck(cursor: Cursor): Statement {
  cursor.expect('REPAIR')
  return repair(cursor)
}

function repair(cursor: Cursor): Statement {
  const table = tableName(cursor)
  const action = cursor.acceptOneOf('ADD', 'DROP', 'SYNC')
  if (action) cursor.expect('PARTITIONS')
  return { kind: 'RepairTable', table, add: action !== 'DROP', drop: action === 'DROP' || action === 'SYNC' }
}

function analyze(cursor: Cursor): AnalyzeTable | undefined {
  if (!cursor.at('TABLE')) return undefined
  const head = { kind: 'AnalyzeTable', table: tableName(cursor), partition: partitionSpec(cursor) } as const
  cursor.expect('COMPUTE', 'STATISTICS')
  if (cursor.accept('FOR', 'ALL', 'COLUMNS')) return { ...head, noScan: false, columns: 'all' }
  if (cursor.accept('FOR', 'COLUMNS')) return { ...head, noScan: false, columns: cursor.list(simpleName) }
  return { ...head, noScan: cursor.accept('NOSCAN') }
}

function cache(cursor: Cursor): Statement {
  const head = { kind: 'CacheTable', lazy: cursor.accept('LAZY'), table: tableName(cursor) } as const
  const given = cursor.accept('OPTIONS') ? options(cursor) : {}
  return { ...head, options: given, query: cursor.accept('AS') || !cursor.atEnd() ? cursor.query() : undefined }
}

function uncache(cursor: Cursor): Statement {
  cursor.expect('TABLE')
  return { kind: 'UncacheTable', ifExists: ifExists(cursor), table: qualifiedName(cursor) }
}

function clear(cursor: Cursor): Statement {
  cursor.expect('CACHE')
  return { kind: 'ClearCache' }
}
