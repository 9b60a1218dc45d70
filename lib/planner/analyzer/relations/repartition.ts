import { IllegalArgumentException } from '../../../data/errors/exceptions'
import { containsType } from '../../../data/types/data-types'
import type { Expr } from '../../../plan/expression'
import type { Repartition } from '../../../plan/logical'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { Coalesce, UnresolvedRepartition } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { checkOrderable, checkRowExpression } from '../expressions/expression-checks'
import { extractNondeterministic } from '../plans/extract-windows'
import type { Resolved } from '../resolved'
import { over, type Analyzed } from '../scope'
import { OperatorResolver } from './filter-and-sort'

function checkPartitionCount(count: number | undefined): void {
  if (count === undefined || count > 0) return
  throw new IllegalArgumentException(
    'INVALID_PARTITION_COUNT',
    `The number of partitions must be positive, not ${count}.`,
  )
}

export function analyzeCoalesce(context: Context, { child, numPartitions }: Coalesce): Analyzed {
  const input = context.analyze(child)
  checkPartitionCount(numPartitions)
  return over(input, { kind: 'CoalescePartitions', child: input.plan, numPartitions, output: input.plan.output })
}

/** `repartitionById` wraps its column in this call. */
function partitionIdOf(key: UnresolvedExpr): UnresolvedExpr | undefined {
  return key.kind === 'Call' && key.name === 'direct_shuffle_partition_id' ? key.args[0] : undefined
}

export function analyzeRepartition(context: Context, node: UnresolvedRepartition, rebalance = false): Analyzed {
  const { numPartitions } = node
  checkPartitionCount(numPartitions)
  const resolver = new OperatorResolver(context, { ...context.analyze(node.child), grouping: undefined })
  const keys = node.keys.map((key) =>
    resolver.resolve(key.kind === 'SortOrder' ? key.child : (partitionIdOf(key) ?? key)),
  )
  keys.forEach((key, i) => checkKey(key, node.keys[i]))
  const { plan: child, exprs } = extractNondeterministic(
    resolver.inputPlan(),
    keys.map(({ expr }) => expr),
  )
  const by = schemeOf(node.keys, exprs)
  return resolver.finish({
    kind: 'Repartition',
    child,
    numPartitions,
    by,
    ...(rebalance && { rebalance }),
    output: child.output,
  })
}

function checkKey(key: Resolved, written: UnresolvedExpr): void {
  const { type } = key.expr
  checkRowExpression(key, 'A partitioning')
  if (written.kind === 'SortOrder') checkOrderable(key)
  if (partitionIdOf(written) && type.kind !== 'int') {
    throw analysisError(
      'DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE',
      `A partition id must be an INT, not ${typeName(type)}.`,
    )
  }
  if (containsType(type, ({ kind }) => kind === 'variant')) {
    throw analysisError(
      'UNSUPPORTED_FEATURE.PARTITION_BY_VARIANT',
      `Cannot partition by ${key.text}, ${typeName(type)}.`,
    )
  }
}

function schemeOf(written: readonly UnresolvedExpr[], keys: readonly Expr[]): Repartition['by'] {
  if (keys.length === 0) return { kind: 'roundRobin' }
  if (partitionIdOf(written[0])) return { kind: 'id', id: keys[0] }
  if (!written.some(({ kind }) => kind === 'SortOrder')) return { kind: 'hash', keys }
  const order = written.map((key, i) => {
    const { ascending, nullsFirst } = key.kind === 'SortOrder' ? key : { ascending: true, nullsFirst: true }
    return { expr: keys[i], ascending, nullsFirst }
  })
  return { kind: 'range', order }
}
