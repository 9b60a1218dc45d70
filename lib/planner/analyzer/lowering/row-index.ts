import { LONG, field } from '../../../data/types/data-types'
import { newAttribute } from '../../../plan/expression'
import type { AttachDistributedSequence } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { scopeColumn, type Analyzed } from '../scope'

export function analyzeRowIndex(context: Context, { child, name }: AttachDistributedSequence): Analyzed {
  const input = context.analyze(child)
  const index = newAttribute(field(name, LONG, false))
  const plan = { kind: 'NumberRows', child: input.plan, output: [...input.plan.output, index] } as const
  return { plan, columns: [...input.columns, scopeColumn(index)], hidden: input.hidden, below: input }
}
