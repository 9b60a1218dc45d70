import { readSetting } from '../../../conf/setting'
import { FAIL_AMBIGUOUS_SELF_JOIN } from '../../../conf/settings/sql-settings'
import { nextId } from '../../../plan/expression'
import { quoteName } from '../../../plan/names'
import type { ColumnName } from '../../../plan/unresolved-expression'
import type { UnresolvedJoin, UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import type { Scope, ScopeColumn } from '../scope'
import { matchInOrigin } from './resolve-names'

/*
 * When both sides of a join come from one frame, `df.col('a')` goes on meaning the left side's column, and the right
 * side's gets a new identity. Using it is then an error if `df` is part of the right side, since it might mean either.
 */

export function inputsOfUnresolved(plan: UnresolvedPlan): UnresolvedPlan[] {
  return 'child' in plan ? [plan.child] : 'left' in plan ? [plan.left, plan.right] : []
}

/** Gives new identities to the columns of `right` that `left` has too. `side` is the plan that `right` came from. */
export function separateIdentities(left: readonly ScopeColumn[], right: Scope, side: UnresolvedPlan): Scope {
  const taken = new Set(left.map(({ identity }) => identity))
  const renewed = new Map<number, number>()
  const separate = (column: ScopeColumn): ScopeColumn => {
    const { identity, copyOf = [] } = column
    if (!taken.has(identity)) return column
    if (!renewed.has(identity)) renewed.set(identity, nextId())
    return { ...column, identity: renewed.get(identity)!, copyOf: [...copyOf, { identity, side }] }
  }
  return { plan: right.plan, columns: right.columns.map(separate), hidden: right.hidden.map(separate) }
}

function nodesOf(root: UnresolvedPlan): Set<UnresolvedPlan> {
  const nodes = new Set([root])
  for (const node of nodes) for (const input of inputsOfUnresolved(node)) nodes.add(input)
  return nodes
}

/** After the join's own condition, Spark also holds a column ambiguous if the left side had it and dropped it. */
export function markDroppedCopies(context: Context, join: UnresolvedJoin, right: Scope): Scope {
  const earlier = [...nodesOf(join.left)].flatMap((node) => context.known(node)?.columns ?? [])
  return separateIdentities(earlier, right, join.right)
}

export function checkUnambiguous(context: Context, input: Scope, name: ColumnName): void {
  const { origin } = name
  if (!origin || !input.columns.some(({ copyOf }) => copyOf)) return
  const { identity } = matchInOrigin(context, name).column
  const ambiguous = input.columns.some(({ copyOf }) =>
    copyOf?.some((copy) => copy.identity === identity && nodesOf(copy.side).has(origin)),
  )
  if (!ambiguous || !readSetting(context.settings, FAIL_AMBIGUOUS_SELF_JOIN)) return
  throw analysisError(
    '_LEGACY_ERROR_TEMP_1182',
    `The column ${quoteName(name.parts)} is ambiguous: both sides of a join come from the same DataFrame. Give each ` +
      `side an alias, as in df.alias('a').join(df.alias('b'), …), and write F.col('a.${name.parts.join('.')}').`,
    { ambiguousAttrs: name.parts.join('.'), config: FAIL_AMBIGUOUS_SELF_JOIN.key },
  )
}
