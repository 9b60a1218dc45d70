import { readSetting } from '../../../conf/setting'
import { PIVOT_MAX_VALUES } from '../../../conf/settings/sql-settings'
import { valuesOf } from '../../../data/vectors/vector'
import { vectorOf } from '../../../data/vectors/vector-from-values'
import { schemaFrom } from '../../../plan/expression'
import type { LocalRelation } from '../../../plan/logical'
import {
  alias,
  asSortOrder,
  columnNamed,
  limit,
  orderBy,
  select,
  typedLiteral,
} from '../../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { PivotValues, UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'

/** A column's distinct values, in order. They decide a pivot's schema, so a job finds them at once, as in Spark. */
export function lowerPivotValues(context: Context, { child, column }: PivotValues): UnresolvedPlan {
  const most = readSetting(context.settings, PIVOT_MAX_VALUES)
  const distinct: UnresolvedPlan = { kind: 'Deduplicate', child: select(child, [alias(column, 'value')]) }
  const { plan } = context.analyze(orderBy(limit(distinct, most + 1), [asSortOrder(columnNamed('value'))]))
  const values = context.env.collect(plan).flatMap((batch) => valuesOf(batch.columns[0]))
  const schema = schemaFrom(plan.output)
  const batch = { length: values.length, columns: [vectorOf(schema.fields[0].type, values)] }
  if (values.length <= most) return { kind: 'LocalData', schema, batch }
  const { text } = context.resolver({ input: context.analyze(child) }).resolve(column)
  const message = `${text} has over ${most} values to pivot. List them, or raise ${PIVOT_MAX_VALUES.key}.`
  throw analysisError('_LEGACY_ERROR_TEMP_1324', message)
}

export function pivotLiterals(context: Context, node: PivotValues): UnresolvedExpr[] {
  const { batch, output } = context.analyze(node).plan as LocalRelation
  return valuesOf(batch.columns[0]).map((value) => typedLiteral(value, output[0].type))
}
