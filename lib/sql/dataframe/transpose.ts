import { readSetting } from '../../conf/setting'
import { TRANSPOSE_MAX_VALUES } from '../../conf/settings/sql-settings'
import { AnalysisException } from '../../data/errors/exceptions'
import { STRING, field, isNested, simpleString, structType, type DataType } from '../../data/types/data-types'
import { rowsOf } from '../../data/vectors/vector'
import { batchOf } from '../../data/vectors/vector-from-values'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { Column } from '../column/column'
import { alias, call, cast } from '../column/column-expressions'
import type { DataFrame } from './dataframe'
import { addressable, type AddressableFrame } from './positional'

/** Collects the rows at once, as Spark does: they decide the schema. */
export function transposed(df: DataFrame, index: UnresolvedExpr): DataFrame {
  const [indexField] = df.project([index]).plainSchema.fields
  if (isNested(indexField.type)) {
    const message = `The index column must hold plain values, and ${indexField.name} is ${simpleString(indexField.type)}.`
    throw new AnalysisException('TRANSPOSE_INVALID_INDEX_COLUMN', message)
  }
  const others = df.drop(new Column(index))
  const { columns } = addressable(others)
  const type = commonType({ frame: others, columns })
  const limit = readSetting(df.sparkSession.settings, TRANSPOSE_MAX_VALUES)
  const source = df
    .filter(new Column(index).isNotNull())
    .sort(new Column(index))
    .project([alias(cast(index, STRING), 'index'), ...columns.map(({ ref }) => cast(ref, type))])
  const rows = df.backend.collect(source.limited(limit + 1)).flatMap(rowsOf)
  if (rows.length > limit) {
    const message = `The frame has over ${limit} rows to turn into columns. Raise ${TRANSPOSE_MAX_VALUES.key}.`
    throw new AnalysisException('TRANSPOSE_EXCEED_ROW_LIMIT', message)
  }
  const schema = structType([field('key', STRING, false), ...rows.map(([name]) => field(name as string, type))])
  const batch = batchOf(
    schema.fields.map((column) => column.type),
    columns.map(({ name }, i) => [name, ...rows.map((row) => row[i + 1])]),
  )
  return df.derive({ kind: 'LocalData', schema, batch })
}

/** What `coalesce` would give, except that text never mixes with another type. */
function commonType({ frame, columns }: AddressableFrame): DataType {
  if (columns.length === 0) return STRING
  const types = [...new Set(columns.map(({ type }) => simpleString(type)))].filter((name) => name !== 'void')
  const message = `The columns to transpose have no type in common: they are ${types.join(', ')}.`
  const failure = new AnalysisException('TRANSPOSE_NO_LEAST_COMMON_TYPE', message)
  if (types.length > 1 && types.includes('string')) throw failure
  try {
    return frame.project([call('coalesce', ...columns.map(({ ref }) => ref))]).plainSchema.fields[0].type
  } catch (error) {
    throw error instanceof AnalysisException && error.condition.startsWith('DATATYPE_MISMATCH') ? failure : error
  }
}
