import type { DataType } from '../data/types/data-types'
import { widerType } from '../semantics/type-rules/common-type'
import { typeMismatch } from './call-errors'
import type { CallSite } from './definition'

/** The type to cast `exprs` to, for a function whose arguments must agree. */
export function commonArgType(call: CallSite<unknown>, exprs = call.args, widen = widerType): DataType {
  const type = widen(
    exprs.map((expr) => expr.type),
    call.settings,
  )
  if (!type) throw typeMismatch('DATA_DIFF_TYPES', call, 'these values have no type in common.')
  return type
}
