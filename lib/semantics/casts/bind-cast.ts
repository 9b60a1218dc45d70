import { pinsOf } from '../../conf/pinned-settings'
import { readSetting, type Settings } from '../../conf/setting'
import { ANSI } from '../../conf/settings/sql-settings'
import { AnalysisException } from '../../data/errors/exceptions'
import { type DataType, isNumeric, sameType, sqlString } from '../../data/types/data-types'
import { type Cast, type CastMode, type Expr, literal } from '../../plan/expression'
import { requireTimeType, specialValue } from '../time/session-time'
import { canCast, castAddsNulls, isDateOrTimestamp, tryCastAddsNulls } from '../type-rules/cast-rules'

/** How casts and arithmetic fail under these settings. */
export function sessionMode(settings: Settings): CastMode {
  return readSetting(settings, ANSI) ? 'ansi' : 'legacy'
}

/** A cast that the user asked for, checked. The mode is the session's unless given. */
export function bindCast(child: Expr, to: DataType, settings: Settings, mode = sessionMode(settings)): Cast {
  if (!canCast(child.type, to, mode)) throw forbiddenCast(child.type, to, mode)
  if (to.kind === 'time') requireTimeType(settings)
  const cast = { ...uncheckedCast(child, to, mode), ...pinsOf(settings) }
  const text = child.kind === 'Literal' && child.type.kind === 'string' ? child.value : null
  const special = typeof text === 'string' && isDateOrTimestamp(to) ? specialValue(text, to, settings) : undefined
  return special === undefined ? cast : { ...cast, child: literal(special, to) }
}

/** Casts only if the types differ by more than nullability. */
export function castIfNeeded(expr: Expr, to: DataType, settings: Settings): Expr {
  return sameType(expr.type, to) ? expr : bindCast(expr, to, settings)
}

function uncheckedCast(child: Expr, type: DataType, mode: CastMode): Cast {
  const addsNulls = mode === 'try' ? tryCastAddsNulls : castAddsNulls
  return { kind: 'Cast', child, type, mode, nullable: child.nullable || addsNulls(child.type, type) }
}

function forbiddenCast(from: DataType, to: DataType, mode: CastMode): AnalysisException {
  const [subclass, advice] = castAdvice(from, to, mode)
  const message = `${sqlString(from)} cannot be cast to ${sqlString(to)}.${advice}`
  return new AnalysisException(`DATATYPE_MISMATCH.${subclass}`, message, {
    parameters: { srcType: `"${sqlString(from)}"`, targetType: `"${sqlString(to)}"` },
  })
}

function castAdvice(from: DataType, to: DataType, mode: CastMode): [subclass: string, advice: string] {
  if (mode === 'ansi' && isNumeric(from) && to.kind === 'date')
    return ['CAST_WITH_FUNC_SUGGESTION', ' Use date_from_unix_date.']
  if (from.kind === 'date' && isNumeric(to)) return ['CAST_WITH_FUNC_SUGGESTION', ' Use unix_date.']
  if (mode === 'ansi' && canCast(from, to, 'legacy')) {
    return ['CAST_WITH_CONF_SUGGESTION', ` It can be with ${ANSI.key} off.`]
  }
  return ['CAST_WITHOUT_SUGGESTION', '']
}
