import type { Settings } from '../../../conf/setting'
import { isNested, simpleString, sqlString, type DataType } from '../../../data/types/data-types'
import type { Value } from '../../../data/values/engine-values'
import { bindCast } from '../../../functions/bind'
import { literalName } from '../../../functions/literal-sql'
import { literal } from '../../../plan/expression'
import type { UnresolvedCast } from '../../../plan/unresolved-expression'
import type { Resolved } from '../resolved'
import { withoutLengths } from './char-types'

export function resolveLiteral(value: Value, type: DataType, settings: Settings): Resolved {
  return { expr: literal(value, type), text: literalName(value, type, settings), plain: true }
}

export function resolveCast(cast: UnresolvedCast, child: Resolved, settings: Settings): Resolved {
  const to = withoutLengths(cast.to)
  const expr = bindCast(child.expr, to, settings, cast.try ? 'try' : undefined)
  // Spark leaves a cast to a nested type out of the column's name.
  const text = isNested(to) ? child.text : `${cast.try ? 'TRY_CAST' : 'CAST'}(${child.text} AS ${sqlString(to)})`
  const udfText = `${cast.try ? 'try_cast' : 'cast'}(${child.udfText ?? child.text} as ${simpleString(to)})`
  if (child.column || child.aliases) return { expr, text, udfText, castName: child.name }
  return { expr, text, udfText, castName: child.castName, nestedCast: true }
}
