import type { Settings } from '../../conf/setting'
import { AnalysisException } from '../../data/errors/exceptions'
import { asNullable, structType, type Field } from '../../data/types/data-types'
import type { ExternalSource } from '../../plan/sources'
import type { Read } from '../../plan/unresolved-plan'
import { FormatOptions } from '../../records/format-options'
import type { JobRunner } from '../../scheduler/job'
import { withScheme } from '../../storage/paths'
import { checkDistinctFields, nameKeyOf, type NameKey } from '../column-names'
import type { FileFormat, TableLayout } from '../format'
import type { FileIndex } from './file-index'
import { fileFilterOf, listRoots } from './list-data-files'
import { discoverPartitions, type Partitioning } from './partition-discovery'
import { checkOptionNames, checkTypes } from './schema-checks'

export function resolveFiles(
  format: FileFormat,
  read: Read,
  settings: Settings,
  runner: JobRunner,
  table?: TableLayout,
): ExternalSource {
  checkOptionNames(format, read.options)
  const options = new FormatOptions(read.options, settings)
  const key = nameKeyOf(settings)
  const given = read.schema && asNullable(read.schema)
  if (given) checkDistinctFields(given, key)

  const roots = listRoots(pathsOf(read, options), options)
  const discovered = discoverPartitions(roots, given?.fields ?? [], options)
  const { columns, groups: listed } = table && given ? asDeclared(discovered, table, given.fields, key) : discovered
  const wanted = fileFilterOf(options)
  const groups = listed.map((group) => ({ ...group, files: group.files.filter(wanted) }))
  const files = groups.flatMap((group) => group.files)

  const partitionColumn = (name: string): Field | undefined => columns.find((other) => key(other.name) === key(name))
  const stored =
    given?.fields.filter(({ name }) => !partitionColumn(name)) ?? format.inferSchema(files, options, runner)?.fields
  if (!stored) {
    const message = `There is no ${format.label} data to take a schema from. Check the path, or give a schema.`
    throw new AnalysisException('UNABLE_TO_INFER_SCHEMA', message, { parameters: { format: format.label } })
  }
  const dataSchema = asNullable(structType(stored))
  checkDistinctFields(dataSchema, key)
  checkTypes(format, dataSchema)
  format.checkRead(files, dataSchema, options)

  // A column that is both in the files and in the folder names keeps its place, and takes the folders' values.
  const merged = dataSchema.fields.map((column) => partitionColumn(column.name) ?? column)
  const details: FileIndex = { kind: 'FileIndex', options: read.options, dataSchema, partitionColumns: columns, groups }
  const shown = roots.slice(0, 2).map(({ root }) => withScheme(root.path))
  return {
    format: read.format,
    schema: structType([...merged, ...columns.filter((column) => !merged.includes(column))]),
    sizeInBytes: files.reduce((sum, { size }) => sum + size, 0),
    description: `InMemoryFileIndex(${roots.length} paths)[${[...shown, ...(roots.length > 2 ? ['...'] : [])].join(', ')}]`,
    details,
    ...(table?.bucketSpec && { bucketSpec: table.bucketSpec }),
  }
}

function pathsOf(read: Read, options: FormatOptions): readonly string[] {
  const path = options.text('path')
  if (path === undefined) return read.paths
  if (read.paths.every((other) => other === path)) return [path]
  const message = 'The path is given both as an option and as an argument. Give it once.'
  throw new AnalysisException('_LEGACY_ERROR_TEMP_1306', message)
}

/** A table has its partition columns even while it has no rows, and so no folders. */
function asDeclared(found: Partitioning, table: TableLayout, fields: readonly Field[], key: NameKey): Partitioning {
  if (found.columns.length > 0 || table.partitionColumns.length === 0) return found
  const columns = table.partitionColumns.flatMap((name) => fields.filter((other) => key(other.name) === key(name)))
  return { columns, groups: [] }
}
