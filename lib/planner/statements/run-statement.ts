import { AnalysisException } from '../../data/errors/exceptions'
import type { WriteCommand } from '../../plan/command'
import type { ExplainStatement, QueryStatement, Statement } from '../../plan/statement'
import type { LocalData, UnresolvedPlan } from '../../plan/unresolved-plan'
import { parseMultipartName } from '../parser/sql-parser'
import { runAlterMetadata, runAlterPartitions } from './alter-statements'
import { runCacheTable, runUncacheTable } from './caching'
import { runCreateTable, runCreateTableLike, saveAsTable } from './create-table'
import { runCreateDatabase, runDropDatabase, runUse } from './database-statements'
import { describeDatabase, describeFunction, describeQuery, describeTable } from './describe'
import { runCreateFunction, runDropFunction } from './function-statements'
import { insertInto, runInsert, runInsertDirectory } from './insert'
import { locked, namesChangedBy, newName, storedName } from './locking'
import { runReset, runSet } from './set-statements'
import { runShow } from './show-statements'
import { result, type Session } from './statement-session'
import {
  runAddColumns,
  runAnalyzeTable,
  runDropTable,
  runMaintenance,
  runRename,
  runTruncate,
} from './table-statements'
import { runDeclare, runDropVariable, runExecuteImmediate, runSetVariables } from './variable-statements'
import { runCreateView, runDropView } from './view-statements'

export { runWriteTo } from './write-to'

type Command = Exclude<Statement, QueryStatement>
type Runner<S> = (session: Session, statement: S) => UnresolvedPlan | void

const RUNNERS: { readonly [Kind in Command['kind']]: Runner<Command & { kind: Kind }> } = {
  Explain: runExplain,
  Set: runSet,
  Reset: runReset,
  Use: runUse,
  DescribeTable: describeTable,
  DescribeQuery: describeQuery,
  DescribeFunction: describeFunction,
  DescribeDatabase: describeDatabase,
  ShowTables: runShow,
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
  DropTable: runDropTable,
  TruncateTable: runTruncate,
  RenameTable: runRename,
  RenameView: runRename,
  AddColumns: runAddColumns,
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

/** Runs a statement that is not a query, and gives its rows: most have none. */
export function runStatement(session: Session, statement: Command): UnresolvedPlan {
  const run = RUNNERS[statement.kind] as Runner<Command>
  return locked(session, namesChangedBy(session.catalog, statement), () => run(session, statement)) ?? result([], [])
}

export function writeTable(
  session: Session,
  command: WriteCommand,
  { table, method }: Extract<WriteCommand['target'], { table: string }>,
): void {
  const parts = parseMultipartName(table)
  const [namesOf, write] = method === 'saveAsTable' ? [newName, saveAsTable] : [storedName, insertInto]
  locked(session, namesOf(session.catalog, parts), () => write(session, command, parts))
}

/** Nothing runs. As in Spark, a query that does not resolve gives its error as the rows. */
function runExplain(session: Session, { statement, mode }: ExplainStatement): LocalData {
  const query = statement.kind === 'Query' ? statement.plan : 'query' in statement ? statement.query : undefined
  const heading = statement.kind === 'Query' ? '' : `== Command ==\nExecute ${statement.kind}\n\n`
  try {
    return result(
      ['plan?'],
      [[heading + (query ? session.explain(query, session.context.analyze(query).plan, mode) : '')]],
    )
  } catch (error) {
    if (!(error instanceof AnalysisException)) throw error
    return result(['plan?'], [['Error occurred during query planning: '], [error.message]])
  }
}
