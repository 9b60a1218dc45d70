import { ORDER_BY_ORDINAL } from '../../../conf/settings/sql-settings'
import { BOOLEAN } from '../../../data/types/data-types'
import type { Expr } from '../../../plan/expression'
import { referencesOf } from '../../../plan/expression-tree'
import type { LogicalPlan } from '../../../plan/logical'
import { filter } from '../../../plan/plan-tree'
import type { UnresolvedExpr, UnresolvedSortOrder } from '../../../plan/unresolved-expression'
import type { Having, OrderBy, Where } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError, typeName, unresolvedColumn } from '../analysis-errors'
import { checkNoGenerator, checkOrderable, checkRowExpression, hasAggregate } from '../expressions/expression-checks'
import { columnsNamed, findColumn, findColumnOrDropped, withIdentity } from '../expressions/resolve-names'
import { parsed, Resolver } from '../expressions/resolver'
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
  readonly #grouper?: Grouper
  readonly #results: Expr[] = []

  constructor(context: Context, input: Analyzed, sorts = false) {
    this.#context = context
    this.#input = input
    const { grouping } = input
    const grouper = (this.#grouper = grouping && new Grouper(context, grouping))
    this.#resolver = new Resolver(context, {
      input,
      lookup(name, { inAggregate }) {
        const found = findColumnOrDropped(context, input, name, sorts)
        if (!grouping || (found && !inAggregate)) return found
        // An aggregate reads a key from the input. Any other result hides the input's column of its name, even here.
        const isKey = !found?.column || withIdentity(grouping.input, found.column.identity)
        return isKey ? (findColumn(context, grouping.input, name) ?? found) : found
      },
      aggregate: grouper && ((call) => this.#note(grouper.aggregate(call))),
    })
  }

  #note<E extends Expr>(expr: E): E {
    this.#results.push(expr)
    return expr
  }

  resolve(expr: UnresolvedExpr): Resolved {
    const resolved = this.#resolver.resolve(expr)
    if (!this.#grouper) return resolved
    const known = this.#grouper.aggregates.length
    const { columns } = this.#input
    const rewritten = this.#grouper.rewrite(resolved.expr, (attribute) => {
      if (columns.some((column) => column.attribute.id === attribute.id)) return attribute
      throw unresolvedColumn([attribute.name], columns)
    })
    for (const added of this.#grouper.aggregates.slice(known)) this.#checkReadsInput(added.expr)
    return { ...resolved, expr: this.#note(rewritten) }
  }

  #checkReadsInput(call: Expr): void {
    const { columns, hidden } = this.#grouper!.grouping.input
    const available = new Set([...columns, ...hidden].map(({ attribute }) => attribute.id))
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
  return { ...resolver.finish(filter(exprs[0], plan)), grouping: input.grouping }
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
    if (node.order.length === 1 && meansAll(context, input, child))
      return input.columns.map((column) => resolvedColumn(column))
    return [resolver.resolve(child)]
  }
  const keys = node.order.flatMap((order) => keysOf(order).map((key) => ({ ...order, key })))
  if (keys.length === 0) return input
  for (const { key } of keys) {
    checkRowExpression(key, 'A sort')
    checkOrderable(key)
  }
  const { plan: child, exprs } = extractNondeterministic(
    resolver.inputPlan(),
    keys.map(({ key }) => key.expr),
  )
  const order = keys.map(({ ascending, nullsFirst }, i) => ({ expr: exprs[i], ascending, nullsFirst }))
  return resolver.finish({ kind: 'Sort', child, order, global: node.global, output: child.output })
}

function meansAll(context: Context, input: Analyzed, key: UnresolvedExpr): boolean {
  if (key.kind !== 'ColumnName' || key.origin || key.parts.length > 1 || key.parts[0].toLowerCase() !== 'all')
    return false
  return columnsNamed(context, input.columns, key.parts[0]).length === 0
}

function columnAtPosition({ columns }: Analyzed, position: number): Resolved {
  if (position >= 1 && position <= columns.length) return resolvedColumn(columns[position - 1])
  const message = `ORDER BY ${position} is out of range: there are ${columns.length} columns.`
  throw analysisError('ORDER_BY_POS_OUT_OF_RANGE', message, { index: `${position}`, size: `${columns.length}` })
}
