/** Answers `spark.catalog` from the session's catalog. What SQL can do too is done by the same statement. */
import { readSetting } from '../../conf/setting'
import { DEFAULT_SOURCE } from '../../conf/settings/file-settings'
import { AnalysisException, SparkException } from '../../data/errors/exceptions'
import { warnOnce } from '../../data/errors/warnings'
import { simpleString } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { rowsOf } from '../../data/vectors/vector'
import type { CatalogArguments, CatalogRequest } from '../../plan/catalog-request'
import type { LogicalPlan } from '../../plan/logical'
import type { LocalData } from '../../plan/unresolved-plan'
import { withScheme } from '../../storage/paths'
import { CATALOG_NAME, GLOBAL_TEMP, clusteringOf } from '../../tables/table-definitions'
import { UnreadableRecord } from '../../tables/warehouse/catalog-files'
import type { CatalogEntry } from '../catalog/session-catalog'
import { SqlRoutine } from '../catalog/sql-routine'
import { parseMultipartName } from '../parser/sql-parser'
import { commentOf, fieldsOf } from './declared-columns'
import { functionFacts } from './describe-function'
import { runStatement } from './run-statement'
import type { Session } from './statement-session'

type Rows = readonly (readonly Value[])[]
type Answers = { readonly [Kind in keyof CatalogArguments]: (session: Session, args: CatalogArguments[Kind]) => Rows }

const partsOf = (name: string): string[] => parseMultipartName(name)
const databaseOf = (dbName?: string): string[] | undefined => (dbName === undefined ? undefined : partsOf(dbName))
const nameIn = (name: string, dbName?: string): string[] => (dbName === undefined ? partsOf(name) : [dbName, name])

function run(session: Session, statement: Parameters<typeof runStatement>[1]): string[][] {
  return rowsOf((runStatement(session, statement) as LocalData).batch) as string[][]
}

const ANSWERS: Answers = {
  currentCatalog: () => [[CATALOG_NAME]],
  setCurrentCatalog(_, { catalogName }) {
    if (catalogName.toLowerCase() === CATALOG_NAME) return []
    throw new SparkException('CATALOG_NOT_FOUND', `There is no catalog named ${catalogName}.`)
  },
  listCatalogs: (session, { pattern }) => run(session, { kind: 'ShowCatalogs', pattern }).map(([name]) => [name, null]),

  currentDatabase: ({ catalog }) => [[catalog.currentDatabase]],
  setCurrentDatabase: (session, { dbName }) => run(session, { kind: 'Use', database: partsOf(dbName) }),
  listDatabases: (session, { pattern }) =>
    run(session, { kind: 'ShowDatabases', pattern }).map(([name]) =>
      unlessUnreadable(() => databaseRow(session, [name]), [name, CATALOG_NAME, null, '']),
    ),
  getDatabase: (session, { dbName }) => [databaseRow(session, partsOf(dbName))],
  databaseExists: ({ catalog }, { dbName }) => exists(() => catalog.requireDatabase(partsOf(dbName))),
  createDatabase: (session, { dbName, ifNotExists, properties }) =>
    run(session, { kind: 'CreateDatabase', database: partsOf(dbName), ifNotExists, properties }),
  dropDatabase: (session, { dbName, ifExists, cascade }) =>
    run(session, { kind: 'DropDatabase', database: partsOf(dbName), ifExists, cascade }),

  listTables: (session, listing) => relationRows(session, 'ShowTables', listing),
  listViews: (session, listing) => relationRows(session, 'ShowViews', listing),
  getTable: ({ catalog }, { tableName }) => [tableRow(catalog.require(partsOf(tableName)), partsOf(tableName))],
  tableExists: ({ catalog }, { tableName, dbName }) => [[catalog.find(nameIn(tableName, dbName)) !== undefined]],
  listColumns: (session, { tableName, dbName }) => columnRows(session, nameIn(tableName, dbName)),
  listPartitions: (session, { tableName }) => run(session, { kind: 'ShowPartitions', table: partsOf(tableName) }),
  getTableProperties: (session, { tableName }) =>
    run(session, { kind: 'ShowTableProperties', table: partsOf(tableName) }),
  getCreateTableString: (session, { tableName, asSerde }) =>
    run(session, { kind: 'ShowCreateTable', table: partsOf(tableName), asSerde }),
  createTable: (session, { tableName, source, schema, description, options }) =>
    run(session, {
      kind: 'CreateTable',
      table: partsOf(tableName),
      ifNotExists: false,
      external: false,
      columns: schema?.fields,
      format: source ?? readSetting(session.catalog.settings, DEFAULT_SOURCE),
      options: Object.fromEntries(Object.entries(options).map(([key, value]) => [key.toLowerCase(), value])),
      partitionBy: [],
      sortBy: [],
      comment: description,
      properties: {},
    }),
  dropTable: (session, { tableName, ifExists }) =>
    run(session, { kind: 'DropTable', name: partsOf(tableName), ifExists }),
  dropView: (session, { viewName, ifExists }) => run(session, { kind: 'DropView', name: partsOf(viewName), ifExists }),
  dropTempView: (session, { viewName }) => dropTemporary(session, [viewName]),
  dropGlobalTempView: (session, { viewName }) => dropTemporary(session, [GLOBAL_TEMP, viewName]),
  truncateTable: (session, { tableName }) => run(session, { kind: 'TruncateTable', table: partsOf(tableName) }),
  analyzeTable: (session, { tableName, noScan }) =>
    run(session, { kind: 'AnalyzeTable', table: partsOf(tableName), noScan }),

  listFunctions: (session, { dbName, pattern }) =>
    run(session, { kind: 'ShowFunctions', scope: 'all', database: databaseOf(dbName), pattern }).map(([name]) =>
      functionRow(session, name.startsWith(`${CATALOG_NAME}.`) ? name.split('.') : [name]),
    ),
  getFunction: (session, { functionName }) => [functionRow(session, partsOf(functionName))],
  functionExists: ({ catalog }, { functionName, dbName }) =>
    exists(() => catalog.findFunction(nameIn(functionName, dbName), catalog.usualOrigin)),

  isCached: (session, { tableName }) => [[session.cache.find(planOf(session, tableName)) !== undefined]],
  cacheTable(session, { tableName, storageLevel }) {
    session.cache.add(planOf(session, tableName), storageLevel, session.store.snapshot)
    return []
  },
  uncacheTable: (session, { tableName }) =>
    run(session, { kind: 'UncacheTable', table: partsOf(tableName), ifExists: false }),
  clearCache: (session) => run(session, { kind: 'ClearCache' }),
  refreshTable: (session, { tableName }) => run(session, { kind: 'RefreshTable', table: partsOf(tableName) }),
  recoverPartitions: (session, { tableName }) =>
    run(session, { kind: 'RepairTable', table: partsOf(tableName), add: true, drop: false }),
  refreshByPath: (session, { path }) => run(session, { kind: 'RefreshPath', path }),
}

export function answerCatalog(session: Session, request: CatalogRequest): Rows {
  return (ANSWERS[request.kind] as (session: Session, args: CatalogRequest) => Rows)(session, request)
}

const NO_SUCH_DATABASE = ['SCHEMA_NOT_FOUND', 'REQUIRES_SINGLE_PART_NAMESPACE']

function exists(find: () => unknown): Rows {
  try {
    return [[find() !== undefined]]
  } catch (error) {
    if (error instanceof AnalysisException && NO_SUCH_DATABASE.includes(error.condition)) return [[false]]
    throw error
  }
}

/** One bad record must not break a listing. */
function unlessUnreadable<T>(describe: () => T, bare: T): T {
  try {
    return describe()
  } catch (error) {
    if (!(error instanceof UnreadableRecord)) throw error
    warnOnce(error.message)
    return bare
  }
}

function databaseRow({ catalog }: Session, parts: readonly string[]): Value[] {
  const name = catalog.requireDatabase(parts)
  const { comment = '' } = catalog.warehouse.database(name)!
  return [name, CATALOG_NAME, comment, withScheme(catalog.warehouse.databaseLocation(name))]
}

function relationRows(
  session: Session,
  kind: 'ShowTables' | 'ShowViews',
  listing: CatalogArguments['listTables'],
): Rows {
  const { catalog } = session
  const listed = run(session, { kind, database: databaseOf(listing.dbName), pattern: listing.pattern })
  return listed.flatMap(([namespace, name]) => {
    const parts = namespace === '' ? [name] : [namespace, name]
    const describe = (): Rows => {
      // Another process may have dropped it since.
      const entry = catalog.find(parts)
      return entry ? [tableRow(entry, parts)] : []
    }
    return unlessUnreadable(describe, [[name, CATALOG_NAME, [namespace], null, 'UNKNOWN', false]])
  })
}

/** As in Spark, it has the name that it was asked for by. */
function tableRow(entry: CatalogEntry, parts: readonly string[]): Value[] {
  if (entry.kind === 'temporary') return [parts.at(-1)!, null, parts.slice(0, -1), null, 'TEMPORARY', true]
  const { id, definition } = entry
  const type = definition.kind === 'view' ? 'VIEW' : definition.managed ? 'MANAGED' : 'EXTERNAL'
  return [parts.at(-1)!, CATALOG_NAME, [parts.at(-2) ?? id.database], definition.comment ?? null, type, false]
}

function columnRows(session: Session, parts: readonly string[]): Rows {
  const entry = session.catalog.require(parts)
  const table = entry.kind === 'stored' && entry.definition.kind === 'table' ? entry.definition : undefined
  const roles = [table?.partitionColumns, table?.bucketSpec?.columns, table && clusteringOf(table)]
  const declared = fieldsOf(session, entry)
  return session.catalog
    .read(entry)
    .plan.output.map(({ name, type, nullable }, i) => [
      name,
      commentOf(declared[i]),
      simpleString(type),
      nullable,
      ...roles.map((names) => names?.includes(name) ?? false),
    ])
}

/** DROP VIEW alone would fall through to a stored view of the name. */
function dropTemporary(session: Session, name: readonly string[]): Rows {
  const found = session.catalog.findTemporary(name) !== undefined
  if (found) run(session, { kind: 'DropView', name, ifExists: false })
  return [[found]]
}

function functionRow({ catalog }: Session, parts: readonly string[]): Value[] {
  const facts = functionFacts(catalog, parts)
  if (!(facts instanceof SqlRoutine)) return [parts.at(-1)!, null, null, facts.usage, facts.className, true]
  const [name, database] = facts.name.toReversed()
  const place = database === undefined ? [null, null] : [CATALOG_NAME, [database]]
  return [name, ...place, facts.definition.comment ?? null, 'sqlFunction.', database === undefined]
}

function planOf({ catalog }: Session, tableName: string): LogicalPlan {
  return catalog.refreshed(catalog.read(catalog.require(partsOf(tableName))).plan)
}
