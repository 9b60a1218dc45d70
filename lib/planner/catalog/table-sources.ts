import type { Settings } from '../../conf/setting'
import { containsType, simpleString, structType, type Field } from '../../data/types/data-types'
import { resolveSource } from '../../formats/index'
import type { LogicalPlan, Relation } from '../../plan/logical'
import type { ExternalSource } from '../../plan/sources'
import type { JobRunner } from '../../scheduler/job'
import { DECLARED_TYPE, withoutLengths } from '../analyzer/expressions/char-types'
import { withParsedSchemas } from '../schema-options'
import { mapSources } from './map-sources'
import type { TableDefinition, TableId } from '../../tables/table-definitions'
import type { Warehouse } from '../../tables/warehouse/warehouse'

/** A column as queries see it: a plain string, with any CHAR or VARCHAR type noted in its metadata. */
function queryField(field: Field): Field {
  if (!containsType(field.type, (type) => type.kind === 'string' && type.bound !== undefined)) return field
  return {
    ...field,
    type: withoutLengths(field.type),
    metadata: { ...field.metadata, [DECLARED_TYPE]: simpleString(field.type) },
  }
}

const keyOf = ({ database, name }: TableId): string => `${database}.${name}`

/** Lists the files of tables, and keeps the frames that already read a table up to date when it is written. */
export class TableSources {
  readonly #origins = new WeakMap<ExternalSource, { readonly id: TableId; readonly version: number }>()
  readonly #versions = new Map<string, number>()

  constructor(
    private readonly warehouse: Warehouse,
    private readonly runner: JobRunner,
  ) {}

  resolve(id: TableId, table: TableDefinition, settings: Settings): ExternalSource {
    const location = this.warehouse.locationOf(id, table)
    const schema = structType(table.schema.fields.map(queryField))
    const read = {
      kind: 'Read',
      format: table.format,
      paths: location ? [location] : [],
      options: table.options,
      schema,
    } as const
    const source = resolveSource(withParsedSchemas(read), settings, this.runner, table)
    this.#origins.set(source, { id, version: this.#versions.get(keyOf(id)) ?? 0 })
    return source
  }

  isTable(node: LogicalPlan): node is Relation {
    return node.kind === 'Relation' && this.#origins.has(node.source)
  }

  isReadBy(id: TableId, node: LogicalPlan): boolean {
    const origin = node.kind === 'Relation' ? this.#origins.get(node.source) : undefined
    return origin !== undefined && keyOf(origin.id) === keyOf(id)
  }

  markChanged(id: TableId): void {
    this.#versions.set(keyOf(id), (this.#versions.get(keyOf(id)) ?? 0) + 1)
  }

  /** The plan, reading the present files of each table that has changed since it was analyzed. */
  refreshed(root: LogicalPlan, settings: Settings): LogicalPlan {
    return this.#versions.size === 0 ? root : mapSources(root, (source) => this.#current(source, settings))
  }

  #current(source: ExternalSource, settings: Settings): ExternalSource {
    const origin = this.#origins.get(source)
    if (!origin || origin.version === (this.#versions.get(keyOf(origin.id)) ?? 0)) return source
    const table = this.warehouse.find(origin.id)
    if (table?.kind !== 'table') return source
    const current = this.warehouse.readAs(origin.id, table, () => this.resolve(origin.id, table, settings))
    if (!current) return this.#current(source, settings)
    // A frame's columns are fixed, so it cannot follow a table that now has others.
    return simpleString(current.schema) === simpleString(source.schema) ? current : source
  }
}
