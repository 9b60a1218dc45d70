/**
 * Spark compiles a union and the operators above it into one loop for each input, where it can. A sample inside that
 * loop adds to its seed the partition's number within the input, not within the union.
 */
import type { DataType } from '../../data/types/data-types'
import { isDeterministic } from '../../functions/interpret'
import type { PhysicalPlan, SampleExec, UnionExec } from '../../plan/physical'
import { physicalExpressionsOf } from '../../plan/physical-expressions'
import { somePhysical, streamingUnion } from '../../plan/physical-tree'
import { isShuffledJoin } from './requirements'

const MAX_COMPILED_INPUTS = 64
const CACHED_AS_COLUMNS = new Set<DataType['kind']>(['boolean', 'byte', 'short', 'int', 'long', 'float', 'double'])

export function withSeeding(sample: SampleExec): SampleExec {
  const union = streamingUnion(sample.child)
  return union && isCompiledTogether(union) ? { ...sample, seedsByUnionInput: true } : sample
}

function isCompiledTogether({ children, zipped }: UnionExec): boolean {
  const isObstacle = (plan: PhysicalPlan): boolean =>
    plan.kind === 'Union' || isShuffledJoin(plan) || !physicalExpressionsOf(plan).every(isDeterministic)
  return (
    !zipped &&
    children.length <= MAX_COMPILED_INPUTS &&
    !children.every(isColumnarScan) &&
    !children.some((child) => somePhysical(child, isObstacle))
  )
}

function isColumnarScan(plan: PhysicalPlan): boolean {
  if (plan.kind === 'ShuffleRead' && plan.cached)
    return plan.output.every(({ type }) => CACHED_AS_COLUMNS.has(type.kind))
  return plan.kind === 'SourceScan' && /^(parquet|orc)$/i.test(plan.format)
}
