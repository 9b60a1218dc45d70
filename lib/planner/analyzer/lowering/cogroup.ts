import { BOOLEAN } from '../../../data/types/data-types'
import { STAR, alias, columnNamed, select, typedLiteral } from '../../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { CoGroupMap, UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { fieldsOf } from './positional-columns'

/** One plan holds the rows of both: the left's columns, the right's, whether the row is the right's, and its keys. */
export function lowerCoGroupMap(context: Context, node: CoGroupMap): UnresolvedPlan {
  const [leftBlanks, rightBlanks] = [node.left, node.right].map((side) =>
    fieldsOf(context, side).map(({ name, type }) => alias(typedLiteral(null, type), name)),
  )
  const keyNames = node.leftKeys.map((_, i) => `__cogroup_key_${i}`)
  const tags = (isRight: boolean, keys: readonly UnresolvedExpr[]): UnresolvedExpr[] => [
    typedLiteral(isRight, BOOLEAN),
    ...keys.map((key, i) => alias(key, keyNames[i])),
  ]
  const left = select(node.left, [STAR, ...rightBlanks, ...tags(false, node.leftKeys)])
  const right = select(node.right, [...leftBlanks, STAR, ...tags(true, node.rightKeys)])
  return {
    kind: 'MapBatches',
    child: { kind: 'SetOperation', operation: 'union', all: true, left, right },
    udf: { ...node.udf, inputColumns: leftBlanks.length, otherColumns: rightBlanks.length },
    keys: keyNames.map(columnNamed),
  }
}
