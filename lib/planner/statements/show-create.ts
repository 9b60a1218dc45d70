import { readSetting, type Settings } from '../../conf/setting'
import { VIEW_SCHEMA_BINDING } from '../../conf/settings/catalog-settings'
import { AnalysisException } from '../../data/errors/exceptions'
import { quoteIfNeeded, sqlString, type DataType, type Field, essentialString } from '../../data/types/data-types'
import { quoteName, quoteText } from '../../plan/names'
import type { Properties } from '../../plan/statement'
import { withScheme } from '../../storage/paths'
import type { CatalogEntry } from '../catalog/session-catalog'
import { clusteringOf, type TableDefinition } from '../../tables/table-definitions'
import { defaultOf } from './column-defaults'
import { commentOf } from './declared-columns'
import { shownEntries } from './table-details'

type Clause = string | false | undefined

const indented = (items: readonly string[]): string => `(\n  ${items.join(',\n  ')})`
const nameList = (names: readonly string[]): string => `(${names.map(quoteIfNeeded).join(', ')})`

function pairs(keyword: string, properties: Properties): Clause {
  const entries = shownEntries(properties).map((entry) => entry.map(quoteText).join(' = '))
  return entries.length > 0 && `${keyword} ${indented(entries)}`
}

function commented(text: string, field: Field): string {
  const comment = commentOf(field)
  return comment === null ? text : `${text} COMMENT ${quoteText(comment)}`
}

/** Spark spells out the collation of every string. */
function declaredType(type: DataType): string {
  if (type.kind === 'string' && !type.collation) return `${essentialString(type).toUpperCase()} COLLATE UTF8_BINARY`
  if (type.kind === 'array') return `ARRAY<${declaredType(type.element)}>`
  if (type.kind === 'map') return `MAP<${declaredType(type.key)}, ${declaredType(type.value)}>`
  if (type.kind !== 'struct') return sqlString(type)
  return `STRUCT<${type.fields.map((field) => commented(`${quoteIfNeeded(field.name)}: ${declaredType(field.type)}`, field)).join(', ')}>`
}

function columnText(field: Field): string {
  const initial = defaultOf(field)
  const text = `${quoteIfNeeded(field.name)} ${declaredType(field.type)}`
  return commented(initial === undefined ? text : `${text} DEFAULT ${initial}`, field)
}

function layoutClauses(table: TableDefinition): Clause[] {
  const { format, provider = format, options, partitionColumns, bucketSpec } = table
  const clustering = clusteringOf(table)
  return [
    `USING ${provider}`,
    pairs('OPTIONS', options),
    partitionColumns.length > 0 && `PARTITIONED BY ${nameList(partitionColumns)}`,
    clustering.length > 0 && `PARTITIONED BY (cluster_by${nameList(clustering)})`,
    bucketSpec && `CLUSTERED BY ${nameList(bucketSpec.columns)}`,
    bucketSpec && bucketSpec.sortColumns.length > 0 && `SORTED BY ${nameList(bucketSpec.sortColumns)}`,
    bucketSpec && `INTO ${bucketSpec.numBuckets} BUCKETS`,
  ]
}

export function createStatementOf(entry: CatalogEntry, settings: Settings, asSerde = false): string {
  if (entry.kind === 'temporary') {
    const message = `${quoteName(entry.name)} is a temporary view, whose definition is not kept.`
    throw new AnalysisException('EXPECT_PERMANENT_VIEW_NOT_TEMP', message)
  }
  const { definition } = entry
  if (asSerde && definition.kind === 'table') {
    const message = `${quoteName(entry.name)} is not a Hive table. Leave AS SERDE out.`
    throw new AnalysisException('UNSUPPORTED_SHOW_CREATE_TABLE.ON_DATA_SOURCE_TABLE_WITH_AS_SERDE', message)
  }
  const name = entry.name.map(quoteIfNeeded)
  const { fields } = definition.schema
  const comment = definition.comment !== undefined && `COMMENT ${quoteText(definition.comment)}`
  const properties = pairs('TBLPROPERTIES', definition.properties)
  const clauses: Clause[] =
    definition.kind === 'view'
      ? [
          `CREATE VIEW ${name.slice(1).join('.')} ${indented(fields.map((field) => commented(quoteIfNeeded(field.name), field)))}`,
          comment,
          definition.origin?.collation !== undefined && `DEFAULT COLLATION ${definition.origin.collation}`,
          properties,
          readSetting(settings, VIEW_SCHEMA_BINDING) && `WITH SCHEMA ${definition.schemaMode ?? 'COMPENSATION'}`,
          `AS ${definition.text}`,
        ]
      : [
          `CREATE TABLE ${name.join('.')} ${indented(fields.map(columnText))}`,
          ...layoutClauses(definition),
          comment,
          definition.location && `LOCATION ${quoteText(withScheme(definition.location))}`,
          properties,
        ]
  return clauses.flatMap((clause) => (clause ? `${clause}\n` : [])).join('')
}
