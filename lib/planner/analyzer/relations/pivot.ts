import { BOOLEAN, STRING, containsType, isNumeric } from '../../../data/types/data-types'
import { evaluateConstant, isFoldable } from '../../../functions/interpret'
import { literal, named, passThrough, type AggregateCall, type Expr } from '../../../plan/expression'
import { exprChildren, referencesOf } from '../../../plan/expression-tree'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { GroupBy } from '../../../plan/unresolved-plan'
import { canCast } from '../../../semantics/casts/cast-function'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { exprsOf, mapAggregates } from '../expressions/resolve-calls'
import { pivotLiterals } from '../lowering/pivot-values'
import { aggregate } from '../plans/build-plans'
import type { Resolved } from '../resolved'
import { heldBy, scopeColumn, type Analyzed } from '../scope'
import { addKey, aggregateSelectList } from './aggregate'
import { checkKey } from './group-keys'
import { SelectList, columnsOf } from './select-list'

/** One column of the result: an aggregate over the rows whose pivot column has one value. */
interface Cell {
  readonly name: string
  readonly value: Expr
  readonly measure: number
}

export function analyzePivot(context: Context, node: GroupBy, pivot: NonNullable<GroupBy['pivot']>): Analyzed {
  const input = context.analyze(node.child)
  const list = new SelectList(context, input)
  const column = list.resolver.resolve(pivot.column)
  if (containsType(column.expr.type, ({ kind }) => kind === 'map' || kind === 'variant')) {
    throw analysisError('INCOMPARABLE_PIVOT_COLUMN', `Cannot pivot on ${column.text}: its values cannot be compared.`)
  }
  const measures = node.columns.map((measure) => resolveMeasure(list, measure, node.fromSql))
  const values = 'kind' in pivot.values ? pivotLiterals(context, pivot.values) : pivot.values
  const cells = values.flatMap((written) => {
    const { value, label } = resolveValue(context, list.resolver.resolve(written), column)
    return measures.map(({ aliases, text }, measure) => {
      return { name: measures.length === 1 ? label : `${label}_${aliases?.[0] ?? text}`, value, measure }
    })
  })
  if (node.grouping === 'implicit') {
    const mentioned = referencesOf([column.expr, ...exprsOf(measures)])
    for (const key of input.columns) if (!mentioned.has(key.attribute.id)) list.keep(key)
  } else for (const key of node.keys) addKey(list, key)
  const keys = list.items.map(checkKey)
  const simple = measures.every(({ expr: { type } }) => isNumeric(type) || type.kind === 'boolean')
  return (simple ? pivotInTwoSteps : pivotInOneStep)(context, list, keys, column.expr, exprsOf(measures), cells)
}

function resolveMeasure(list: SelectList, written: UnresolvedExpr, fromSql?: boolean): Resolved {
  const bare = written.kind === 'Alias' ? written.child : written
  if (!fromSql && bare.kind === 'Call' && bare.args.some(({ kind }) => kind === 'Star')) {
    throw analysisError('INVALID_USAGE_OF_STAR_OR_REGEX', "A pivot's aggregates cannot use *. Try count(lit(1)).")
  }
  const measure = list.resolver.resolve(written)
  const isLoose = (expr: Expr): boolean =>
    expr.kind !== 'AggregateCall' && (expr.kind === 'Attribute' || exprChildren(expr).some(isLoose))
  if (!isLoose(measure.expr)) return measure
  throw analysisError(
    '_LEGACY_ERROR_TEMP_1006',
    `A pivot needs aggregates, and ${measure.text} reads a column outside any.`,
  )
}

function resolveValue(context: Context, written: Resolved, column: Resolved): { value: Expr; label: string } {
  const { settings } = context
  const { expr, text, aliases } = written
  const { type } = column.expr
  if (!isFoldable(expr)) throw analysisError('NON_LITERAL_PIVOT_VALUES', `The pivot value ${text} must be a constant.`)
  if (!canCast(expr.type, type, 'legacy')) {
    const message = `The pivot value ${text} is ${typeName(expr.type)}, and the pivot column ${typeName(type)}.`
    throw analysisError('PIVOT_VALUE_DATA_TYPE_MISMATCH', message)
  }
  const label = aliases?.[0] ?? (evaluateConstant(context.cast(expr, STRING), settings) as string | null) ?? 'null'
  const cast = context.cast(expr, type)
  return { value: literal(evaluateConstant(cast, settings), cast.type), label }
}

/**
 * As Spark does for numbers: aggregates by the keys and the pivot column, then spreads each key's rows into columns.
 * So a combination with no rows is null, even for `count`.
 */
function pivotInTwoSteps(
  context: Context,
  list: SelectList,
  keys: readonly Expr[],
  column: Expr,
  measures: readonly Expr[],
  cells: readonly Cell[],
): Analyzed {
  const keyColumns = columnsOf(list.items)
  for (const expr of [column, ...measures]) list.addResolved({ expr, text: '__pivot' })
  const { plan: child } = aggregateSelectList(context, list, [...keys, column])
  const groups = child.output.slice(0, keys.length)
  const [pivoted, ...values] = child.output.slice(keys.length)
  const spread = cells.map(({ name, value, measure }) => {
    // At most one row of a group has each value, so `max` only picks it.
    const only = context.build.call('max', values[measure]) as AggregateCall
    return named(name, { ...only, filter: context.build.call('<=>', pivoted, value) })
  })
  const plan = aggregate(child, groups.map(passThrough), spread)
  return {
    plan,
    columns: [...heldBy(keyColumns, groups), ...spread.map(({ attribute }) => scopeColumn(attribute))],
    hidden: [],
  }
}

function pivotInOneStep(
  context: Context,
  list: SelectList,
  keys: readonly Expr[],
  column: Expr,
  measures: readonly Expr[],
  cells: readonly Cell[],
): Analyzed {
  const { build } = context
  for (const { name, value, measure } of cells) {
    const matches = build.call('<=>', column, value)
    const expr = mapAggregates(measures[measure], (call) => {
      // Spark nulls the arguments of the other rows, and has `first` and `last` pass over nulls.
      const picksRow = call.name === 'first' || call.name === 'last'
      const source = picksRow ? (build.call(call.name, call.args[0], literal(true, BOOLEAN)) as AggregateCall) : call
      return { ...source, filter: call.filter ? build.call('and', matches, call.filter) : matches }
    })
    list.addResolved({ expr, text: name })
  }
  const { plan, columns } = aggregateSelectList(context, list, keys)
  return { plan, columns, hidden: [] }
}
