import { readSetting } from '../../../conf/setting'
import { ADAPTIVE_ENABLED } from '../../../conf/settings/adaptive-settings'
import { warnOnce } from '../../../data/errors/warnings'
import { isIntegral } from '../../../data/types/data-types'
import { withChanges } from '../../../plan/expression-tree'
import type { JoinStrategy } from '../../../plan/logical'
import { parseAttributeName } from '../../../plan/names'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { Hint, UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import { over, type Analyzed } from '../scope'
import { analyzeCoalesce, analyzeRepartition } from './repartition'

const STRATEGIES = new Map<string, JoinStrategy>([
  ['BROADCAST', 'broadcast'],
  ['BROADCASTJOIN', 'broadcast'],
  ['MAPJOIN', 'broadcast'],
  ['MERGE', 'merge'],
  ['MERGEJOIN', 'merge'],
  ['SHUFFLE_MERGE', 'merge'],
  ['SHUFFLE_HASH', 'shuffle_hash'],
  ['SHUFFLE_REPLICATE_NL', 'shuffle_replicate_nl'],
])

export function analyzeHint(context: Context, node: Hint): Analyzed {
  const name = node.name.toUpperCase()
  const strategy = STRATEGIES.get(name)
  if (strategy && node.parameters.length > 0) return context.analyze(hintRelations(context, node))
  const rebalances = name === 'REBALANCE' && readSetting(context.settings, ADAPTIVE_ENABLED)
  if (rebalances || ['REPARTITION', 'REPARTITION_BY_RANGE', 'COALESCE'].includes(name))
    return partitionAsHinted(context, node, name)
  const input = context.analyze(node.child)
  if (strategy) return over(input, { kind: 'JoinHint', strategy, child: input.plan, output: input.plan.output })
  const reason = name === 'REBALANCE' ? `needs ${ADAPTIVE_ENABLED.key}` : 'is unknown'
  warnOnce(`The hint ${node.name} ${reason}, and has no effect.`)
  return input
}

function nameIn(parameter: UnresolvedExpr): readonly string[] | undefined {
  if (parameter.kind === 'ColumnName') return parameter.parts
  return parameter.kind === 'Literal' && typeof parameter.value === 'string'
    ? parseAttributeName(parameter.value)
    : undefined
}

/** Moves a join hint down to the tables that it names. An alias hides the names inside it. */
function hintRelations(context: Context, hint: Hint): UnresolvedPlan {
  const names = hint.parameters.map((parameter) => {
    const name = nameIn(parameter)
    if (name) return name
    throw analysisError('_LEGACY_ERROR_TEMP_1046', `The ${hint.name} hint takes the names of tables.`)
  })
  const unmatched = new Set(names)
  const place = (plan: UnresolvedPlan): UnresolvedPlan => {
    if (plan.kind === 'TableName' || plan.kind === 'SubqueryAlias') {
      const parts = plan.kind === 'TableName' ? plan.parts : [plan.alias]
      const matches = names.filter(
        (name) =>
          name.length <= parts.length && name.every((part, i) => context.sameName(part, parts.at(i - name.length)!)),
      )
      for (const name of matches) unmatched.delete(name)
      return matches.length > 0 ? { ...hint, parameters: [], child: plan } : plan
    }
    if ('left' in plan) return withChanges(plan, { left: place(plan.left), right: place(plan.right) })
    return 'child' in plan && plan.kind !== 'With' ? withChanges(plan, { child: place(plan.child) }) : plan
  }
  const hinted = place(hint.child)
  for (const name of unmatched)
    warnOnce(`The ${hint.name} hint names ${name.join('.')}, which the query does not read.`)
  return hinted
}

function partitionAsHinted(context: Context, { child, parameters }: Hint, name: string): Analyzed {
  const [first] = parameters
  const counted = first?.kind === 'Literal' && isIntegral(first.type) && first.value !== null
  const numPartitions = counted ? Number(first.value) : undefined
  const rest = parameters.slice(counted ? 1 : 0)
  if (name === 'COALESCE') {
    if (numPartitions !== undefined && rest.length === 0)
      return analyzeCoalesce(context, { kind: 'Coalesce', child, numPartitions })
    throw analysisError('_LEGACY_ERROR_TEMP_1048', 'The COALESCE hint takes a number of partitions.')
  }
  const keys = rest.map((parameter): UnresolvedExpr => {
    const parts = nameIn(parameter)
    if (!parts)
      throw analysisError('_LEGACY_ERROR_TEMP_1047', `The ${name} hint takes a number of partitions, then columns.`)
    const column = parameter.kind === 'ColumnName' ? parameter : ({ kind: 'ColumnName', parts } as const)
    return name === 'REPARTITION_BY_RANGE'
      ? { kind: 'SortOrder', child: column, ascending: true, nullsFirst: true }
      : column
  })
  return analyzeRepartition(context, { kind: 'Repartition', child, numPartitions, keys }, name === 'REBALANCE')
}
