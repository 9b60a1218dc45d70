import type { Settings } from '../../../conf/setting'
import { AnalysisException, ParseException, PySparkException } from '../../../data/errors/exceptions'
import { field, LONG, type DataType, type StructType } from '../../../data/types/data-types'
import type { Value } from '../../../data/values/engine-values'
import { batchOf } from '../../../data/vectors/vector-from-values'
import { evaluateConstant, isDeterministic } from '../../../functions/interpret'
import { newAttribute, type Attribute, type Expr } from '../../../plan/expression'
import { someExpr } from '../../../plan/expression-tree'
import { FILE_METADATA } from '../../../plan/file-metadata'
import type { ExternalSource } from '../../../plan/sources'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { LocalData, RangePlan, RddData, TableName, Values } from '../../../plan/unresolved-plan'
import { withStoppedClock } from '../../../semantics/time/session-time'
import { widerTypeWithoutStrings } from '../../../semantics/type-rules/common-type'
import type { Context } from '../analysis-context'
import { analysisError, tableNotFound, typeName } from '../analysis-errors'
import { withoutLengths } from '../expressions/char-types'
import { checkNoDefaultedValues } from '../expressions/default-collation'
import { Resolver } from '../expressions/resolver'
import { oneRow } from '../plans/build-plans'
import type { Resolved } from '../resolved'
import { analyzedOf, scopeColumn, type Analyzed } from '../scope'
import { qualify } from './select'

function outputOf(schema: StructType): Attribute[] {
  return schema.fields.map((column) => newAttribute({ ...column, type: withoutLengths(column.type) }))
}

export function analyzeLocalData({ schema, batch, slices }: LocalData): Analyzed {
  return analyzedOf({ kind: 'LocalRelation', output: outputOf(schema), batch, ...(slices && { slices }) })
}

export function analyzeRddData({ schema, source }: RddData): Analyzed {
  return analyzedOf({ kind: 'RddRelation', output: outputOf(schema), source })
}

export function analyzeSource(source: ExternalSource, qualifier?: readonly string[]): Analyzed {
  const plan = { kind: 'Relation', output: outputOf(source.schema), source } as const
  if (!source.hasFileMetadata) return analyzedOf(plan, qualifier)
  const fileMetadata = newAttribute(FILE_METADATA)
  const hidden = [{ ...scopeColumn(fileMetadata, qualifier), isFileMetadata: true } as const]
  return { ...analyzedOf({ ...plan, fileMetadata }, qualifier), hidden }
}

export function analyzeRange(context: Context, range: Omit<RangePlan, 'kind'>): Analyzed {
  const { start, end, step, numPartitions = context.env.defaultParallelism } = range
  return analyzedOf({
    kind: 'Range',
    start,
    end,
    step,
    numPartitions,
    output: [newAttribute(field('id', LONG, false))],
  })
}

export function analyzeTableName(context: Context, { parts }: TableName): Analyzed {
  const common = parts.length === 1 ? context.tables.get(context.fold(parts[0])) : undefined
  if (common) return qualify(common(), parts)
  const found = context.env.lookupTable(parts)
  if (!found) throw tableNotFound(parts)
  // The catalog may know a longer name for it, such as `spark_catalog.default.t`.
  const known = found.columns[0]?.qualifier ?? []
  const named = known.length > 0 && context.sameName(known.at(-1)!, parts.at(-1)!)
  return qualify(found, named && known.length > parts.length ? known : parts)
}

/** Resolves an expression that has no columns to name, other than an outer query's. */
export function resolveAlone(context: Context, expr: UnresolvedExpr): Resolved {
  return new Resolver(context, { input: analyzedOf(oneRow()) }).resolve(expr)
}

const NEEDS_ROWS: readonly Expr['kind'][] = ['AggregateCall', 'WindowCall', 'Subquery', 'Udf']

export function analyzeValues(context: Context, node: Values): Analyzed {
  const resolver = new Resolver(context, { input: analyzedOf(oneRow()) })
  const rows = node.rows.map((row) => row.map((cell) => resolver.resolve(cell)))
  const uneven = rows.findIndex((row) => row.length !== rows[0].length)
  if (uneven >= 0) {
    const message = `Row ${uneven + 1} of VALUES has ${rows[uneven].length} values, and the first has ${rows[0].length}.`
    throw analysisError('INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH', message)
  }
  const unfit = rows
    .flat()
    .find(
      ({ expr }) =>
        !isDeterministic(expr) || someExpr(expr, ({ kind }) => NEEDS_ROWS.includes(kind) || kind === 'OuterReference'),
    )
  if (unfit) {
    const message = `VALUES takes constants, and ${unfit.text} is not one.`
    throw analysisError('INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE', message)
  }
  const allLiterals = node.rows.every((row) => row.every(({ kind }) => kind === 'Literal'))
  const output = rows[0].map((_, i) => {
    const cells = rows.map((row) => row[i].expr)
    const nullable = cells.some((cell) => cell.nullable)
    return newAttribute(field(`col${i + 1}`, columnType(context, cells, i, allLiterals), nullable))
  })
  const types = output.map(({ type }) => type)
  const settings = withStoppedClock(context.settings)
  const values = rows.map((row) =>
    row.map((cell, i) => valueOf({ ...cell, expr: context.cast(cell.expr, types[i]) }, settings)),
  )
  for (const { type } of output) checkNoDefaultedValues(type, context.settings)
  return analyzedOf({ kind: 'LocalRelation', output, batch: batchOf(types, values) })
}

function valueOf({ expr, text }: Resolved, settings: Settings): Value {
  try {
    return evaluateConstant(expr, settings)
  } catch (cause) {
    if (!(cause instanceof PySparkException) || cause.condition === 'NOT_IMPLEMENTED') throw cause
    const message = `VALUES cannot compute ${text}: ${cause.message}`
    throw new AnalysisException('INVALID_INLINE_TABLE.FAILED_SQL_EXPRESSION_EVALUATION', message, { cause })
  }
}

function columnType(context: Context, cells: readonly Expr[], position: number, allLiterals: boolean): DataType {
  const types = cells.map(({ type }) => type)
  const common = widerTypeWithoutStrings(types, context.settings)
  if (common) return common
  const message = `Column ${position + 1} of VALUES mixes ${[...new Set(types.map(typeName))].join(' and ')}.`
  // Spark evaluates a table of literals while it parses.
  throw new (allLiterals ? ParseException : AnalysisException)(
    'INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE',
    message,
  )
}
