import type { AggregateCall, Attribute, Call, Expr } from './expression'

/** Like `Array.map`, but hands back the same array when no item changed. */
export function mapSame<T>(items: readonly T[], f: (item: T) => T): readonly T[] {
  const mapped = items.map((item) => f(item))
  return mapped.every((item, i) => item === items[i]) ? items : mapped
}

/** `node` with some properties replaced, or `node` itself when they are all unchanged. */
export function withChanges<T extends object>(node: T, changes: Partial<T>): T {
  for (const key in changes) if (changes[key] !== node[key]) return { ...node, ...changes }
  return node
}

/** Hands back the same object when no child changed, so `===` detects a fixed point. It stays out of subquery plans. */
export function mapExprChildren(expr: Expr, f: (child: Expr) => Expr): Expr {
  switch (expr.kind) {
    case 'Attribute':
    case 'Literal':
    case 'LambdaVariable':
    case 'OuterReference':
      return expr
    case 'Call':
    case 'Udf':
      return withChanges(expr, { args: mapSame(expr.args, f) })
    case 'AggregateCall':
      return withChanges(expr, { args: mapSame(expr.args, f), filter: expr.filter && f(expr.filter) })
    case 'Cast':
      return withChanges(expr, { child: f(expr.child) })
    case 'Lambda':
      return withChanges(expr, { body: f(expr.body) })
    case 'Subquery':
      return withChanges(expr, { values: mapSame(expr.values, f) })
    case 'WindowCall':
      // The function itself belongs to the window: only its arguments are children.
      return withChanges(expr, {
        call: mapExprChildren(expr.call, f) as AggregateCall | Call,
        partitionBy: mapSame(expr.partitionBy, f),
        orderBy: mapSame(expr.orderBy, (order) => withChanges(order, { expr: f(order.expr) })),
      })
  }
}

export function exprChildren(expr: Expr): Expr[] {
  const children: Expr[] = []
  mapExprChildren(expr, (child) => (children.push(child), child))
  return children
}

/** Rewrites the children first, then the node. */
export function transformExpr(expr: Expr, rule: (expr: Expr) => Expr): Expr {
  return rule(mapExprChildren(expr, (child) => transformExpr(child, rule)))
}

export function someExpr(expr: Expr, test: (expr: Expr) => boolean): boolean {
  return test(expr) || exprChildren(expr).some((child) => someExpr(child, test))
}

/** The columns that the expressions read, by id. */
export function referencesOf(exprs: readonly Expr[], found = new Map<number, Attribute>()): Map<number, Attribute> {
  for (const expr of exprs) {
    if (expr.kind === 'Attribute') found.set(expr.id, expr)
    else referencesOf(exprChildren(expr), found)
  }
  return found
}

/** The operands of a tree of `and`s or of `or`s, from the left. */
export function operandsOf(name: 'and' | 'or', root: Expr): Expr[] {
  const operands: Expr[] = []
  const pending = [root]
  for (let expr = pending.pop(); expr; expr = pending.pop()) {
    if (expr.kind === 'Call' && expr.name === name) pending.push(...expr.args.toReversed())
    else operands.push(expr)
  }
  return operands
}

export function conjunctsOf(condition: Expr | undefined): Expr[] {
  return condition ? operandsOf('and', condition) : []
}
