import { readSetting } from '../../../conf/setting'
import { GROUP_BY_ALIASES, GROUP_BY_ORDINAL } from '../../../conf/settings/sql-settings'
import { containsType } from '../../../data/types/data-types'
import { isFoldable } from '../../../functions/interpret'
import type { Expr } from '../../../plan/expression'
import { exprChildren, referencesOf, someExpr } from '../../../plan/expression-tree'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { checkRowExpression, hasAggregate, isGenerator, isGroupingCall } from '../expressions/expression-checks'
import { findColumn, followFields } from '../expressions/resolve-names'
import { Resolver } from '../expressions/resolver'
import { correlatedColumnsOf } from '../expressions/subquery-checks'
import type { Resolved } from '../resolved'
import type { SelectItem, SelectList } from './select-list'

/** The number in `GROUP BY 1` or `ORDER BY 1`. */
export function ordinalOf({ settings }: Context, expr: UnresolvedExpr, enabled = GROUP_BY_ORDINAL): number | undefined {
  if (!readSetting(settings, enabled)) return undefined
  return expr.kind === 'Literal' && expr.type.kind === 'int' && typeof expr.value === 'number' ? expr.value : undefined
}

export function checkKey(key: Resolved): Expr {
  if (hasAggregate(key.expr)) {
    throw analysisError('GROUP_BY_AGGREGATE', `Cannot group by ${key.text}: it holds an aggregate.`, {
      sqlExpr: key.text,
    })
  }
  checkRowExpression(key, 'GROUP BY')
  if (containsType(key.expr.type, ({ kind }) => kind === 'variant')) {
    const message = `Cannot group by ${key.text}: values of type ${typeName(key.expr.type)} cannot be compared.`
    throw analysisError('GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE', message)
  }
  return key.expr
}

/** What a position or ALL picks from. A generator runs after the grouping, so its arguments stand in for it. */
function groupable({ items }: SelectList): Resolved[] {
  return items.flatMap(({ expr, text }) =>
    isGenerator(expr)
      ? expr.args.filter((arg) => !isFoldable(arg)).map((arg) => ({ expr: arg, text }))
      : { expr, text },
  )
}

function itemAsKey(list: SelectList, { expr, text }: Resolved): Resolved {
  if ([...referencesOf([expr]).keys()].some((id) => list.referenced.has(id))) {
    const message = `Cannot group by ${text}: it uses another alias of its select list.`
    throw analysisError('UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_GROUP_BY', message)
  }
  return { expr, text }
}

export function keyAtPosition(list: SelectList, position: number): Expr {
  const item = groupable(list)[position - 1]
  if (!item) {
    const message = `GROUP BY ${position} is out of range: the select list has ${list.items.length} entries.`
    throw analysisError('GROUP_BY_POS_OUT_OF_RANGE', message, { index: `${position}`, size: `${list.items.length}` })
  }
  if (hasAggregate(item.expr)) {
    throw analysisError('GROUP_BY_POS_AGGREGATE', `GROUP BY ${position} names ${item.text}, which holds an aggregate.`)
  }
  return checkKey(itemAsKey(list, item))
}

function isNamed(context: Context, { expr, columns: [{ attribute }], aliased }: SelectItem, name: string): boolean {
  return (aliased || (expr.kind !== 'Attribute' && !isGenerator(expr))) && context.sameName(attribute.name, name)
}

/** Resolves a key of SQL's GROUP BY: a position, else the input's columns, else the select list's aliases. */
export function sqlKeyResolver(context: Context, list: SelectList): (key: UnresolvedExpr) => Expr {
  const { input } = list.resolver.clause
  const aliased = ([name, ...fields]: readonly string[]): Resolved | undefined => {
    const item = readSetting(context.settings, GROUP_BY_ALIASES)
      ? list.items.find((item) => isNamed(context, item, name))
      : undefined
    return item && followFields(context, itemAsKey(list, item), fields)
  }
  const clause = {
    input,
    lookup: (name) => findColumn(context, input, name) ?? aliased(name.parts),
  } satisfies Resolver['clause']
  const resolver = new Resolver(context, clause, undefined, list.resolver.used)
  return (key) => {
    const position = ordinalOf(context, key)
    return position === undefined ? checkKey(resolver.resolve(key)) : keyAtPosition(list, position)
  }
}

/** GROUP BY ALL groups by each entry that holds no aggregate. */
export function inferKeys(list: SelectList): Expr[] {
  const items = groupable(list)
  const keys = items
    .filter(({ expr }) => !hasAggregate(expr) && !someExpr(expr, isGroupingCall))
    .map((item) => checkKey(itemAsKey(list, item)))
  const isLoose = (expr: Expr): boolean =>
    expr.kind !== 'AggregateCall' &&
    (expr.kind === 'Attribute'
      ? !list.referenced.has(expr.id)
      : (expr.kind === 'Subquery' && correlatedColumnsOf(expr).length > 0) || exprChildren(expr).some(isLoose))
  if (keys.length === 0 && items.some(({ expr }) => isLoose(expr))) {
    const message = 'GROUP BY ALL cannot tell what to group by here. List the keys.'
    throw analysisError('UNRESOLVED_ALL_IN_GROUP_BY', message)
  }
  return keys
}
