import { readSetting } from '../../../conf/setting'
import { TRANSPOSE_MAX_VALUES } from '../../../conf/settings/sql-settings'
import { AnalysisException } from '../../../data/errors/exceptions'
import {
  STRING,
  field,
  isNested,
  simpleString,
  structType,
  type DataType,
  type Field,
} from '../../../data/types/data-types'
import { rowsOf } from '../../../data/vectors/vector'
import { batchOf } from '../../../data/vectors/vector-from-values'
import {
  alias,
  asSortOrder,
  call,
  cast,
  columnNamed,
  limit,
  orderBy,
  select,
  toDF,
  typedLiteral,
  where,
} from '../../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { Transpose, UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import { fieldsOf } from './positional-columns'

/** Collects the rows at once, as Spark does: they decide the schema. */
export function lowerTranspose(context: Context, { child, index }: Transpose): UnresolvedPlan {
  const own = context.analyze(child).columns
  if (!index && own.length === 0) return { kind: 'LocalData', schema: structType([]), batch: batchOf([], []) }
  const at = index ? positionOf(context, child, index) : 0
  const { name, type: indexType } = own[at].attribute
  if (isNested(indexType)) {
    const message = `The index column must hold plain values, and ${name} is ${simpleString(indexType)}.`
    throw analysisError('TRANSPOSE_INVALID_INDEX_COLUMN', message)
  }
  const others = own.flatMap(({ identity }, i) => (identity === own[at].identity ? [] : [i]))
  const type = commonType(
    context,
    others.map((i) => own[i].attribute),
  )
  const numbered = toDF(
    child,
    own.map((_, i) => `_${i}`),
  )
  const key = columnNamed(`_${at}`)
  const source = select(orderBy(where(numbered, call('isnotnull', key)), [asSortOrder(key)]), [
    alias(cast(key, STRING), 'index'),
    ...others.map((i) => cast(columnNamed(`_${i}`), type)),
  ])
  const most = readSetting(context.settings, TRANSPOSE_MAX_VALUES)
  const rows = context.env.collect(context.analyze(limit(source, most + 1)).plan).flatMap(rowsOf)
  if (rows.length > most) {
    const message = `The frame has over ${most} rows to turn into columns. Raise ${TRANSPOSE_MAX_VALUES.key}.`
    throw analysisError('TRANSPOSE_EXCEED_ROW_LIMIT', message)
  }
  const schema = structType([field('key', STRING, false), ...rows.map(([label]) => field(label as string, type))])
  const batch = batchOf(
    schema.fields.map((column) => column.type),
    others.map((position, i) => [own[position].attribute.name, ...rows.map((row) => row[i + 1])]),
  )
  return { kind: 'LocalData', schema, batch }
}

function positionOf(context: Context, child: UnresolvedPlan, index: UnresolvedExpr): number {
  const input = context.analyze(child)
  const { column, text } = context.resolver({ input }).resolve(index)
  const position = input.columns.findIndex(({ identity }) => identity === column?.identity)
  if (position >= 0) return position
  throw analysisError('TRANSPOSE_INVALID_INDEX_COLUMN', `The index must be one of the frame's columns, not ${text}.`)
}

/** What `coalesce` would give, except that text never mixes with another type. */
function commonType(context: Context, columns: readonly Field[]): DataType {
  if (columns.length === 0) return STRING
  const types = [...new Set(columns.map(({ type }) => simpleString(type)))].filter((name) => name !== 'void')
  const message = `The columns to transpose have no type in common: they are ${types.join(', ')}.`
  const failure = analysisError('TRANSPOSE_NO_LEAST_COMMON_TYPE', message)
  if (types.length > 1 && types.includes('string')) throw failure
  const merged = call('coalesce', ...columns.map(({ type }) => typedLiteral(null, type)))
  try {
    return fieldsOf(context, select({ kind: 'OneRow' }, [merged]))[0].type
  } catch (error) {
    throw error instanceof AnalysisException && error.condition.startsWith('DATATYPE_MISMATCH') ? failure : error
  }
}
