import { mapSame, withChanges } from '../../plan/expression-tree'
import { transformUp } from '../../plan/plan-tree'
import type { Rule } from './rule'

/** A constant tells no rows apart, so `partitionBy(lit(1))` gives one partition, as no key does. */
export const eliminateWindowPartitions: Rule = {
  name: 'EliminateWindowPartitions',
  on: ['Window'],
  apply: (plan) =>
    transformUp(plan, (node) => {
      if (node.kind !== 'Window') return node
      const functions = mapSame(node.functions, (column) => {
        const partitionBy = column.expr.partitionBy.filter(({ kind }) => kind !== 'Literal')
        return partitionBy.length === column.expr.partitionBy.length
          ? column
          : { ...column, expr: { ...column.expr, partitionBy } }
      })
      return withChanges(node, { functions })
    }),
}
