import { readSetting, type Settings } from '../../conf/setting'
import { PATH_ENABLED, SESSION_FUNCTION_ORDER } from '../../conf/settings/catalog-settings'
import { CASE_SENSITIVE } from '../../conf/settings/sql-settings'
import { AnalysisException } from '../../data/errors/exceptions'
import { quoteIdentifier } from '../../data/types/data-types'
import { lazy } from '../../host/index'
import type { LogicalPlan } from '../../plan/logical'
import { quoteName } from '../../plan/names'
import type { QualifiedName } from '../../plan/statement'
import type { UserFunction } from '../../plan/unresolved-expression'
import type { JobRunner } from '../../scheduler/job'
import type { Variable } from '../analyzer/analysis-context'
import { tableNotFound } from '../analyzer/analysis-errors'
import type { Analyzed, AnalyzerEnvironment } from '../analyzer/analyzer'
import { isBuiltIn } from '../analyzer/expressions/function-lookup'
import { analyzeSource } from '../analyzer/relations/leaves'
import { qualify } from '../analyzer/relations/select'
import type { ScopeColumn } from '../analyzer/scope'
import { parser } from '../lazy-parser'
import { keptSettings, seesTemporary, settingsWithin } from './origins'
import { PathSources } from './path-sources'
import {
  BUILTIN_SCHEMA,
  entriesInForce,
  isSchema,
  namesSchema,
  schemasOf,
  schemaText,
  SESSION_SCHEMA,
  type PathEntry,
} from './sql-path'
import type { SqlRoutine } from './sql-routine'
import { SqlView } from './stored-views'
import {
  CATALOG_NAME,
  DEFAULT_DATABASE,
  GLOBAL_TEMP,
  fullName,
  type Definition,
  type Origin,
  type TableId,
  type ViewDefinition,
} from '../../tables/table-definitions'
import type { TableSources } from './table-sources'
import type { Warehouse } from '../../tables/warehouse/warehouse'

const warehouses = lazy<typeof import('../../tables/warehouse/open-warehouse')>(() =>
  require('../../tables/warehouse/open-warehouse'),
)
const routines = lazy<typeof import('./sql-routine')>(() => require('./sql-routine'))
const tableSources = lazy<typeof import('./table-sources')>(() => require('./table-sources'))

/** A DataFrame's view is fixed when it is made. One written in SQL follows what it names. */
export type TempView = Analyzed | SqlView

export type CatalogEntry =
  | { readonly kind: 'temporary'; readonly name: readonly string[]; readonly view: TempView; readonly created: number }
  | { readonly kind: 'stored'; readonly name: readonly string[]; readonly id: TableId; readonly definition: Definition }

/** The variables of a script's block, or the row of its FOR loop. */
export interface LocalScope {
  readonly label?: string
  readonly variables: Map<string, Variable>
}

/** What the catalogs of one process's sessions have in common. */
export class SharedCatalog {
  readonly globalViews = new Map<string, TempView>()
  readonly creationTimes = new WeakMap<TempView, number>()
  readonly paths: PathSources
  /** Loaded by the first use of a table, so that other queries never pay for it. */
  stored?: { readonly warehouse: Warehouse; readonly sources: TableSources }
  readonly storedViews = new Map<string, { readonly definition: string; readonly view: SqlView }>()
  readonly storedRoutines = new Map<string, SqlRoutine>()

  constructor(readonly runner: JobRunner) {
    this.paths = new PathSources(runner)
  }
}

export function databaseNotFound(name: string): AnalysisException {
  const schemaName = quoteName([CATALOG_NAME, name])
  const message = `There is no database ${quoteIdentifier(name)}. SHOW DATABASES lists those that exist.`
  return new AnalysisException('SCHEMA_NOT_FOUND', message, { parameters: { schemaName } })
}

/** One session's names: its temporary views and functions, its current database, and the warehouse behind them. */
export class SessionCatalog {
  currentDatabase = DEFAULT_DATABASE
  /** From SET PATH. */
  chosenPath: readonly PathEntry[] | undefined
  readonly functions = new Map<string, UserFunction | SqlRoutine>()
  readonly variables = new Map<string, Variable>()
  readonly environment: AnalyzerEnvironment
  #locals: readonly LocalScope[] = []
  readonly #views = new Map<string, TempView>()
  readonly #identities = new Map<string, number>()
  readonly #shared: SharedCatalog

  constructor(
    shared: SharedCatalog,
    host: Omit<AnalyzerEnvironment, 'lookupTable' | 'lookupFunction' | 'lookupVariable'>,
  ) {
    this.#shared = shared
    this.environment = {
      ...host,
      settings: () => this.#withNames(host.settings()),
      lookupTable: (parts, from) => this.lookup(parts, from),
      lookupVariable: (name, qualifier, from) => this.findVariable(name, qualifier, from),
      lookupFunction: (parts, from) => this.findFunction(parts, from),
    }
  }

  /** `current_database()` and `current_path()` read these. */
  #withNames(settings: Settings): Settings {
    const named = { ...settings, 'flintframe.query.currentDatabase': this.currentDatabase }
    if (!(PATH_ENABLED.key in settings || SESSION_FUNCTION_ORDER.key in settings)) return named
    const path = schemasOf(entriesInForce(settings, this.chosenPath), this.currentDatabase)
    return { ...named, 'flintframe.query.path': path.map(schemaText).join(',') }
  }

  /** How the session's own statements see names. */
  get #origin(): Origin {
    return { path: schemasOf(entriesInForce(this.settings, this.chosenPath), this.currentDatabase), isTemporary: true }
  }

  /** How they would without SET PATH. */
  get usualOrigin(): Origin {
    return { path: [BUILTIN_SCHEMA, SESSION_SCHEMA, [CATALOG_NAME, this.currentDatabase]], isTemporary: true }
  }

  /** Of a view or a function that is made now. One that is to be stored is checked under it, and keeps its `storedOrigin`. */
  newOrigin(): Origin {
    return { ...this.#origin, settings: keptSettings(this.settings) }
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

  #stored(): NonNullable<SharedCatalog['stored']> {
    if (this.#shared.stored) return this.#shared.stored
    const warehouse = warehouses().openWarehouse(() => this.settings)
    const { TableSources } = tableSources()
    return (this.#shared.stored = { warehouse, sources: new TableSources(warehouse, this.#shared.runner) })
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
    if (namesSchema(parts.slice(0, -1), SESSION_SCHEMA)) return [this.#views, key]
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
    this.#shared.creationTimes.set(view, Date.now())
  }

  dropTempView(parts: readonly string[]): void {
    const [views, key] = this.#slotOf(parts)!
    views.delete(key)
  }

  /** A temporary view hides a table of its name. */
  find(parts: readonly string[]): CatalogEntry | undefined {
    return this.findTemporary(parts) ?? this.findStored(parts)
  }

  /** The first that `find` gives in the schemas that a name may belong to. */
  #search<T>(parts: QualifiedName, from: Origin, find: (schema: QualifiedName) => T | undefined): T | undefined {
    const qualifier = parts.slice(0, -1)
    const system = [BUILTIN_SCHEMA, SESSION_SCHEMA].filter((schema) => namesSchema(qualifier, schema))
    const stored = () =>
      system.length > 0 && qualifier.length > 1 ? [] : [[CATALOG_NAME, this.databaseName(qualifier)]]
    for (const schema of qualifier.length === 0 ? from.path : [...system, ...stored()]) {
      const isKnown = isSchema(schema, SESSION_SCHEMA)
        ? seesTemporary(from, parts.at(-1)!)
        : isSchema(schema, BUILTIN_SCHEMA) || isSchema(schema.slice(0, -1), [CATALOG_NAME])
      const found = isKnown ? find(schema) : undefined
      if (found) return found
    }
    return undefined
  }

  /** The table or view that a query means by a name. */
  findOnPath(parts: QualifiedName, from = this.#origin): CatalogEntry | undefined {
    const name = parts.at(-1)!
    if (isSchema(parts.slice(0, -1), [GLOBAL_TEMP]))
      return seesTemporary(from, name) ? this.findTemporary(parts) : undefined
    return this.#search<CatalogEntry>(parts, from, (schema) => {
      if (isSchema(schema, SESSION_SCHEMA)) return this.findTemporary([name])
      return isSchema(schema, BUILTIN_SCHEMA) ? undefined : this.findStored([...schema, name])
    })
  }

  findFunction(parts: QualifiedName, from = this.#origin): UserFunction | SqlRoutine | 'built-in' | undefined {
    const name = parts.at(-1)!.toLowerCase()
    return this.#search(parts, from, (schema) => {
      if (isSchema(schema, SESSION_SCHEMA)) return this.functions.get(name)
      if (isSchema(schema, BUILTIN_SCHEMA)) return isBuiltIn(name) ? 'built-in' : undefined
      return this.#storedRoutine({ database: schema[1].toLowerCase(), name })
    })
  }

  /** While a script runs: the scopes around its present statement, the innermost last. */
  get locals(): readonly LocalScope[] {
    return this.#locals
  }

  withLocals<T>(scopes: readonly LocalScope[], action: () => T): T {
    const before = this.#locals
    this.#locals = scopes
    try {
      return action()
    } finally {
      this.#locals = before
    }
  }

  localScopeOf(name: string, qualifier: QualifiedName): LocalScope | undefined {
    return this.#locals.findLast(
      ({ label = '', variables }) =>
        variables.has(name.toLowerCase()) && (qualifier.length === 0 || isSchema(qualifier, [label])),
    )
  }

  findVariable(name: string, qualifier: QualifiedName = [], from?: Origin): Variable | undefined {
    const scope = from ? undefined : this.localScopeOf(name, qualifier)
    if (scope) return { ...scope.variables.get(name.toLowerCase())!, owner: `local.${scope.label ?? 'block'}` }
    const variable = this.variables.get(name.toLowerCase())
    if (!variable) return undefined
    const origin = from ?? this.#origin
    const isVisible =
      qualifier.length > 0
        ? namesSchema(qualifier, SESSION_SCHEMA)
        : origin.path.some((schema) => isSchema(schema, SESSION_SCHEMA))
    return seesTemporary(origin, name) && isVisible ? variable : undefined
  }

  /** The same object for as long as the definition stays the same. */
  #storedRoutine(id: TableId): SqlRoutine | undefined {
    const definition = this.warehouse.functions.find(id)
    if (!definition) return undefined
    const [known, name] = [this.#shared.storedRoutines, fullName(id)]
    const key = name.join('.')
    if (JSON.stringify(known.get(key)?.definition) !== JSON.stringify(definition))
      known.set(key, new (routines().SqlRoutine)(name, definition))
    return known.get(key)
  }

  findTemporary(parts: readonly string[]): Extract<CatalogEntry, { kind: 'temporary' }> | undefined {
    const [views, key] = this.#slotOf(parts) ?? []
    const view = views?.get(key!)
    return (
      view && {
        kind: 'temporary',
        name: views === this.#views ? [key!] : [GLOBAL_TEMP, key!],
        view,
        created: this.#shared.creationTimes.get(view)!,
      }
    )
  }

  findStored(parts: readonly string[]): Extract<CatalogEntry, { kind: 'stored' }> | undefined {
    const id = this.tableId(parts)
    const definition = this.warehouse.find(id)
    return definition && { kind: 'stored', name: fullName(id), id, definition }
  }

  require(parts: readonly string[]): CatalogEntry {
    const entry = this.find(parts)
    if (!entry) throw tableNotFound(parts)
    return entry
  }

  lookup(parts: readonly string[], from?: Origin): Analyzed | undefined {
    const entry = this.findOnPath(parts, from)
    return entry && this.read(entry)
  }

  /** `visit` is told of every table and view that is read on the way. */
  read(entry: CatalogEntry, visit?: (entry: CatalogEntry) => void): Analyzed {
    visit?.(entry)
    const lookupTable = (parts: readonly string[], from?: Origin): Analyzed | undefined => {
      const inner = this.findOnPath(parts, from)
      return inner && this.read(inner, visit)
    }
    const through = (view: SqlView): Analyzed => view.resolve({ ...this.environment, lookupTable })
    if (entry.kind === 'temporary')
      return entry.view instanceof SqlView ? through(entry.view) : qualify(entry.view, entry.name)
    const { id, definition, name } = entry
    if (definition.kind === 'table') {
      const source = this.warehouse.readAs(id, definition, () => this.sources.resolve(id, definition, this.settings))
      if (!source) return this.read(this.require(name), visit)
      const table = analyzeSource(source, name)
      return { ...table, columns: table.columns.map((column) => this.#withTableIdentity(column, definition)) }
    }
    const view = this.#storedView(name, definition)
    const analyzed = through(view)
    const columns = view.evolvedColumns(this.settings)
    if (columns) this.warehouse.refresh(id, definition, { ...definition, ...columns })
    return analyzed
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
    const { origin = { path: [BUILTIN_SCHEMA, [CATALOG_NAME, definition.database]] } } = definition
    const statement = parser().parseStatement(definition.text, settingsWithin(this.settings, origin.settings))
    if (statement.kind !== 'Query')
      throw new AnalysisException('INVALID_VIEW_TEXT', `The text of the view ${key} is not a query.`)
    const view = new SqlView(
      name,
      { ...definition, origin, schemaMode: definition.schemaMode ?? 'COMPENSATION' },
      statement.plan,
    )
    this.#shared.storedViews.set(key, { definition: text, view })
    return view
  }
}
