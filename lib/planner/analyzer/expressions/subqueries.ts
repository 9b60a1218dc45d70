import { BOOLEAN } from '../../../data/types/data-types'
import { nextId, type Expr } from '../../../plan/expression'
import { transformExpr } from '../../../plan/expression-tree'
import type { LogicalPlan } from '../../../plan/logical'
import type { UnresolvedExpr, UnresolvedSubquery } from '../../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../../plan/unresolved-plan'
import { widerType } from '../../../semantics/type-rules/common-type'
import type { Context, OuterQuery } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { castColumns } from '../plans/build-plans'
import { renumber } from '../plans/renumber'
import type { Resolved } from '../resolved'
import type { Scope } from '../scope'
import { namedStruct } from './nested-fields'
import type { Resolution } from './resolution'
import { textsOf } from './resolve-calls'

export interface Correlated {
  readonly scope: Scope
  /** The names of the outer columns that it reads. */
  readonly outerNames: readonly string[]
}

/** Analyzes a plan that may name the columns that `resolver` sees. It gets ids of its own. */
export function analyzeCorrelated(resolver: Resolution, plan: UnresolvedPlan): Correlated {
  const outerNames: string[] = []
  const outer: OuterQuery = {
    find(name) {
      const found = resolver.find(name)
      if (!found) return undefined
      const expr = transformExpr(found.expr, (inner) => {
        if (inner.kind !== 'Attribute') return inner
        outerNames.push(inner.name)
        return { kind: 'OuterReference', attribute: inner, type: inner.type, nullable: inner.nullable }
      })
      return { expr, text: found.column ? `outer(${found.text})` : found.text, name: found.name, plain: true }
    },
    aggregate(call) {
      if (resolver.clause.aggregate) return resolver.clause.aggregate(call)
      const message = 'A subquery can aggregate the columns of the query around it only in HAVING.'
      throw analysisError('INVALID_WHERE_CONDITION', message)
    },
  }
  return { scope: renumber(resolver.context.nested({ outer }).analyze(plan)), outerNames }
}

export function resolveSubquery(resolver: Resolution, subquery: UnresolvedSubquery): Resolved {
  const { form } = subquery
  const { scope, outerNames } = analyzeCorrelated(resolver, subquery.plan)
  const { plan } = scope
  const outer = `(${outerNames.join(', ')})`
  if (form === 'exists') {
    return {
      expr: { kind: 'Subquery', id: nextId(), form, plan, values: [], type: BOOLEAN, nullable: false },
      text: `exists${outer}`,
    }
  }
  if (form === 'in') {
    const values = resolver.resolveAll(valuesOf(subquery.values ?? [], plan))
    const left = values.length === 1 ? values[0].text : `named_struct(${values.map(pairText).join(', ')})`
    return { expr: inSubquery(resolver.context, values, plan), text: `(${left} IN (listquery${outer}))` }
  }
  if (plan.output.length !== 1) {
    const message = `A scalar subquery must give one column, and this one gives ${plan.output.length}.`
    throw analysisError('INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN', message)
  }
  const { type } = plan.output[0]
  return {
    expr: { kind: 'Subquery', id: nextId(), form, plan, values: [], type, nullable: true },
    text: `scalarsubquery${outer}`,
  }
}

function pairText({ name, text }: Resolved, position: number): string {
  return `'${name ?? `_${position}`}', ${text}`
}

/** `struct(a, b).isin(df)` compares column by column. */
function valuesOf(values: readonly UnresolvedExpr[], plan: LogicalPlan): readonly UnresolvedExpr[] {
  const [only] = values
  return values.length === 1 && plan.output.length > 1 && only.kind === 'Call' && only.name === 'struct'
    ? only.args
    : values
}

function inSubquery(context: Context, resolved: readonly Resolved[], query: LogicalPlan): Expr {
  const { output } = query
  const packed = resolved.length > 1 && output.length === 1 && output[0].type.kind === 'struct'
  const values = packed
    ? [
        namedStruct(
          context,
          resolved.map(({ name, expr }, i) => ({ name: name ?? `_${i}`, value: expr })),
        ),
      ]
    : resolved.map(({ expr }) => expr)
  if (values.length !== output.length) {
    const message = `IN compares ${values.length} values (${textsOf(resolved).join(', ')}) with ${output.length} columns.`
    throw analysisError('DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH', message)
  }
  const types = values.map(({ type }, i) => {
    const common = widerType([type, output[i].type], context.settings)
    if (common) return common
    const message = `IN cannot compare ${typeName(type)} with the subquery's ${typeName(output[i].type)}.`
    throw analysisError('DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH', message)
  })
  const plan = castColumns(context, query, types)
  const cast = values.map((value, i) => context.cast(value, types[i]))
  const nullable = [...cast, ...plan.output].some((expr) => expr.nullable)
  return { kind: 'Subquery', id: nextId(), form: 'in', plan, values: cast, type: BOOLEAN, nullable }
}
