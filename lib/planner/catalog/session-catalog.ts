import { readSetting, type Settings } from '../../conf/setting'
import { CASE_SENSITIVE } from '../../conf/settings/sql-settings'
import { AnalysisException } from '../../data/errors/exceptions'
import { quoteIdentifier } from '../../data/types/data-types'
import { lazy } from '../../host/index'
import type { LogicalPlan } from '../../plan/logical'
import { quoteName } from '../../plan/names'
import type { SqlFunction } from '../../plan/statement'
import type { UserFunction } from '../../plan/unresolved-expression'
import type { JobRunner } from '../../scheduler/job'
import type { Variable } from '../analyzer/analysis-context'
import { tableNotFound } from '../analyzer/analysis-errors'
import type { Analyzed, AnalyzerEnvironment } from '../analyzer/analyzer'
import { analyzeSource } from '../analyzer/relations/leaves'
import { qualify } from '../analyzer/relations/select'
import type { ScopeColumn } from '../analyzer/scope'
import { parser } from '../lazy-parser'
import { PathSources } from './path-sources'
import { SqlView } from './stored-views'
import {
  CATALOG_NAME,
  DEFAULT_DATABASE,
  GLOBAL_TEMP,
  fullName,
  type Definition,
  type TableId,
  type ViewDefinition,
} from '../../tables/table-definitions'
import type { TableSources } from './table-sources'
import type { Warehouse } from '../../tables/warehouse/warehouse'

const warehouses = lazy<typeof import('../../tables/warehouse/open-warehouse')>(() =>
  require('../../tables/warehouse/open-warehouse'),
)
const tableSources = lazy<typeof import('./table-sources')>(() => require('./table-sources'))

/** A DataFrame's view is fixed when it is made. One written in SQL follows what it names. */
export type TempView = Analyzed | SqlView

export type CatalogEntry =
  | { readonly kind: 'temporary'; readonly name: readonly string[]; readonly view: TempView }
  | { readonly kind: 'stored'; readonly name: readonly string[]; readonly id: TableId; readonly definition: Definition }

/** What the sessions on one scheduler have in common. */
interface Shared {
  readonly globalViews: Map<string, TempView>
  readonly paths: PathSources
  /** Loaded by the first use of a table, so that other queries never pay for it. */
  stored?: { readonly warehouse: Warehouse; readonly sources: TableSources }
  readonly storedViews: Map<string, { readonly definition: string; readonly view: SqlView }>
}

const sharedByRunner = new WeakMap<JobRunner, Shared>()

export function databaseNotFound(name: string): AnalysisException {
  const schemaName = quoteName([CATALOG_NAME, name])
  const message = `There is no database ${quoteIdentifier(name)}. SHOW DATABASES lists those that exist.`
  return new AnalysisException('SCHEMA_NOT_FOUND', message, { parameters: { schemaName } })
}

/** One session's names: its temporary views and functions, its current database, and the warehouse behind them. */
export class SessionCatalog {
  currentDatabase = DEFAULT_DATABASE
  readonly functions = new Map<string, UserFunction | SqlFunction>()
  readonly variables = new Map<string, Variable>()
  readonly environment: AnalyzerEnvironment
  readonly #views = new Map<string, TempView>()
  readonly #identities = new Map<string, number>()
  readonly #shared: Shared
  readonly #runner: JobRunner

  constructor(runner: JobRunner, host: Omit<AnalyzerEnvironment, 'lookupTable' | 'lookupFunction' | 'lookupVariable'>) {
    if (!sharedByRunner.has(runner))
      sharedByRunner.set(runner, { globalViews: new Map(), paths: new PathSources(runner), storedViews: new Map() })
    this.#shared = sharedByRunner.get(runner)!
    this.#runner = runner
    this.environment = {
      ...host,
      // `current_database()` reads it from there.
      settings: () => ({ ...host.settings(), 'flintframe.query.currentDatabase': this.currentDatabase }),
      lookupTable: (parts) => this.lookup(parts),
      lookupVariable: (name) => this.variables.get(name.toLowerCase()),
      lookupFunction: (name) => this.functions.get(name.toLowerCase()),
    }
  }

  get settings(): Settings {
    return this.environment.settings()
  }

  get paths(): PathSources {
    return this.#shared.paths
  }

  get warehouse(): Warehouse {
    return this.#stored().warehouse
  }

  get sources(): TableSources {
    return this.#stored().sources
  }

  #stored(): NonNullable<Shared['stored']> {
    if (this.#shared.stored) return this.#shared.stored
    const warehouse = warehouses().openWarehouse(() => this.settings)
    const { TableSources } = tableSources()
    return (this.#shared.stored = { warehouse, sources: new TableSources(warehouse, this.#runner) })
  }

  /** A plan that was analyzed earlier, reading its tables as they are now. */
  refreshed(plan: LogicalPlan): LogicalPlan {
    return this.paths.refreshed(this.#shared.stored?.sources.refreshed(plan, this.settings) ?? plan)
  }

  /** The database that `db` or `spark_catalog.db` names, whether or not it exists. */
  databaseName(parts: readonly string[]): string {
    const names = parts[0]?.toLowerCase() === CATALOG_NAME ? parts.slice(1) : parts
    if (names.length <= 1) return names[0]?.toLowerCase() ?? DEFAULT_DATABASE
    const message = `${quoteName(parts)} is not a database: the only catalog is ${CATALOG_NAME}, and databases do not nest.`
    throw new AnalysisException('REQUIRES_SINGLE_PART_NAMESPACE', message)
  }

  /** The current database by default. */
  requireDatabase(parts: readonly string[] = [this.currentDatabase]): string {
    const name = this.databaseName(parts)
    if (name !== DEFAULT_DATABASE && !this.warehouse.database(name)) throw databaseNotFound(name)
    return name
  }

  tableId(parts: readonly string[], database = this.currentDatabase): TableId {
    return {
      database: parts.length > 1 ? this.databaseName(parts.slice(0, -1)) : database,
      name: parts.at(-1)!.toLowerCase(),
    }
  }

  tempViewNames(global: boolean): string[] {
    return [...(global ? this.#shared.globalViews : this.#views).keys()].sort()
  }

  /** The map that would hold a temporary view of this name, and its key there. */
  #slotOf(parts: readonly string[]): [Map<string, TempView>, string] | undefined {
    const key = readSetting(this.settings, CASE_SENSITIVE) ? parts.at(-1)! : parts.at(-1)!.toLowerCase()
    if (parts.length === 1) return [this.#views, key]
    return parts.length === 2 && parts[0].toLowerCase() === GLOBAL_TEMP ? [this.#shared.globalViews, key] : undefined
  }

  /** `parts` is `[name]` or `['global_temp', name]`. */
  setTempView(parts: readonly string[], view: TempView, replace: boolean): void {
    const [views, key] = this.#slotOf(parts)!
    if (views.has(key) && !replace) {
      const relationName = quoteIdentifier(parts.at(-1)!)
      const message = `The temporary view ${relationName} already exists. Replace it, or drop it first.`
      throw new AnalysisException('TEMP_TABLE_OR_VIEW_ALREADY_EXISTS', message, {
        parameters: { relationName },
      })
    }
    views.set(key, view)
  }

  dropTempView(parts: readonly string[]): void {
    const [views, key] = this.#slotOf(parts)!
    views.delete(key)
  }

  /** A temporary view hides a table of its name. */
  find(parts: readonly string[], database = this.currentDatabase): CatalogEntry | undefined {
    return this.findTemporary(parts) ?? this.findStored(parts, database)
  }

  findTemporary(parts: readonly string[]): Extract<CatalogEntry, { kind: 'temporary' }> | undefined {
    const [views, key] = this.#slotOf(parts) ?? []
    const view = views?.get(key!)
    return view && { kind: 'temporary', name: parts.length > 1 ? [GLOBAL_TEMP, key!] : [key!], view }
  }

  findStored(
    parts: readonly string[],
    database = this.currentDatabase,
  ): Extract<CatalogEntry, { kind: 'stored' }> | undefined {
    const id = this.tableId(parts, database)
    const definition = this.warehouse.find(id)
    return definition && { kind: 'stored', name: fullName(id), id, definition }
  }

  require(parts: readonly string[]): CatalogEntry {
    const entry = this.find(parts)
    if (!entry) throw tableNotFound(parts)
    return entry
  }

  lookup(parts: readonly string[]): Analyzed | undefined {
    const entry = this.find(parts)
    return entry && this.read(entry)
  }

  /** `visit` is told of every table and view that is read on the way. */
  read(entry: CatalogEntry, visit?: (entry: CatalogEntry) => void): Analyzed {
    visit?.(entry)
    const through = (view: SqlView, find: (parts: readonly string[]) => CatalogEntry | undefined): Analyzed =>
      view.resolve(this.environment, (parts) => {
        const inner = find(parts)
        return inner && this.read(inner, visit)
      })
    if (entry.kind === 'temporary') {
      const { view } = entry
      return view instanceof SqlView
        ? through(view, (parts) => this.find(parts, view.database))
        : qualify(view, entry.name)
    }
    const { id, definition, name } = entry
    if (definition.kind === 'table') {
      const source = this.warehouse.readAs(id, definition, () => this.sources.resolve(id, definition, this.settings))
      if (!source) return this.read(this.require(name), visit)
      const table = analyzeSource(source, name)
      return { ...table, columns: table.columns.map((column) => this.#withTableIdentity(column, definition)) }
    }
    return through(this.#storedView(name, definition), (parts) => this.findStored(parts, definition.database))
  }

  /** As in Spark, `spark.table('t').col('a')` is the same column whichever call gave the frame. */
  #withTableIdentity(column: ScopeColumn, { created }: Definition): ScopeColumn {
    const key = JSON.stringify([column.qualifier, column.attribute.name, created])
    if (!this.#identities.has(key)) this.#identities.set(key, column.identity)
    return { ...column, identity: this.#identities.get(key)! }
  }

  #storedView(name: readonly string[], definition: ViewDefinition): SqlView {
    const [key, text] = [name.join('.'), JSON.stringify(definition)]
    const known = this.#shared.storedViews.get(key)
    if (known?.definition === text) return known.view
    const statement = parser().parseStatement(definition.text, this.settings)
    if (statement.kind !== 'Query')
      throw new AnalysisException('INVALID_VIEW_TEXT', `The text of the view ${key} is not a query.`)
    const columns = { fields: definition.schema.fields, queryColumns: definition.queryColumns }
    const view = new SqlView(name, definition.database, statement.plan, columns)
    this.#shared.storedViews.set(key, { definition: text, view })
    return view
  }
}
