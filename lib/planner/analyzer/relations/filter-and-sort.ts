import { ORDER_BY_ORDINAL } from '../../../conf/settings/sql-settings'
import { AnalysisException } from '../../../data/errors/exceptions'
import { BOOLEAN } from '../../../data/types/data-types'
import type { AggregateCall, Expr } from '../../../plan/expression'
import { sameExpr } from '../../../plan/expression-key'
import { referencesOf } from '../../../plan/expression-tree'
import type { LogicalPlan } from '../../../plan/logical'
import { filter, idsOf } from '../../../plan/plan-tree'
import type { ColumnName, UnresolvedExpr, UnresolvedSortOrder } from '../../../plan/unresolved-expression'
import type { Having, OrderBy, Where } from '../../../plan/unresolved-plan'
import { definitionsOf, substitute } from '../../optimizer/predicates'
import type { Context } from '../analysis-context'
import { analysisError, typeName, unresolvedColumn } from '../analysis-errors'
import { checkNoGenerator, checkOrderable, checkRowExpression, hasAggregate } from '../expressions/expression-checks'
import type { Lookup } from '../expressions/resolution'
import {
  columnsNamed,
  findColumn,
  findColumnOrDropped,
  isMisfit,
  unlessMisfit,
  withIdentity,
} from '../expressions/resolve-names'
import { parsed, Resolver } from '../expressions/resolver'
import { checkNoOuterColumn, checkSubqueriesInSort, correlatedColumnsOf } from '../expressions/subquery-checks'
import { isBoolean, restrict } from '../plans/build-plans'
import { expose } from '../plans/expose'
import { extractNondeterministic, extractWindows, hasWindow } from '../plans/extract-windows'
import { resolvedColumn, type Resolved } from '../resolved'
import { over, type Analyzed } from '../scope'
import { analyzeGroupBy, windowNotAllowed } from './aggregate'
import { ordinalOf } from './group-keys'
import { Grouper } from './grouper'

/**
 * Resolves the expressions of an operator that keeps its input's columns. They may name columns that the input has
 * dropped, and directly above an aggregate they may use its keys and further aggregates.
 */
export class OperatorResolver {
  readonly #context: Context
  readonly #input: Analyzed
  readonly #resolver: Resolver
  readonly #fallback?: Resolver
  readonly #grouper?: Grouper
  readonly #isCovered: boolean
  readonly #results: Expr[] = []

  constructor(context: Context, input: Analyzed, sorts = false) {
    this.#context = context
    this.#input = input
    const { grouping } = input
    const grouper = (this.#grouper = grouping && new Grouper(context, grouping))
    this.#isCovered = sorts && grouping?.isCovered === true
    const inGroups = (name: ColumnName, inAggregate?: boolean): Resolved | undefined => {
      const found = grouping && findColumn(context, grouping.input, name)
      const [read] = found ? referencesOf([found.expr]).values() : []
      const key = read && grouping!.keys.find(({ expr }) => sameExpr(expr, read))
      if (!found || !key) return this.#isCovered ? undefined : found
      // Above grouping sets, even an aggregate sees a key as NULL where the set leaves it out.
      return inAggregate && grouping!.groupingId
        ? { ...found, expr: substitute(found.expr, definitionsOf([{ attribute: read, expr: key.attribute }])) }
        : found
    }
    const aggregate = grouper && ((call: AggregateCall) => this.#note(grouper.aggregate(call)))
    const lookup: Lookup = (name, { inAggregate }) => {
      const found = findColumnOrDropped(context, input, name, sorts)
      if (!grouping || (found && !inAggregate)) return found
      // An aggregate reads a key from the input. Any other result hides the input's column of its name, even here.
      const isKey = !found?.column || withIdentity(grouping.input, found.column.identity)
      return isKey ? (inGroups(name, inAggregate) ?? found) : found
    }
    this.#resolver = new Resolver(context, { input, lookup, aggregate })
    const beneath: Lookup = (name, position) => inGroups(name, position.inAggregate) ?? lookup(name, position)
    this.#fallback =
      grouping && sorts
        ? new Resolver(context, { input, lookup: beneath, aggregate }, undefined, this.#resolver.used)
        : undefined
  }

  finds(name: ColumnName): boolean {
    return this.#resolver.find(name) !== undefined
  }

  /** A sort whose names do not fit the aggregate's results is read again with the names of its input first. */
  #resolveNames(expr: UnresolvedExpr): Resolved {
    try {
      return this.#resolver.resolve(expr)
    } catch (error) {
      const isName =
        isMisfit(error) || (error instanceof AnalysisException && error.condition.startsWith('UNRESOLVED_COLUMN'))
      const resolved = isName && this.#fallback && unlessMisfit(() => this.#fallback!.resolve(expr))
      if (resolved) return resolved
      throw error
    }
  }

  #note<E extends Expr>(expr: E): E {
    this.#results.push(expr)
    return expr
  }

  resolve(expr: UnresolvedExpr): Resolved {
    const resolved = this.#resolveNames(expr)
    if (!this.#grouper || (this.#isCovered && hasAggregate(resolved.expr))) return resolved
    const known = this.#grouper.aggregates.length
    const { columns } = this.#input
    const rewritten = this.#grouper.rewrite(this.#grouper.withKeySubqueries(resolved.expr), (attribute) => {
      if (columns.some((column) => column.attribute.id === attribute.id)) return attribute
      throw unresolvedColumn([attribute.name], columns)
    })
    for (const added of this.#grouper.aggregates.slice(known)) this.#checkReadsInput(added.expr)
    return { ...resolved, expr: this.#note(rewritten) }
  }

  #checkReadsInput(call: Expr): void {
    const {
      input: { columns, hidden },
      keys,
      groupingId,
    } = this.#grouper!.grouping
    const available = new Set([...columns, ...hidden, ...(groupingId ? keys : [])].map(({ attribute }) => attribute.id))
    const stray = [...referencesOf([call]).values()].find(({ id }) => !available.has(id))
    if (!stray) return
    const hasNamesake = columnsNamed(this.#context, columns, stray.name).length > 0
    const message = `${stray.name} is a result of the aggregate, so it cannot be aggregated again here.`
    throw analysisError(
      `MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_${hasNamesake ? 'APPEAR_IN_OPERATION' : 'MISSING_FROM_INPUT'}`,
      message,
    )
  }

  /** The input's plan, widened to give all that the expressions read. */
  inputPlan(): LogicalPlan {
    if (!this.#grouper) return this.#resolver.inputPlan()
    // A subquery may read a key that no expression of this operator does.
    const keys = this.#grouper.grouping.keys
      .map(({ attribute }) => attribute)
      .filter(({ id }) => this.#resolver.used.has(id))
    const wanted = [...referencesOf(this.#results).values(), ...keys]
    return expose(this.#context, this.#input.plan, wanted, this.#grouper.aggregates)
  }

  /** The result of the operator `plan`, without the columns that were added for it. */
  finish(plan: LogicalPlan): Analyzed {
    return over(this.#input, restrict(plan, this.#input.plan.output))
  }
}

function checkBoolean({ expr, text }: Resolved): void {
  if (isBoolean(expr)) return
  const message = `A filter must be a boolean, and ${text} is ${typeName(expr.type)}.`
  throw analysisError('DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN', message, {
    filter: `"${text}"`,
    type: typeName(expr.type),
  })
}

export function analyzeWhere(context: Context, node: Where): Analyzed {
  const input = context.analyze(node.child)
  const resolver = new OperatorResolver(context, input)
  const condition = resolver.resolve(node.condition)
  if (hasWindow(condition.expr)) throw windowNotAllowed('WHERE')
  if (hasAggregate(condition.expr)) {
    const message = `A filter cannot hold the aggregate in ${condition.text}. Aggregate first, or use HAVING.`
    throw analysisError('INVALID_WHERE_CONDITION', message, { condition: `"${condition.text}"` })
  }
  checkRowExpression(condition, 'A filter')
  checkBoolean(condition)
  return { ...resolver.finish(filter(condition.expr, resolver.inputPlan())), grouping: input.grouping }
}

export function analyzeHaving(context: Context, node: Having): Analyzed {
  const { child } = node
  if (child.kind === 'GroupBy' && !node.qualify) return analyzeGroupBy(context, child, node.condition)
  const input = context.analyze(child)
  if (!node.qualify)
    return analyzeWhere(context, {
      kind: 'Where',
      child,
      condition: { kind: 'Cast', child: node.condition, to: BOOLEAN },
    })

  const resolver = new OperatorResolver(context, input)
  const condition = resolver.resolve(node.condition)
  checkNoGenerator(condition, 'QUALIFY')
  checkBoolean(condition)
  if (!hasWindow(condition.expr) && !endsInWindow(input.plan)) {
    throw analysisError(
      'QUALIFY_REQUIRES_WINDOW_FUNCTION',
      'QUALIFY needs a window function, in it or in the select list.',
    )
  }
  if (hasAggregate(condition.expr))
    throw analysisError('QUALIFY_AGGREGATE_NOT_ALLOWED', 'QUALIFY cannot hold an aggregate.')
  const { plan, exprs } = extractWindows(resolver.inputPlan(), [condition.expr])
  return {
    ...resolver.finish(filter(exprs[0], plan)),
    grouping: input.grouping && { ...input.grouping, isCovered: true },
  }
}

function endsInWindow(plan: LogicalPlan): boolean {
  return plan.kind === 'Window' || (plan.kind === 'Project' && endsInWindow(plan.child))
}

export function analyzeOrderBy(context: Context, node: OrderBy): Analyzed {
  const input = context.analyze(node.child)
  const resolver = new OperatorResolver(context, input, true)
  const keysOf = ({ child }: UnresolvedSortOrder): Resolved[] => {
    const position = ordinalOf(context, parsed(context, child), ORDER_BY_ORDINAL)
    if (position !== undefined) return [columnAtPosition(input, position)]
    if (node.order.length === 1 && isAll(child) && !resolver.finds(child))
      return input.columns.map((column) => resolvedColumn(column))
    return [resolver.resolve(child)]
  }
  const keys = node.order.flatMap((order) => keysOf(order).map((key) => ({ ...order, key })))
  if (keys.length === 0) return input
  for (const { key } of keys) {
    checkRowExpression(key, 'A sort')
    checkOrderable(key)
    checkNoOuterColumn(context, [key.expr], 'A sort')
    const dropped = correlatedColumnsOf(key.expr).find(({ id }) => !idsOf(input.plan.output).has(id))
    if (dropped) throw unresolvedColumn([dropped.name], input.columns)
    checkSubqueriesInSort(key.expr)
  }
  const { plan: child, exprs } = extractNondeterministic(
    resolver.inputPlan(),
    keys.map(({ key }) => key.expr),
  )
  const order = keys.map(({ ascending, nullsFirst }, i) => ({ expr: exprs[i], ascending, nullsFirst }))
  return resolver.finish({ kind: 'Sort', child, order, global: node.global, output: child.output })
}

function isAll(key: UnresolvedExpr): key is ColumnName {
  return key.kind === 'ColumnName' && !key.origin && key.parts.length === 1 && key.parts[0].toLowerCase() === 'all'
}

function columnAtPosition({ columns }: Analyzed, position: number): Resolved {
  if (position >= 1 && position <= columns.length) return resolvedColumn(columns[position - 1])
  const message = `ORDER BY ${position} is out of range: there are ${columns.length} columns.`
  throw analysisError('ORDER_BY_POS_OUT_OF_RANGE', message, { index: `${position}`, size: `${columns.length}` })
}
