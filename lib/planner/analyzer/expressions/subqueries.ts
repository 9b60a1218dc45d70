import { BOOLEAN, quoteIfNeeded } from '../../../data/types/data-types'
import { inOneCollation } from '../../../functions/collation-precedence'
import { nextId, type Expr } from '../../../plan/expression'
import { referencesOf, transformExpr } from '../../../plan/expression-tree'
import type { LogicalPlan } from '../../../plan/logical'
import type { ColumnName, UnresolvedExpr, UnresolvedSubquery } from '../../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../../plan/unresolved-plan'
import { widerType } from '../../../semantics/type-rules/common-type'
import type { Context, OuterQuery } from '../analysis-context'
import { analysisError, qualifiedName, typeName } from '../analysis-errors'
import { castColumns } from '../plans/build-plans'
import { renumber } from '../plans/renumber'
import type { Resolved } from '../resolved'
import { asEnclosing, type Scope } from '../scope'
import type { Resolution } from './resolution'
import { textsOf } from './resolve-calls'
import { asUnresolved, isAmbiguity } from './resolve-names'
import { expandTarget } from './stars'
import { outerReferencesOf } from './subquery-checks'

export interface Correlated {
  readonly scope: Scope
  /** The names of the outer columns that it reads. */
  readonly outerNames: readonly string[]
}

/** Analyzes a plan that may name the columns that `resolver` sees. It gets ids of its own. */
export function analyzeCorrelated(resolver: Resolution, plan: UnresolvedPlan): Correlated {
  const outer: OuterQuery = {
    find(name) {
      const found = findOuter(resolver, name)
      return found && asOuter(resolver, found)
    },
    star: (target) =>
      expandTarget(resolver.context, resolver.clause.input, target)?.map((item) =>
        asOuter(resolver, resolver.use(item)),
      ),
    aggregate(call) {
      if (resolver.clause.aggregate) return resolver.clause.aggregate(call)
      const message = 'A subquery can aggregate the columns of the query around it only in HAVING.'
      throw analysisError('INVALID_WHERE_CONDITION', message)
    },
  }
  const scope = resolver.context.nested({ outer, tables: asEnclosing(resolver.context.tables) }).analyze(plan)
  return { scope: renumber(scope), outerNames: outerReferencesOf(scope.plan).map(({ attribute }) => attribute.name) }
}

/** To a subquery, a name that is ambiguous outside is an unknown one. */
function findOuter(resolver: Resolution, name: ColumnName): Resolved | undefined {
  try {
    return resolver.find(name)
  } catch (error) {
    throw isAmbiguity(error) ? asUnresolved(error, name, resolver.clause.input.columns) : error
  }
}

function asOuter({ clause: { input } }: Resolution, found: Resolved): Resolved {
  const expr = transformExpr(found.expr, (inner) =>
    inner.kind === 'Attribute'
      ? { kind: 'OuterReference', attribute: inner, type: inner.type, nullable: inner.nullable }
      : inner,
  )
  const [base] = referencesOf([found.expr]).values()
  const column = found.column ?? input.columns.find(({ attribute }) => attribute.id === base?.id)
  if (!column) return { expr, text: found.text, name: found.name, plain: true }
  const whole = `outer(${qualifiedName(column).map(quoteIfNeeded).join('.')})`
  const text = found.column
    ? whole
    : `${whole}${found.text.slice(base.name.length).replace(/ AS .*/, '')} AS ${found.name}`
  return { expr, text, name: found.name, plain: true }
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
  const values = resolved.map(({ expr }) => expr)
  if (values.length !== output.length) {
    const message = `IN compares ${values.length} values (${textsOf(resolved).join(', ')}) with ${output.length} columns.`
    throw analysisError('DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH', message)
  }
  const types = values.map((value, i) => {
    const [{ type }, column] = inOneCollation('in', [value, output[i]], context.settings)
    const common = widerType([type, column.type], context.settings)
    if (common) return common
    const message = `IN cannot compare ${typeName(type)} with the subquery's ${typeName(output[i].type)}.`
    throw analysisError('DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH', message)
  })
  const plan = castColumns(context, query, types)
  const cast = values.map((value, i) => context.cast(value, types[i]))
  const nullable = [...cast, ...plan.output].some((expr) => expr.nullable)
  return { kind: 'Subquery', id: nextId(), form: 'in', plan, values: cast, type: BOOLEAN, nullable }
}
