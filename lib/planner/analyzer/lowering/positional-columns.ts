import type { Field } from '../../../data/types/data-types'
import { columnNamed, toDF } from '../../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'

export interface AddressedColumn extends Field {
  /** Refers to the column in the plan that came with it. */
  readonly ref: UnresolvedExpr
}

export function fieldsOf(context: Context, plan: UnresolvedPlan): readonly Field[] {
  return context.analyze(plan).plan.output
}

/** The plan itself if a name is enough to tell its columns apart, as after a join it may not be; else a renamed one. */
export function addressable(
  context: Context,
  plan: UnresolvedPlan,
): { readonly plan: UnresolvedPlan; readonly columns: readonly AddressedColumn[] } {
  const fields = fieldsOf(context, plan)
  const isUnique = new Set(fields.map(({ name }) => context.fold(name))).size === fields.length
  const keys = fields.map(({ name }, i) => (isUnique ? name : `_${i}`))
  return {
    plan: isUnique ? plan : toDF(plan, keys),
    columns: fields.map((field, i) => ({ ...field, ref: columnNamed(keys[i]) })),
  }
}
