import { readSetting } from '../../conf/setting'
import { PATH_ENABLED } from '../../conf/settings/catalog-settings'
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { lazy } from '../../host/index'
import type { WriteCommand } from '../../plan/command'
import type { ExplainStatement, MultiInsert, QualifiedName, QueryStatement, Statement } from '../../plan/statement'
import type { LocalData, UnresolvedPlan } from '../../plan/unresolved-plan'
import { tableNotFound } from '../analyzer/analysis-errors'
import { parseMultipartName } from '../parser/sql-parser'
import { runAlterMetadata, runAlterPartitions } from './alter-statements'
import { runAnalyzeTable } from './analyze-table'
import { runCacheTable, runUncacheTable } from './caching'
import { runAddColumns, runAlterColumn } from './column-statements'
import { runCreateTable, runCreateTableLike, saveAsTable } from './create-table'
import { runAlterDatabase, runCreateDatabase, runDropDatabase, runSetPath, runUse } from './database-statements'
import { describeDatabase, describeQuery, describeTable } from './describe'
import { describeFunction } from './describe-function'
import { runCreateFunction, runDropFunction } from './function-statements'
import { insertInto, runInsert, runInsertDirectory } from './insert'
import { locked, namesChangedBy, newName, storedName } from './locking'
import { runReset, runSet } from './set-statements'
import { runShow } from './show-statements'
import { requireTable, result, type Session } from './statement-session'
import { refuseRowChange, runDropTable, runMaintenance, runRename, runTruncate } from './table-statements'
import { runDeclare, runDropVariable, runExecuteImmediate, runSetVariables } from './variable-statements'
import { runCreateView, runDropView } from './view-statements'

export { runWriteTo } from './write-to'

const scripts = lazy<typeof import('../scripting/run-script')>(() => require('../scripting/run-script'))

type Command = Exclude<Statement, QueryStatement>
type Runner<S> = (session: Session, statement: S) => UnresolvedPlan | void

const RUNNERS: { readonly [Kind in Command['kind']]: Runner<Command & { kind: Kind }> } = {
  Explain: runExplain,
  Set: runSet,
  Reset: runReset,
  Script: (session, statement) => scripts().runScript(session, statement),
  ChangeRows: refuseRowChange,
  SetPath: runSetPath,
  Use: runUse,
  DescribeTable: describeTable,
  DescribeQuery: describeQuery,
  DescribeFunction: describeFunction,
  DescribeDatabase: describeDatabase,
  ShowTables: runShow,
  ShowTableDetails: runShow,
  ShowViews: runShow,
  ShowDatabases: runShow,
  ShowCatalogs: runShow,
  ShowFunctions: runShow,
  ShowColumns: runShow,
  ShowPartitions: runShow,
  ShowCreateTable: runShow,
  ShowTableProperties: runShow,
  ShowCurrentDatabase: runShow,
  CreateDatabase: runCreateDatabase,
  DropDatabase: runDropDatabase,
  CreateView: runCreateView,
  DropView: runDropView,
  CreateTable: runCreateTable,
  Insert: runInsert,
  MultiInsert: runMultiInsert,
  DropTable: runDropTable,
  TruncateTable: runTruncate,
  RenameTable: runRename,
  RenameView: runRename,
  AddColumns: runAddColumns,
  AlterColumn: runAlterColumn,
  AlterDatabase: runAlterDatabase,
  AnalyzeTable: runAnalyzeTable,
  CacheTable: runCacheTable,
  UncacheTable: runUncacheTable,
  ClearCache: ({ cache }) => cache.clear(),
  RefreshTable: runMaintenance,
  RefreshPath: runMaintenance,
  RepairTable: runMaintenance,
  CreateTableLike: runCreateTableLike,
  AlterMetadata: runAlterMetadata,
  AddPartitions: runAlterPartitions,
  DropPartitions: runAlterPartitions,
  InsertDirectory: runInsertDirectory,
  DeclareVariables: runDeclare,
  SetVariables: runSetVariables,
  DropVariable: runDropVariable,
  ExecuteImmediate: runExecuteImmediate,
  CreateFunction: runCreateFunction,
  DropFunction: runDropFunction,
}

/** The table of an INSERT is found as a query's is. */
function onPath({ catalog }: Session, parts: QualifiedName): QualifiedName {
  if (parts.length > 1 || !readSetting(catalog.settings, PATH_ENABLED)) return parts
  const entry = catalog.findOnPath(parts)
  if (!entry) throw tableNotFound(parts)
  return entry.name
}

/** Runs a statement that is not a query, and gives its rows: most have none. */
export function runStatement(session: Session, written: Command): UnresolvedPlan {
  const statement = written.kind === 'Insert' ? { ...written, table: onPath(session, written.table) } : written
  const run = RUNNERS[statement.kind] as Runner<Command>
  return locked(session, namesChangedBy(session.catalog, statement), () => run(session, statement)) ?? result([], [])
}

/** Nothing is written unless every table exists and every query resolves. Each insert then commits by itself. */
function runMultiInsert(session: Session, { inserts }: MultiInsert): void {
  for (const insert of inserts) {
    if (insert.kind === 'Insert') requireTable(session, onPath(session, insert.table), 'INSERT')
    session.context.analyze(insert.query)
  }
  for (const insert of inserts) runStatement(session, insert)
}

export function writeTable(
  session: Session,
  command: WriteCommand,
  { table, method }: Extract<WriteCommand['target'], { table: string }>,
): void {
  const written = parseMultipartName(table)
  const parts = method === 'insertInto' ? onPath(session, written) : written
  const [namesOf, write] = method === 'saveAsTable' ? [newName, saveAsTable] : [storedName, insertInto]
  locked(session, namesOf(session.catalog, parts), () => write(session, command, parts))
}

/** Nothing runs. As in Spark, a query that does not resolve gives its error as the rows. */
function runExplain(session: Session, { statement, mode }: ExplainStatement): LocalData {
  const hasPlan = statement.kind === 'Query' || statement.kind === 'CreateView'
  const query = hasPlan ? statement.plan : 'query' in statement ? statement.query : undefined
  if (!query) throw notImplemented('EXPLAIN of a statement that runs no query')
  const heading = statement.kind === 'Query' ? '' : `== Command ==\nExecute ${statement.kind}\n\n`
  try {
    return result(['plan?'], [[heading + session.explain(query, session.context.analyze(query).plan, mode)]])
  } catch (error) {
    if (!(error instanceof AnalysisException)) throw error
    return result(['plan?'], [['Error occurred during query planning: '], [error.message]])
  }
}
