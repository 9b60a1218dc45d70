import { AnalysisException } from '../../data/errors/exceptions'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { DropColumns, RenameColumns, Select, ToDF, UnresolvedPlan, WithColumns } from '../../plan/unresolved-plan'
import { alias, columnNamed } from '../column/column-expressions'
import type { DataFrame } from './dataframe'
import { withoutOrigins } from './plan-search'

type Projection = Select | WithColumns | RenameColumns | DropColumns | ToDF

const PROJECTIONS: ReadonlySet<string> = new Set(['Select', 'WithColumns', 'RenameColumns', 'DropColumns', 'ToDF'])

/** Runs the left side's projections while carrying the source's columns, then the right's while carrying the left's. */
export function zipped(left: DataFrame, right: DataFrame): DataFrame {
  const [leftSource, leftSteps] = peel(left.plan)
  const [rightSource, rightSteps] = peel(right.plan)
  if (leftSource !== rightSource && !left.backend.sameSemantics(leftSource, rightSource)) throw notAligned()
  const source = left.derive(leftSource)
  const spare = source.columns.map((_, i) => `__zip_source_${i}`)
  const kept = left.columns.map((_, i) => `__zip_left_${i}`)
  const doubled = source.toDF(spare).select(...spare, ...spare)
  const leftDone = replay(doubled.toDF(...source.columns, ...spare), leftSteps, spare)
  const swapped = leftDone.toDF(...kept, ...spare).select(...spare, ...kept)
  const rightDone = replay(swapped.toDF(...left.derive(rightSource).columns, ...kept), rightSteps, kept)
  const own = right.columns.map((_, i) => `__zip_right_${i}`)
  return rightDone
    .toDF(...own, ...kept)
    .select(...kept, ...own)
    .toDF(...left.columns, ...right.columns)
}

function peel(plan: UnresolvedPlan): [source: UnresolvedPlan, steps: Projection[]] {
  const steps: Projection[] = []
  for (; PROJECTIONS.has(plan.kind); plan = (plan as Projection).child) steps.unshift(plan as Projection)
  return [plan, steps]
}

/** The `carried` columns come last before and after each step. */
function replay(start: DataFrame, steps: readonly Projection[], carried: readonly string[]): DataFrame {
  const others: UnresolvedExpr = { kind: 'Star', except: carried.map((name) => [name]) }
  const last = carried.map((name) => alias(columnNamed(name), name))
  return steps.reduce((df, { child: _child, ...original }) => {
    const step = withoutOrigins(original)
    if (step.kind === 'ToDF') return df.toDF(...step.names, ...carried)
    if (step.kind !== 'Select') return df.derive({ ...step, child: df.plan }).project([others, ...last])
    return df.project([...step.columns.map((c) => (c.kind === 'Star' && !c.target && !c.regex ? others : c)), ...last])
  }, start)
}

function notAligned(): AnalysisException {
  const message = 'zip() needs two frames that come from the same one by select, withColumn and the like.'
  return new AnalysisException('ZIP_PLANS_NOT_MERGEABLE', message)
}
