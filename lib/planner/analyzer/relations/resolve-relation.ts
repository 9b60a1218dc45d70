import { AnalysisException } from '../../../data/errors/exceptions'
import type { UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { inputsOfUnresolved } from '../expressions/self-joins'
import { FRAME_OPERATIONS } from '../lowering/frame-operations'
import { oneRow } from '../plans/build-plans'
import { analyzedOf, type Analyzed } from '../scope'
import { analyzeGroupBy } from './aggregate'
import { analyzeHaving, analyzeOrderBy, analyzeWhere } from './filter-and-sort'
import { analyzeLateralView, analyzeTableFunction } from './generators'
import { analyzeHint } from './hints'
import { analyzeJoin } from './join'
import {
  analyzeLocalData,
  analyzeRange,
  analyzeRddData,
  analyzeSource,
  analyzeTableName,
  analyzeValues,
} from './leaves'
import { analyzePivot } from './pivot'
import { analyzeCoalesce, analyzeRepartition } from './repartition'
import { analyzeLimit, analyzeSample, analyzeTail } from './row-subsets'
import {
  analyzeDropColumns,
  analyzeRenameColumns,
  analyzeSelect,
  analyzeSubqueryAlias,
  analyzeToDF,
  analyzeWithColumns,
} from './select'
import { analyzeDeduplicate, analyzeSetOperation } from './set-operations'
import { analyzeSql, analyzeWith } from './sql-queries'
import { withTimeWindows } from './time-window-keys'
import { analyzeToSchema } from './to-schema'
import { analyzeUnpivot } from './unpivot'
import { analyzeMapBatches, analyzeObserve } from './user-code'

type Rules = {
  readonly [Kind in UnresolvedPlan['kind']]: (
    context: Context,
    node: Extract<UnresolvedPlan, { kind: Kind }>,
  ) => Analyzed
}

const RULES: Rules = {
  LocalData: (_, node) => analyzeLocalData(node),
  RddData: (_, node) => analyzeRddData(node),
  ServerRelation: () => {
    throw new AnalysisException('SESSION_NOT_SAME', 'This DataFrame belongs to another session.')
  },
  Range: analyzeRange,
  Read: (context, node) => analyzeSource(context.env.resolveRead(node)),
  TableName: analyzeTableName,
  Sql: analyzeSql,
  Values: analyzeValues,
  OneRow: () => analyzedOf(oneRow()),
  TableFunction: analyzeTableFunction,
  Select: analyzeSelect,
  WithColumns: analyzeWithColumns,
  RenameColumns: analyzeRenameColumns,
  DropColumns: analyzeDropColumns,
  ToDF: analyzeToDF,
  ToSchema: analyzeToSchema,
  Where: analyzeWhere,
  Having: analyzeHaving,
  GroupBy: (context, node) => (node.pivot ? analyzePivot(context, node, node.pivot) : analyzeGroupBy(context, node)),
  OrderBy: analyzeOrderBy,
  Join: analyzeJoin,
  SetOperation: analyzeSetOperation,
  Deduplicate: analyzeDeduplicate,
  Limit: analyzeLimit,
  Offset: analyzeLimit,
  Tail: analyzeTail,
  Sample: analyzeSample,
  Repartition: analyzeRepartition,
  Coalesce: analyzeCoalesce,
  SubqueryAlias: analyzeSubqueryAlias,
  Hint: analyzeHint,
  Unpivot: analyzeUnpivot,
  LateralView: analyzeLateralView,
  With: analyzeWith,
  Observe: analyzeObserve,
  MapBatches: analyzeMapBatches,
  ...FRAME_OPERATIONS,
}

export function analyzeNode(context: Context, node: UnresolvedPlan): Analyzed {
  const windowed = withTimeWindows(context, node)
  if (windowed) return context.analyze(windowed)
  return (RULES[node.kind] as (context: Context, node: UnresolvedPlan) => Analyzed)(context, node)
}

/** The inputs that a node's rule analyzes as they are and in its own context, so that they can be done before it. */
export function prerequisitesOf(node: UnresolvedPlan): UnresolvedPlan[] {
  if (node.kind === 'With' || (node.kind === 'Hint' && node.parameters.length > 0)) return []
  if (node.kind === 'Join' && node.lateral) return [node.left]
  return inputsOfUnresolved(node.kind === 'Having' && node.child.kind === 'GroupBy' ? node.child : node)
}
