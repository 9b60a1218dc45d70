import { readSetting, type Settings } from '../../conf/setting'
import { VIEW_SCHEMA_BINDING, VIEW_SCHEMA_COMPENSATION } from '../../conf/settings/catalog-settings'
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { structType, type Field, type Metadata } from '../../data/types/data-types'
import type { CreateView } from '../../plan/command'
import { checkDistinctNames, quoteName } from '../../plan/names'
import type { CreateViewStatement, DropRelation, SchemaMode } from '../../plan/statement'
import { tableNotFound } from '../analyzer/analysis-errors'
import { Analyzer } from '../analyzer/analyzer'
import { storedOrigin, within } from '../catalog/origins'
import type { CatalogEntry, TempView } from '../catalog/session-catalog'
import { recursiveView, SqlView, type ViewColumns } from '../catalog/stored-views'
import { fullName, GLOBAL_TEMP } from '../../tables/table-definitions'
import { parser } from '../lazy-parser'
import { watchedEnvironment } from './dependencies'
import type { Session } from './statement-session'

export function alreadyExists(name: readonly string[]): AnalysisException {
  const relationName = quoteName(name)
  return new AnalysisException('TABLE_OR_VIEW_ALREADY_EXISTS', `${relationName} already exists.`, {
    parameters: { relationName },
  })
}

/** Forgets the cached rows of a view. It may no longer resolve, and then there are none to forget. */
export function uncacheView({ catalog, cache }: Session, entry: CatalogEntry | undefined): void {
  if (!entry || cache.isEmpty) return
  try {
    cache.remove(catalog.refreshed(catalog.read(entry).plan))
  } catch (error) {
    if (!(error instanceof AnalysisException)) throw error
  }
}

export function setTempView(session: Session, name: readonly string[], view: TempView, replace: boolean): void {
  const { catalog } = session
  const old = catalog.findTemporary(name)
  const samePlan = old && !(old.view instanceof SqlView) && !(view instanceof SqlView) && old.view.plan === view.plan
  if (replace && !samePlan) uncacheView(session, old)
  catalog.setTempView(name, view, replace)
}

/** `df.createTempView` and its kin. */
export function createFrameView(session: Session, { name, input, global, replace }: CreateView): void {
  let parts: string[]
  try {
    parts = parser().parseMultipartName(name)
  } catch (cause) {
    throw new AnalysisException(
      '_LEGACY_ERROR_TEMP_1321',
      `'${name}' is not a valid name for a view. Put it in backquotes.`,
      { cause },
    )
  }
  if (parts.length > 1) {
    throw new AnalysisException(
      'TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS',
      `A temporary view belongs to no database, so it cannot be named ${name}.`,
    )
  }
  setTempView(session, global ? [GLOBAL_TEMP, ...parts] : parts, session.context.analyze(input), replace)
}

/** What ALTER VIEW keeps of the view that it replaces. */
function keptOf({ catalog }: Session, parts: readonly string[]): Partial<CreateViewStatement> {
  const entry = catalog.require(parts)
  if (entry.kind === 'stored') {
    const { definition } = entry
    const schemaMode = definition.kind === 'view' ? definition.schemaMode : undefined
    const collation = definition.kind === 'view' ? definition.origin?.collation : undefined
    return { comment: definition.comment, properties: definition.properties, schemaMode, collation }
  }
  const collation = entry.view instanceof SqlView ? entry.view.definition.origin.collation : undefined
  return { scope: entry.name.length > 1 ? 'global' : 'temporary', name: parts.slice(-1), collation }
}

/** A view that names its columns cannot take on others. */
function schemaModeFor(settings: Settings, { schemaMode, columns }: CreateViewStatement): SchemaMode {
  if (schemaMode) return schemaMode === 'EVOLUTION' && columns ? 'TYPE EVOLUTION' : schemaMode
  const compensates = readSetting(settings, VIEW_SCHEMA_BINDING) && readSetting(settings, VIEW_SCHEMA_COMPENSATION)
  return compensates ? 'COMPENSATION' : 'BINDING'
}

export function runCreateView(session: Session, written: CreateViewStatement): void {
  const { catalog, context } = session
  const statement = written.alters ? { ...written, ...keptOf(session, written.name) } : written
  const { scope, replace, plan, text } = statement
  const id = catalog.tableId(statement.name)
  const name =
    scope === 'persistent' ? fullName(id) : scope === 'global' ? [GLOBAL_TEMP, ...statement.name] : statement.name
  if (text === undefined || (scope !== 'persistent' && context.parameters.size > 0 && !statement.columns)) {
    if (statement.collation) throw notImplemented('DEFAULT COLLATION in a statement with parameters')
    return setTempView(session, name, context.analyze(plan), replace)
  }
  const { temporaries, ...columns } = checkQuery(session, statement, name)
  const origin = { ...catalog.newOrigin(), temporaries, collation: statement.collation }
  if (scope !== 'persistent') {
    const view = new SqlView(
      name,
      { ...columns, text, origin, schemaMode: 'BINDING', database: catalog.currentDatabase },
      plan,
    )
    return setTempView(session, name, view, replace)
  }

  catalog.requireDatabase([id.database])
  const existing = catalog.findStored(name)
  if (existing && statement.ifNotExists) return
  if (existing?.definition.kind === 'table' && replace) {
    throw new AnalysisException(
      'EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE',
      `${quoteName(name)} is a table, which a view cannot replace.`,
    )
  }
  const { comment, properties } = statement
  const definition = {
    kind: 'view',
    ...columns,
    origin: storedOrigin(origin),
    schemaMode: schemaModeFor(catalog.settings, statement),
    database: catalog.currentDatabase,
    created: Date.now(),
    ...{ text, comment, properties },
  } as const
  if (replace) {
    uncacheView(session, existing)
    catalog.warehouse.save(id, definition)
  } else if (!catalog.warehouse.create(id, definition)) throw alreadyExists(name)
}

function withoutGeneratedMark(metadata: Metadata = {}): Metadata {
  const { __autoGeneratedAlias: _, ...rest } = metadata
  return rest
}

/** Analyzes a view's query, and checks what it reads. */
function checkQuery(
  { catalog, context }: Session,
  statement: CreateViewStatement,
  name: readonly string[],
): ViewColumns & { temporaries: string[] } {
  const temporaries: string[] = []
  const persistent = statement.scope === 'persistent'
  const env = watchedEnvironment(catalog, persistent ? `view ${quoteName(name)}` : undefined, {
    temporary: (used) => void temporaries.push(used),
    relation(entry) {
      if (statement.replace && context.sameName(entry.name.join('.'), name.join('.'))) throw recursiveView(name)
    },
  })
  const { output } = new Analyzer(within(env, { ...catalog.newOrigin(), collation: statement.collation })).analyze(
    statement.plan,
  ).plan

  const { columns } = statement
  if (columns && columns.length !== output.length) {
    const reason = columns.length > output.length ? 'NOT_ENOUGH_DATA_COLUMNS' : 'TOO_MANY_DATA_COLUMNS'
    const message = `The view names ${columns.length} columns, and its query gives ${output.length}.`
    throw new AnalysisException(`CREATE_VIEW_COLUMN_ARITY_MISMATCH.${reason}`, message)
  }
  const unnamed = output.find(({ metadata }) => metadata?.__autoGeneratedAlias)
  if (persistent && unnamed) {
    throw new AnalysisException(
      'CREATE_PERMANENT_VIEW_WITHOUT_ALIAS',
      `The view's column ${unnamed.name} needs an alias.`,
    )
  }
  const fields = output.map(({ name: own, type, nullable, metadata }, i): Field => {
    const { name: given = own, comment } = columns?.[i] ?? {}
    return {
      name: given,
      type,
      nullable,
      metadata: columns ? { ...withoutGeneratedMark(metadata), ...(comment !== undefined && { comment }) } : metadata,
    }
  })
  checkDistinctNames(
    fields.map((field) => field.name),
    context.fold,
  )
  return { temporaries, schema: structType(fields), queryColumns: output.map((column) => column.name) }
}

/** Drops a temporary view. False if the name is not one's. */
export function dropTempView(session: Session, name: readonly string[]): boolean {
  const entry = session.catalog.findTemporary(name)
  if (!entry) return false
  uncacheView(session, entry)
  session.catalog.dropTempView(name)
  return true
}

export function runDropView(session: Session, { name, ifExists }: DropRelation): void {
  if (dropTempView(session, name)) return
  const id = session.catalog.tableId(name)
  if (session.catalog.warehouse.dropIfDamaged(id.database, id.name)) return
  const entry = session.catalog.findStored(name)
  if (!entry) {
    if (ifExists) return
    throw tableNotFound(name)
  }
  if (entry.definition.kind === 'table') {
    throw new AnalysisException('WRONG_COMMAND_FOR_OBJECT_TYPE', `${quoteName(entry.name)} is a table. Use DROP TABLE.`)
  }
  uncacheView(session, entry)
  session.catalog.warehouse.drop(entry.id)
}
