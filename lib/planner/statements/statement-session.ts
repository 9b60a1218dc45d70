import type { SettingsStore } from '../../conf/settings-store'
import { AnalysisException } from '../../data/errors/exceptions'
import { BOOLEAN, STRING, field, structType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { rowsOf } from '../../data/vectors/vector'
import { batchOf } from '../../data/vectors/vector-from-values'
import { concatBatches } from '../../data/vectors/vector-kernels'
import type { ExplainMode } from '../../plan/backend'
import type { WriteCommand } from '../../plan/command'
import { schemaFrom } from '../../plan/expression'
import type { LogicalPlan } from '../../plan/logical'
import { quoteName } from '../../plan/names'
import type { LocalData, Sql, UnresolvedPlan } from '../../plan/unresolved-plan'
import type { Context } from '../analyzer/analysis-context'
import { Analyzer } from '../analyzer/analyzer'
import type { CacheManager } from '../cache-manager'
import type { SessionCatalog } from '../catalog/session-catalog'
import type { TableDefinition, TableId } from '../../tables/table-definitions'

/** What a statement may use of its session. */
export interface Session {
  readonly catalog: SessionCatalog
  readonly store: SettingsStore
  readonly cache: CacheManager
  /** Analyzes with the statement's parameters bound. */
  readonly context: Context
  /** Runs another statement, as `spark.sql` does. */
  sql(sql: Sql): UnresolvedPlan
  write(command: WriteCommand, input: LogicalPlan): void
  explain(parsed: UnresolvedPlan, analyzed: LogicalPlan, mode: ExplainMode): string
}

/** The rows that a statement answers with. A column is text, unless it is `isTemporary`; `name?` may be null. */
export function result(columns: readonly string[], rows: readonly (readonly Value[])[]): LocalData {
  const fields = columns.map((name) =>
    field(name.replace('?', ''), name === 'isTemporary' ? BOOLEAN : STRING, name.endsWith('?')),
  )
  return {
    kind: 'LocalData',
    schema: structType(fields),
    batch: batchOf(
      fields.map(({ type }) => type),
      rows,
    ),
  }
}

/** The rows of a query, computed now, under the names and variables of this moment. */
export function computed({ catalog }: Session, query: UnresolvedPlan): LocalData {
  const { plan } = new Analyzer(catalog.environment).analyze(query)
  const types = plan.output.map(({ type }) => type)
  return {
    kind: 'LocalData',
    schema: schemaFrom(plan.output),
    batch: concatBatches(types, catalog.environment.collect(plan)),
  }
}

export interface Table {
  readonly id: TableId
  readonly table: TableDefinition
}

/** `action` is the statement, for the error if the name is a view's. */
export function requireTable(
  { catalog }: Session,
  parts: readonly string[],
  action: string,
  condition = 'EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE',
): Table {
  const entry = catalog.require(parts)
  if (entry.kind === 'stored' && entry.definition.kind === 'table') return { id: entry.id, table: entry.definition }
  throw new AnalysisException(condition, `${action} needs a table, and ${quoteName(entry.name)} is a view.`)
}

export function countRows({ context }: Session, parts: readonly string[]): number {
  const columns = [{ kind: 'Call', name: 'count', args: [{ kind: 'Star' }] }] as const
  const { plan } = context.analyze({ kind: 'Select', columns, child: { kind: 'TableName', parts } })
  return Number(context.env.collect(plan).flatMap(rowsOf)[0][0])
}

/** After a table's files have changed: the frames that read it see the new rows, and their caches fill again. */
export function tableChanged({ catalog, cache }: Session, id: TableId): void {
  catalog.sources.markChanged(id)
  cache.refresh((plan) => catalog.refreshed(plan))
}

/** As `tableChanged`, and what ANALYZE TABLE measured is forgotten. */
export function rowsChanged(session: Session, { id, table }: Table): void {
  const { statistics, partitionStatistics, ...rest } = table
  if (statistics ?? partitionStatistics) session.catalog.warehouse.save(id, rest)
  tableChanged(session, id)
}
