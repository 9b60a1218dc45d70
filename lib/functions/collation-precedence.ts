import { AnalysisException, notImplemented } from '../data/errors/exceptions'
import type { DataType } from '../data/types/data-types'
import type { Expr } from '../plan/expression'
import { someExpr } from '../plan/expression-tree'
import type { CallSite } from './definition'

const isExplicit = (expr: Expr): boolean => someExpr(expr, (node) => node.kind === 'Call' && node.name === 'collate')

/** Text that was given a collation keeps it: only plain text takes on that of another argument. */
export function checkKeepsCollation(call: CallSite, arg: Expr, target: DataType): void {
  const { type } = arg
  if (type.kind !== 'string' || target.kind !== 'string' || type.collation === target.collation) return
  if (!type.collation && !isExplicit(arg)) return
  const mix = `${call.name} of text in ${type.collation ?? 'UTF8_BINARY'} and in ${target.collation ?? 'UTF8_BINARY'}`
  const advice = 'Give each argument the same COLLATE.'
  const explicit = call.args.filter(isExplicit).length
  if (explicit === 1) throw notImplemented(mix, advice)
  throw new AnalysisException(
    explicit > 1 ? 'COLLATION_MISMATCH.EXPLICIT' : 'INDETERMINATE_COLLATION_IN_EXPRESSION',
    `${mix} has no one collation. ${advice}`,
  )
}
