import type { Settings } from '../../../conf/setting'
import { isNested, simpleString, sqlString, type DataType } from '../../../data/types/data-types'
import type { Value } from '../../../data/values/engine-values'
import { bindCast } from '../../../functions/bind'
import { literalName, literalSql } from '../../../functions/literal-sql'
import { literal } from '../../../plan/expression'
import type { UnresolvedCast } from '../../../plan/unresolved-expression'
import type { Resolved } from '../resolved'
import { withoutLengths } from './char-types'
import { inDefaultCollation } from './default-collation'

export function resolveLiteral(value: Value, written: DataType, settings: Settings): Resolved {
  const type = inDefaultCollation(written, settings)
  const nameOf = type.kind === 'string' && type !== written ? literalSql : literalName
  return { expr: literal(value, type), text: nameOf(value, type, settings), plain: true }
}

export function resolveCast(cast: UnresolvedCast, child: Resolved, settings: Settings): Resolved {
  const to = inDefaultCollation(withoutLengths(cast.to), settings)
  const expr = bindCast(child.expr, to, settings, cast.try ? 'try' : undefined)
  // Spark leaves a cast to a nested type out of the column's name.
  const text = isNested(to) ? child.text : `${cast.try ? 'TRY_CAST' : 'CAST'}(${child.text} AS ${sqlString(to)})`
  const udfText = `${cast.try ? 'try_cast' : 'cast'}(${child.udfText ?? child.text} as ${simpleString(to)})`
  if (child.column || child.aliases) return { expr, text, udfText, castName: child.name }
  return { expr, text, udfText, castName: child.castName, nestedCast: true }
}
