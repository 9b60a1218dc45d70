/** `na`, `stat` and the like. In the protocol an empty list of columns means all of them; in a plan it means none. */
import { STAR, alias, call } from '../../plan/unresolved-builders'
import type { UnresolvedExpr, UnresolvedLiteral } from '../../plan/unresolved-expression'
import type { AttachDistributedSequence, NAFill, Transpose, UnresolvedPlan } from '../../plan/unresolved-plan'
import type { Message } from '../protocol/messages'
import type { ExpressionTranslator } from './translate-expressions'
import { literalMessage } from './translate-literals'

type FrameOperation =
  Extract<UnresolvedPlan, { kind: `NA${string}` | `Stat${string}` }> | Transpose | AttachDistributedSequence

const MAX_INT = 2 ** 31 - 1

export function frameOperationMessage(
  plan: FrameOperation,
  input: Uint8Array,
  exprs: ExpressionTranslator,
  constantOf: (expr: UnresolvedExpr) => UnresolvedLiteral,
): Message<'Relation'> {
  switch (plan.kind) {
    case 'NAFill':
      return fillMessage(plan, input)
    case 'NADrop': {
      const minNonNulls = plan.minNonNulls && Math.min(Math.max(plan.minNonNulls, 0), MAX_INT)
      return plan.cols?.length === 0
        ? keeping(input, !minNonNulls)
        : { dropNa: { input, cols: plan.cols, minNonNulls } }
    }
    case 'NAReplace': {
      const replacements = plan.replacements.map(([from, to]) => ({ oldValue: literal(from), newValue: literal(to) }))
      const isIdle = plan.cols?.length === 0 || replacements.length === 0
      return isIdle ? keeping(input, true) : { replace: { input, cols: plan.cols, replacements } }
    }
    case 'StatSummary':
      return { summary: { input, statistics: plan.statistics } }
    case 'StatDescribe':
      return { describe: { input, cols: plan.cols } }
    case 'StatCrosstab':
      return { crosstab: { input, col1: plan.col1, col2: plan.col2 } }
    case 'StatCov':
      return { cov: { input, col1: plan.col1, col2: plan.col2 } }
    case 'StatCorr':
      return { corr: { input, col1: plan.col1, col2: plan.col2 } }
    case 'StatApproxQuantile': {
      const { cols, probabilities, relativeError } = plan
      return { approxQuantile: { input, cols, probabilities, relativeError } }
    }
    case 'StatFreqItems':
      return { freqItems: { input, cols: plan.cols, support: plan.support } }
    case 'StatSampleBy': {
      const fractions = plan.fractions.map(([key, fraction]) => ({ stratum: literal(constantOf(key)), fraction }))
      return { sampleBy: { input, col: exprs.one(plan.col), fractions, seed: plan.seed } }
    }
    case 'Transpose':
      return { transpose: { input, indexColumns: plan.index && [exprs.one(plan.index)] } }
    case 'AttachDistributedSequence':
      return { project: { input, expressions: exprs.all([STAR, alias(call('distributed_sequence_id'), plan.name)]) } }
  }
}

function fillMessage({ fill }: NAFill, input: Uint8Array): Message<'Relation'> {
  if ('value' in fill)
    return fill.cols?.length === 0
      ? keeping(input, true)
      : { fillNa: { input, cols: fill.cols, values: [literal(fill.value)] } }
  if (fill.values.length === 0) return keeping(input, true)
  // The server takes a lone value for one that fills only the columns of its own type, so it is sent twice.
  const pairs = fill.values.length === 1 ? [...fill.values, ...fill.values] : fill.values
  return { fillNa: { input, cols: pairs.map(([name]) => name), values: pairs.map(([, value]) => literal(value)) } }
}

function literal({ value, type }: UnresolvedLiteral): Message<'Literal'> {
  return literalMessage(value, type)
}

/** All the rows, or none. */
function keeping(input: Uint8Array, all: boolean): Message<'Relation'> {
  return { filter: { input, condition: { literal: { boolean: all } } } }
}
