/** The DataFrame operations that SQL has no words for, each written with plainer operators. */
import { lazy } from '../../../host/index'
import type { Parse, UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analyzeNearestByJoin } from '../relations/analyze-nearest-by'
import type { Analyzed } from '../scope'
import { lowerCoGroupMap } from './cogroup'
import { analyzeNAFill, analyzeNAReplace, lowerNADrop } from './missing-values'
import { lowerPivotValues } from './pivot-values'
import { analyzeRowIndex } from './row-index'
import { lowerApproxQuantile, lowerCrosstab, lowerFreqItems, lowerPairStatistic, lowerSampleBy } from './stat-functions'
import { lowerDescribe, lowerSummary } from './summary-statistics'
import { lowerTranspose } from './transpose'
import { analyzeZip } from './zip'

const records = lazy<typeof import('./parse-records')>(() => require('./parse-records'))

type Rule<Node> = (context: Context, node: Node) => Analyzed

function lowered<Node>(lower: (context: Context, node: Node) => UnresolvedPlan): Rule<Node> {
  return (context, node) => context.analyze(lower(context, node))
}

/** For a lowering that needs no schema. */
function rewritten<Node>(rewrite: (node: Node) => UnresolvedPlan): Rule<Node> {
  return (context, node) => context.analyze(rewrite(node))
}

export const FRAME_OPERATIONS = {
  NAFill: analyzeNAFill,
  NADrop: lowered(lowerNADrop),
  NAReplace: analyzeNAReplace,
  StatSummary: lowered(lowerSummary),
  StatDescribe: rewritten(lowerDescribe),
  StatCrosstab: rewritten(lowerCrosstab),
  StatCov: lowered(lowerPairStatistic),
  StatCorr: lowered(lowerPairStatistic),
  StatApproxQuantile: lowered(lowerApproxQuantile),
  StatFreqItems: rewritten(lowerFreqItems),
  StatSampleBy: rewritten(lowerSampleBy),
  PivotValues: lowered(lowerPivotValues),
  Parse: (context: Context, node: Parse): Analyzed => records().analyzeParse(context, node),
  Transpose: lowered(lowerTranspose),
  Zip: analyzeZip,
  NearestByJoin: analyzeNearestByJoin,
  CoGroupMap: lowered(lowerCoGroupMap),
  AttachDistributedSequence: analyzeRowIndex,
}
