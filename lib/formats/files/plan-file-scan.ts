import { readSetting, type Settings } from '../../conf/setting'
import { BUCKETING_ENABLED } from '../../conf/settings/planner-settings'
import { field, simpleString, structType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { evaluateConstant, isFoldable } from '../../functions/interpret'
import { literal, type Attribute, type Expr } from '../../plan/expression'
import { conjunctsOf, referencesOf, transformExpr } from '../../plan/expression-tree'
import type { SourceScan } from '../../plan/physical'
import type { ExternalSource } from '../../plan/sources'
import { FormatOptions } from '../../records/format-options'
import { columnFiltersOf, describeFilter } from '../column-filters'
import { nameKeyOf } from '../column-names'
import type { FileFormat, ScanRequirements } from '../format'
import { bucketFilterOf } from './bucket-pruning'
import type { FileGroup, FileIndex } from './file-index'
import type { FileScanRequest } from './file-scan'
import { planBuckets, planPartitions } from './file-splits'

export function planFileScan(
  format: FileFormat,
  source: ExternalSource,
  { output, all, filters, buckets }: ScanRequirements,
  settings: Settings,
  parallelism: number,
): SourceScan {
  const index = source.details as FileIndex
  const options = new FormatOptions(index.options, settings)
  const names = new Map(all.map(({ id }, i) => [id, source.schema.fields.at(i)?.name]))
  const isStored = (attribute: Attribute): boolean =>
    names.get(attribute.id) !== undefined && partitionOf(attribute) < 0
  const partitionOf = ({ id }: Attribute): number =>
    index.partitionColumns.findIndex(({ name }) => name === names.get(id))

  const pruning = filters.flatMap(conjunctsOf).filter((filter) => canPrune(filter, partitionOf))
  const groups = index.groups.filter(({ values }) =>
    pruning.every((filter) => holds(filter, values, partitionOf, settings)),
  )

  const stored = output.filter(isStored)
  const request: FileScanRequest = {
    options: index.options,
    schema: index.dataSchema,
    firstFile: index.groups.find(({ files }) => files.length > 0)?.files[0].path,
    columns: stored.map(({ id, type }) => field(names.get(id)!, type)),
    filters: columnFiltersOf(filters, (attribute) => (isStored(attribute) ? names.get(attribute.id) : undefined)),
    output: output.map((attribute) => ({
      type: attribute.type,
      partition: names.get(attribute.id) === undefined ? 'metadata' : partitionOf(attribute),
    })),
  }
  format.checkScan?.(request, options)

  const spec = readSetting(settings, BUCKETING_ENABLED) ? source.bucketSpec : undefined
  const isWanted = spec ? bucketFilterOf(request.filters, spec, nameKeyOf(settings)) : () => true
  const partitions =
    buckets === undefined
      ? planPartitions(groups, (file) => format.isSplittable(file, options), settings, parallelism, isWanted)
      : planBuckets(groups, buckets, isWanted)

  const shownPruning = columnFiltersOf(pruning, ({ id }) => names.get(id))
  const listOf = (shown: FileScanRequest['filters']): string =>
    `[${shown.map((one) => describeFilter(one, settings)).join(', ')}]`
  return {
    kind: 'SourceScan',
    format: source.format,
    output,
    numPartitions: partitions.length,
    request,
    partitions,
    estimatedBytes: partitions.flat().reduce((sum, { length }) => sum + length, 0),
    filesSkipped: fileCount(index.groups) - fileCount(groups),
    description: {
      Format: format.label,
      Location: source.description,
      PartitionFilters: listOf(shownPruning),
      PushedFilters: listOf(request.filters),
      ReadSchema: simpleString(structType(request.columns)),
      ...(index.partitionColumns.length > 0 && {
        SelectedFiles: `${fileCount(groups)} out of ${fileCount(index.groups)}`,
      }),
      ...(source.bucketSpec && { Bucketed: String(buckets !== undefined) }),
    },
  }
}

function fileCount(groups: readonly FileGroup[]): number {
  return groups.reduce((sum, { files }) => sum + files.length, 0)
}

/** A filter that reads partition columns only, and is constant once they are known. */
function canPrune(filter: Expr, partitionOf: (attribute: Attribute) => number): boolean {
  const columns = [...referencesOf([filter]).values()]
  if (columns.length === 0 || columns.some((column) => partitionOf(column) < 0)) return false
  return isFoldable(withValues(filter, () => null))
}

function holds(
  filter: Expr,
  values: readonly Value[],
  partitionOf: (attribute: Attribute) => number,
  settings: Settings,
): boolean {
  const constant = withValues(filter, (column) => values[partitionOf(column)])
  return evaluateConstant(constant, settings) === true
}

function withValues(filter: Expr, valueOf: (attribute: Attribute) => Value): Expr {
  return transformExpr(filter, (expr) => (expr.kind === 'Attribute' ? literal(valueOf(expr), expr.type) : expr))
}
