import { isOrderable } from '../../../data/types/data-types'
import { evaluateConstant, isFoldable } from '../../../functions/interpret'
import type { LogicalPlan } from '../../../plan/logical'
import type { Tail, UnresolvedLimit, UnresolvedOffset, UnresolvedSample } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { Resolver } from '../expressions/resolver'
import { over, type Analyzed } from '../scope'

function invalidCount(reason: string, name: string, problem: string): Error {
  return analysisError(`INVALID_LIMIT_LIKE_EXPRESSION.${reason}`, `The ${name} ${problem}.`, { name })
}

function countOf(context: Context, input: Analyzed, node: UnresolvedLimit | UnresolvedOffset): number {
  const name = node.kind.toLowerCase()
  const { expr, text } = new Resolver(context, { input }).resolve(node.count)
  if (!isFoldable(expr)) throw invalidCount('IS_UNFOLDABLE', name, `must be a constant, and ${text} is not`)
  if (expr.type.kind !== 'int') throw invalidCount('DATA_TYPE', name, `must be an INT, not ${typeName(expr.type)}`)
  const count = evaluateConstant(expr, context.settings) as number | null
  if (count === null) throw invalidCount('IS_NULL', name, 'cannot be NULL')
  if (count < 0) throw invalidCount('IS_NEGATIVE', name, `cannot be negative, and is ${count}`)
  return count
}

export function analyzeLimit(context: Context, node: UnresolvedLimit | UnresolvedOffset): Analyzed {
  const input = context.analyze(node.child)
  const count = countOf(context, input, node)
  const { plan: child } = input
  if (node.kind === 'Offset')
    return over(input, { kind: 'Limit', child, offset: count, count: Infinity, output: child.output })
  if (child.kind === 'Limit' && child.count === Infinity) return over(input, { ...child, count })
  return over(input, { kind: 'Limit', child, offset: 0, count, output: child.output })
}

export function analyzeTail(context: Context, { child, count }: Tail): Analyzed {
  const input = context.analyze(child)
  if (count < 0) throw invalidCount('IS_NEGATIVE', 'tail', `cannot be negative, and is ${count}`)
  return over(input, { kind: 'LastRows', child: input.plan, count, output: input.plan.output })
}

export function analyzeSample(context: Context, node: UnresolvedSample): Analyzed {
  const input = context.analyze(node.child)
  const { output } = input.plan
  const { lowerBound, upperBound, withReplacement, seed } = node
  const keys = node.deterministicOrder ? output.filter(({ type }) => isOrderable(type)) : []
  const order = keys.map((expr) => ({ expr, ascending: true, nullsFirst: true }))
  const child: LogicalPlan =
    order.length > 0 ? { kind: 'Sort', child: input.plan, order, global: false, output } : input.plan
  return over(input, { kind: 'Sample', child, lowerBound, upperBound, withReplacement, seed, output })
}
