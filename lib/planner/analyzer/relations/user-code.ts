import { isDeterministic } from '../../../functions/interpret'
import {
  literal,
  named,
  newAttribute,
  nextId,
  type AggregateCall,
  type Expr,
  type Named,
} from '../../../plan/expression'
import { exprChildren, mapExprChildren, someExpr } from '../../../plan/expression-tree'
import { somePlan } from '../../../plan/plan-tree'
import type { MapBatches, Observe } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { Resolver } from '../expressions/resolver'
import { extend } from '../plans/build-plans'
import { columnNameOf } from '../resolved'
import { analyzedOf, over, type Analyzed } from '../scope'
import { checkKey } from './group-keys'
import { SelectList, type SelectItem } from './select-list'

export function analyzeObserve(context: Context, node: Observe): Analyzed {
  const input = context.analyze(node.child)
  if (node.name === '') throw analysisError('INVALID_OBSERVED_METRICS.MISSING_NAME', 'Observed metrics need a name.')
  const list = new SelectList(context, input)
  for (const metric of node.metrics) list.add(metric)
  list.items.forEach(checkMetric)
  if (somePlan(input.plan, (other) => other.kind === 'CollectMetrics' && other.metrics.name === node.name))
    throw analysisError('DUPLICATED_METRICS_NAME', `The frame already has observed metrics named ${node.name}.`)
  const aggregates: Named<AggregateCall>[] = []
  const overAggregates = (expr: Expr): Expr => {
    if (expr.kind !== 'AggregateCall') return mapExprChildren(expr, overAggregates)
    aggregates.push(named(expr.name, expr))
    return aggregates[aggregates.length - 1].attribute
  }
  const results = list.items.map(({ columns, expr }) => named(columns[0].attribute.name, overAggregates(expr)))
  const metrics = { id: nextId(), name: node.name, results }
  return over(input, { kind: 'CollectMetrics', metrics, aggregates, child: input.plan, output: input.plan.output })
}

function checkMetric({ expr: metric, text }: SelectItem): void {
  const refuse = (reason: string, what: string): Error =>
    analysisError(`INVALID_OBSERVED_METRICS.${reason}`, `The observed metric ${text} cannot hold ${what}.`)
  const visit = (expr: Expr): void => {
    if (expr.kind === 'WindowCall') throw refuse('WINDOW_EXPRESSIONS_UNSUPPORTED', 'a window')
    if (expr.kind === 'Attribute') throw refuse('NON_AGGREGATE_FUNC_ARG_IS_ATTRIBUTE', 'a column outside an aggregate')
    if (expr.kind !== 'AggregateCall') {
      exprChildren(expr).forEach(visit)
      if (isDeterministic(mapExprChildren(expr, (child) => literal(null, child.type)))) return
      throw refuse('NON_AGGREGATE_FUNC_ARG_IS_NON_DETERMINISTIC', 'a random value outside an aggregate')
    }
    if (expr.distinct) throw refuse('AGGREGATE_EXPRESSION_WITH_DISTINCT_UNSUPPORTED', 'DISTINCT')
    if (expr.filter) throw refuse('AGGREGATE_EXPRESSION_WITH_FILTER_UNSUPPORTED', 'FILTER')
    if (expr.args.some((arg) => someExpr(arg, ({ kind }) => kind === 'AggregateCall'))) {
      throw refuse('NESTED_AGGREGATES_UNSUPPORTED', 'an aggregate of an aggregate')
    }
  }
  visit(metric)
}

export function analyzeMapBatches(context: Context, { child: source, udf, keys: written }: MapBatches): Analyzed {
  const input = context.analyze(source)
  const { returnType } = udf
  if (returnType.kind !== 'struct') {
    throw analysisError(
      'INVALID_SCHEMA.NON_STRUCT_TYPE',
      `The result's schema must be a struct, not ${typeName(returnType)}.`,
    )
  }
  const output = returnType.fields.map(newAttribute)
  if (!written) return analyzedOf({ kind: 'MapInBatches', udf, child: input.plan, output })
  const keys = new Resolver(context, { input }).resolveAll(written).map((key) => {
    const expr = checkKey(key)
    return expr.kind === 'Attribute' ? { attribute: expr, expr } : named(columnNameOf(key), expr)
  })
  const child = extend(
    input.plan,
    keys.filter(({ attribute, expr }) => attribute !== expr),
  )
  return analyzedOf({ kind: 'MapInBatches', udf, child, keys: keys.map(({ attribute }) => attribute), output })
}
