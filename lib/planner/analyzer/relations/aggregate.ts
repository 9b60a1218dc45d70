import { AnalysisException } from '../../../data/errors/exceptions'
import { BOOLEAN, LONG } from '../../../data/types/data-types'
import { literal, newAttribute, passThrough, type Attribute, type Expr } from '../../../plan/expression'
import { sameExpr } from '../../../plan/expression-key'
import { exprChildren, someExpr } from '../../../plan/expression-tree'
import { idsOf } from '../../../plan/plan-tree'
import type { ColumnName, UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { GroupBy } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError, unresolvedColumn } from '../analysis-errors'
import { checkNoGenerator, hasAggregate, isGenerator } from '../expressions/expression-checks'
import type { Lookup } from '../expressions/resolution'
import { findColumn, unlessMisfit } from '../expressions/resolve-names'
import { Resolver } from '../expressions/resolver'
import { checkNoOuterColumn, correlatedColumnsOf } from '../expressions/subquery-checks'
import { aggregate, attributesOf } from '../plans/build-plans'
import { hasWindow } from '../plans/extract-windows'
import type { Resolved } from '../resolved'
import type { Analyzed } from '../scope'
import { checkKey, inferKeys, keyAtPosition, ordinalOf, sqlKeyResolver } from './group-keys'
import { comparable, Grouper, plainKeys } from './grouper'
import { cubeOf, expandSets, rollupOf, type Expansion } from './grouping-sets'
import { columnsOf, SelectList, selectPlan, type SelectItem } from './select-list'

interface Keys {
  readonly keys: readonly Expr[]
  readonly sets?: readonly (readonly Expr[])[]
}

export function analyzeGroupBy(context: Context, node: GroupBy, having?: UnresolvedExpr): Analyzed {
  const list = new SelectList(context, context.analyze(node.child))
  const resolve = node.fromSql ? resolveSqlClauses : node.fromPipe ? resolvePipeAggregate : resolveGroupedData
  const { keys, sets } = resolve(context, list, node)
  const chosen = node.grouping === 'rollup' ? rollupOf(keys) : node.grouping === 'cube' ? cubeOf(keys) : sets
  return aggregateSelectList(context, list, keys, chosen && expandSets(context, keys, chosen), having)
}

function resolveSqlClauses(context: Context, list: SelectList, node: GroupBy): Keys {
  for (const column of node.columns) list.add(column, true)
  const hasStar = node.columns.some(({ kind }) => kind === 'Star')
  if (hasStar && node.keys.some((key) => ordinalOf(context, key) !== undefined))
    throw analysisError('STAR_GROUP_BY_POS', 'GROUP BY cannot take a position when the select list has a *.')
  const resolveKey = sqlKeyResolver(context, list)
  if (node.grouping !== 'all')
    return { keys: node.keys.map(resolveKey), sets: node.sets?.map((set) => set.map(resolveKey)) }
  const all: ColumnName = { kind: 'ColumnName', parts: ['all'] }
  const isName = findColumn(context, list.resolver.clause.input, all) ?? list.findAlias('all')
  return { keys: isName ? [resolveKey(all)] : inferKeys(list) }
}

/** `groupBy(keys).agg(columns)` selects the keys, then the columns. */
function resolveGroupedData(context: Context, list: SelectList, node: GroupBy): Keys {
  const written = node.keys.flatMap((key) =>
    addKey(list, key).map((resolved) => ({ resolved, position: ordinalOf(context, key) })),
  )
  for (const column of node.columns) list.add(column, true)
  return {
    keys: written.map(({ resolved, position }) =>
      position === undefined ? checkKey(resolved) : keyAtPosition(list, position),
    ),
    sets: node.sets?.map((set) => list.resolver.resolveAll(set).map(checkKey)),
  }
}

function resolvePipeAggregate(context: Context, list: SelectList, node: GroupBy): Keys {
  const { columns } = list.resolver.clause.input
  const keys = node.keys.map((key): UnresolvedExpr => {
    const position = ordinalOf(context, key)
    if (position === undefined) return key
    const column = columns[position - 1]
    if (column) return { kind: 'ColumnName', parts: [...column.qualifier, column.attribute.name] }
    const message = `GROUP BY ${position} is not a position among the input's ${columns.length} columns.`
    throw analysisError('GROUP_BY_POS_OUT_OF_RANGE', message)
  })
  const resolved = resolveGroupedData(context, list, { ...node, keys })
  const plain = list.items.slice(resolved.keys.length).find(({ expr }) => !hasAggregate(expr))
  if (!plain) return resolved
  const message = `|> AGGREGATE lists aggregates only, and ${plain.text} has none. Its GROUP BY selects the keys.`
  throw analysisError('PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION', message)
}

export function addKey(list: SelectList, key: UnresolvedExpr): Resolved[] {
  // Spark names a cast of `df.col` after the cast here, though `select` names it after the column.
  const keepsCast = key.kind === 'Cast' && key.child.kind === 'ColumnName' && key.child.origin !== undefined
  const resolved = list.resolver.resolveAll([key])
  for (const one of resolved) list.addResolved(keepsCast ? { ...one, castName: one.text } : one, true)
  return resolved
}

/** Groups the input of a resolved select list, and computes the list over the groups. */
export function aggregateSelectList(
  context: Context,
  list: SelectList,
  keyExprs: readonly Expr[],
  sets?: Expansion | 'total',
  having?: UnresolvedExpr,
): Analyzed {
  const { input } = list.resolver.clause
  if (list.items.filter(({ expr }) => isGenerator(expr)).length > 1) {
    throw analysisError('UNSUPPORTED_GENERATOR.MULTI_GENERATOR', 'An aggregate can select only one generator.')
  }
  const plainItems = list.items.map(({ expr }) => expr).filter((expr) => !hasWindow(expr))
  checkNoOuterColumn(context, [...keyExprs, ...plainItems], 'An aggregate')
  const expansion = sets === 'total' ? undefined : sets
  const keys = expansion?.keys ?? plainKeys(keyExprs)
  const groupingId = sets === 'total' ? literal(0, LONG) : expansion?.groupingId
  const grouper = new Grouper(context, { input, keys, aggregates: [], groupingId })
  const items = rewriteItems(grouper, list.items, keys.length > 0)
  const condition = having && resolveHaving(context, list, items, grouper, having)
  const child = list.resolver.inputPlan()
  const grouped = expansion
    ? aggregate(expansion.expand(child), expansion.groupBy.map(passThrough), grouper.aggregates)
    : aggregate(
        child,
        keys.map(({ attribute, expr }) => ({ attribute, expr: comparable(context, expr) })),
        grouper.aggregates,
      )
  const plan = selectPlan(grouped, items, list.referenced, { having: condition })
  const isCovered =
    items.some(({ expr }) => hasWindow(expr) || isGenerator(expr)) ||
    (condition !== undefined && !isSelected(condition, items))
  return { plan, columns: columnsOf(items), hidden: [], grouping: { ...grouper.grouping, isCovered } }
}

/** Whether an expression of the groups can be computed from the select list alone. */
function isSelected(expr: Expr, items: readonly SelectItem[]): boolean {
  if (items.some((item) => sameExpr(item.expr, expr) || sameExpr(item.columns[0].attribute, expr))) return true
  return expr.kind !== 'Attribute' && exprChildren(expr).every((child) => isSelected(child, items))
}

function rewriteItems(grouper: Grouper, items: readonly SelectItem[], hasKeys: boolean): SelectItem[] {
  const earlier = new Map<number, Attribute>()
  const ungrouped = ({ id, name }: Attribute): Expr => {
    const alias = earlier.get(id)
    if (alias) return alias
    if (items.some((item) => isGenerator(item.expr) && item.columns.some(({ attribute }) => attribute.id === id)))
      throw unresolvedColumn([name], grouper.grouping.input.columns)
    const advice = 'Group by it, or wrap it in an aggregate such as any_value.'
    const message = `The column ${name} is neither grouped nor aggregated. ${advice}`
    throw analysisError(hasKeys ? 'MISSING_AGGREGATION' : 'MISSING_GROUP_BY', message, { expression: `"${name}"` })
  }
  return items.map((item) => {
    const written = grouper.withKeySubqueries(item.expr)
    checkSubqueries(grouper, { ...item, expr: written }, ungrouped)
    const expr = grouper.rewrite(written, ungrouped)
    const columns = isGenerator(expr) ? item.columns : [{ ...item.columns[0], attribute: holderOf(item, expr) }]
    if (item.aliased) for (const { attribute } of columns) earlier.set(attribute.id, attribute)
    return { ...item, expr, columns }
  })
}

/** The attribute of an entry, once its expression reads the aggregate's output. */
function holderOf(item: SelectItem, expr: Expr): Attribute {
  const { attribute } = item.columns[0]
  const typed = { ...attribute, type: expr.type, nullable: expr.nullable }
  // With grouping sets a key is held by another attribute than the input's, so it no longer merely passes through.
  const wasPassed = item.expr.kind === 'Attribute' && item.expr.id === attribute.id
  return wasPassed && (expr.kind !== 'Attribute' || expr.id !== attribute.id) ? newAttribute(typed) : typed
}

/** A subquery that is neither a key nor inside an aggregate can be correlated only by the keys. */
function checkSubqueries(
  grouper: Grouper,
  { expr: root, text }: SelectItem,
  ungrouped: (column: Attribute) => Expr,
): void {
  const { keys } = grouper.grouping
  const keyIds = idsOf(attributesOf(keys))
  const visit = (expr: Expr): void => {
    if (expr.kind === 'AggregateCall' || keys.some((key) => sameExpr(key.expr, expr))) return
    const stray = expr.kind === 'Subquery' && correlatedColumnsOf(expr).find(({ id }) => !keyIds.has(id))
    if (!stray) return exprChildren(expr).forEach(visit)
    if (expr.form !== 'scalar') ungrouped(stray)
    const message = `The subquery in ${text} reads a column that is not grouped.`
    throw analysisError('SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION', message)
  }
  if (someExpr(root, ({ kind }) => kind === 'Subquery')) visit(root)
}

/**
 * HAVING reads a name as the input's column. If that leaves one ungrouped, as in `sum(a) AS a … HAVING a > 0`, it is
 * read again with the select list's names first.
 */
function resolveHaving(
  context: Context,
  list: SelectList,
  items: readonly SelectItem[],
  grouper: Grouper,
  having: UnresolvedExpr,
): Expr {
  const { input } = list.resolver.clause
  const output = { plan: input.plan, columns: columnsOf(items), hidden: [] }
  const keyIds = new Set(grouper.grouping.keys.flatMap(({ expr }) => (expr.kind === 'Attribute' ? expr.id : [])))
  const inputFirst: Lookup = (name) => findColumn(context, input, name) ?? findColumn(context, output, name)
  const outputFirst: Lookup = (name, position) => {
    const found = unlessMisfit(() => inputFirst(name, position))
    const settled = position.inAggregate || (found?.column && keyIds.has(found.column.attribute.id))
    return (settled ? found : undefined) ?? findColumn(context, output, name) ?? inputFirst(name, position)
  }
  const attempt = (lookup: Lookup): Expr => {
    const clause = { input: output, lookup, aggregate: grouper.aggregate.bind(grouper) }
    const resolved = new Resolver(context, clause, undefined, list.resolver.used).resolve(having)
    checkNoGenerator(resolved, 'HAVING')
    if (hasWindow(resolved.expr)) throw windowNotAllowed('HAVING')
    const condition = grouper.withKeySubqueries(context.cast(resolved.expr, BOOLEAN))
    const rewritten = grouper.rewrite(condition, (attribute) => {
      const column = output.columns.find((other) => other.attribute.id === attribute.id)
      if (!column) throw unresolvedColumn([attribute.name], output.columns)
      list.referenced.add(attribute.id)
      return column.attribute
    })
    const available = idsOf(attributesOf([...grouper.grouping.keys, ...grouper.aggregates]))
    for (const { id, name } of correlatedColumnsOf(rewritten).filter(({ id }) => !available.has(id))) {
      const message = `The subquery in HAVING reads ${name}, which is neither grouped nor aggregated.`
      if (
        !output.columns.some(({ attribute }) => attribute.id === id) ||
        input.plan.output.some((other) => other.id === id)
      )
        throw analysisError('MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_MISSING_FROM_INPUT', message)
      list.referenced.add(id)
    }
    return rewritten
  }
  try {
    return attempt(inputFirst)
  } catch (error) {
    if (error instanceof AnalysisException) return attempt(outputFirst)
    throw error
  }
}

export function windowNotAllowed(clauseName: string): Error {
  const message = `${clauseName} cannot hold a window function. Select it first, or use QUALIFY.`
  return analysisError('WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE', message, { clauseName })
}
