/** What `+ - * /` mean for dates, times and intervals. The functions that they become are in operators.ts. */

import { readSetting } from '../../conf/setting'
import { ANSI } from '../../conf/settings/sql-settings'
import {
  type DataType,
  DAY_TIME_INTERVAL,
  INT,
  isNanoTimestamp,
  isTimestamp,
  STRING,
  TIMESTAMP,
  withoutNanos,
} from '../../data/types/data-types'
import type { Expr } from '../../plan/expression'
import { unexpectedInputType } from '../call-errors'

import { isAnsiInterval, isDated, isDateOrTimestamp } from '../../semantics/type-rules/cast-rules'
import type { CallSite, ExprBuilder } from '../definition'

function isInterval(type: DataType): boolean {
  return isAnsiInterval(type) || type.kind === 'calendar_interval'
}

function isPoint(type: DataType): boolean {
  return isDated(type) || type.kind === 'time'
}

/** The call that stands for an operator, or `undefined` where the rules for numbers apply, as for two intervals. */
export function rewriteTemporalOperator(
  op: string,
  { args, settings }: CallSite,
  build: ExprBuilder,
): Expr | undefined {
  const [left, right] = args
  const inOrder = (a: Expr, b: Expr): Expr | undefined => {
    if (op === '+' || op === '-') return additive(op, a, b, build, readSetting(settings, ANSI))
    if (!isInterval(a.type) || (op !== '*' && op !== '/')) return undefined
    return build.call(op === '*' ? 'multiply_interval' : 'divide_interval', a, b)
  }
  return inOrder(left, right) ?? (op === '+' || op === '*' ? inOrder(right, left) : undefined)
}

function additive(op: '+' | '-', left: Expr, right: Expr, build: ExprBuilder, ansi: boolean): Expr | undefined {
  const [a, b] = [left.type, right.type]
  const call = { name: op, args: [left, right] }
  if (a.kind === 'date' && b.kind === 'day_time_interval' && b.end === 'day') {
    return build.call('date_add', left, build.call(op === '+' ? 'interval_days' : 'negated_interval_days', right))
  }
  if (b.kind === 'year_month_interval' && !isDated(a)) return undefined
  if (isNanoTimestamp(a) && b.kind === 'calendar_interval') throw unexpectedInputType(call, 1, 'dayTimeInterval')
  if (isInterval(b) && (isPoint(a) || a.kind === 'string')) {
    return shift(left, op === '+' ? right : build.call('negate_interval', right), build)
  }
  if (op === '+' && isPoint(a) && b.kind === 'null') return shift(left, build.cast(right, DAY_TIME_INTERVAL), build)
  if (isInterval(b) && a.kind !== b.kind && a.kind !== 'null') throw unexpectedInputType(call, 0, 'anyTimestamp')
  if (op === '-' && (isPoint(b) || (isPoint(a) && (a.kind !== 'date' || b.kind === 'string' || b.kind === 'null'))))
    return difference(left, right, build, ansi)
  if (a.kind !== 'date') return undefined
  const name = op === '+' ? 'date_add' : 'date_sub'
  // `date_add` itself takes a string for its days, but the operator does not.
  if (b.kind === 'string') throw unexpectedInputType({ ...call, name }, 1, INT)
  return build.call(name, left, right)
}

function shift(point: Expr, interval: Expr, build: ExprBuilder): Expr {
  const { kind } = point.type
  const asTimestamp = kind === 'string' || (kind === 'date' && interval.type.kind === 'day_time_interval')
  const result = build.call('add_interval', asTimestamp ? build.cast(point, TIMESTAMP) : point, interval)
  return kind === 'string' ? build.cast(result, STRING) : result
}

function difference(left: Expr, right: Expr, build: ExprBuilder, ansi: boolean): Expr | undefined {
  // An interval has only microseconds, so each side drops its nanoseconds first.
  const types = [left.type, right.type].map(withoutNanos)
  const common =
    types.find(({ kind }) => kind === 'timestamp_ntz') ??
    types.find(isTimestamp) ??
    types.find(({ kind }) => kind === 'date') ??
    types.find(isPoint)!
  // Outside ANSI mode, the only text that is read as a point in time is that from which a date is taken.
  const fits = (type: DataType, at: number): boolean =>
    type.kind === 'null' ||
    (type.kind === 'string'
      ? ansi || (at === 0 && common.kind === 'date')
      : common.kind === 'time'
        ? type.kind === 'time'
        : isDateOrTimestamp(type))
  const unfit = types.findIndex((type, at) => !fits(type, at))
  if (unfit >= 0 && common.kind === 'time') return undefined
  if (unfit >= 0) throw unexpectedInputType({ name: '-', args: [left, right] }, unfit, common)
  const operand = (arg: Expr): Expr => (arg.type.kind === common.kind ? arg : build.cast(arg, common))
  return build.call('subtract_datetimes', operand(left), operand(right))
}
