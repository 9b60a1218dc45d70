/** What `+ - * /` mean for dates, times and intervals. The functions that they become are in operators.ts. */
import type { Settings } from '../../conf/setting'
import { DATE, DAY_TIME_INTERVAL, INT, isTimestamp, STRING, TIMESTAMP, TIMESTAMP_NTZ, type DataType } from '../../data/types'
import type { Expr } from '../../plan/expression'
import { unexpectedInputType } from '../call-errors'
import { sessionMode } from '../cast/resolve'
import { isAnsiInterval, isDateOrTimestamp } from '../cast/rules'
import type { ExprBuilder } from '../definition'

function isInterval(type: DataType): boolean {
  return isAnsiInterval(type) || type.kind === 'calendar_interval'
}

function isPoint(type: DataType): boolean {
  return isDateOrTimestamp(type) || type.kind === 'time'
}

/** An operator's meaning for the types of its operands. `name` takes their names in the order of `operands`. */
interface Meaning {
  readonly swapped?: boolean
  build(left: Expr, right: Expr, build: ExprBuilder, settings: Settings): Expr
  name(left: string, right: string): string
}

function meaningOf(op: string, left: DataType, right: DataType): Meaning | undefined {
  const direct = orderedMeaning(op, left, right)
  const reversed = direct || (op !== '+' && op !== '*') ? undefined : orderedMeaning(op, right, left)
  return direct ?? (reversed && { ...reversed, swapped: true })
}

function orderedMeaning(op: string, left: DataType, right: DataType): Meaning | undefined {
  if (op === '*' || op === '/') return isInterval(left) ? scaling(op, left) : undefined
  if (op !== '+' && op !== '-') return undefined
  if (left.kind === 'calendar_interval' && (right.kind === left.kind || (op === '-' && right.kind === 'null'))) {
    return {
      build: (a, b, build) => build.call('add_calendar_intervals', a, signed(op, build.cast(b, left), build)),
      name: (a, b) => `(${a} ${op} ${b})`,
    }
  }
  if (left.kind === 'date' && right.kind === 'day_time_interval' && right.end === 'day') return wholeDays(op)
  const takesInterval = isPoint(left) || (left.kind === 'string' && right.kind !== 'year_month_interval')
  if (takesInterval && (isInterval(right) || (op === '+' && right.kind === 'null' && isPoint(left)))) return shifting(op)
  const isOperand = (type: DataType): boolean => isPoint(type) || type.kind === 'string' || type.kind === 'null'
  if (op === '-' && isOperand(left) && isOperand(right) && (isPoint(left) || isPoint(right))) return difference(left, right)
  if (left.kind !== 'date') return undefined
  const name = op === '+' ? 'date_add' : 'date_sub'
  return {
    build(date, days, build, settings) {
      // In ANSI mode Spark would read the string as a date.
      if (right.kind === 'string' && sessionMode(settings) === 'ansi') throw unexpectedInputType({ name, args: [date, days] }, 1, INT)
      return build.call(name, date, days)
    },
    name: (a, b) => `${name}(${a}, ${b})`,
  }
}

function signed(op: string, interval: Expr, build: ExprBuilder): Expr {
  return op === '-' ? build.call('negate_interval', interval) : interval
}

function scaling(op: string, interval: DataType): Meaning {
  const name = op === '*' ? 'multiply_interval' : 'divide_interval'
  return {
    build: (left, right, build) => build.call(name, left, right),
    name: (a, b) => (interval.kind === 'calendar_interval' ? `${name}(${a}, ${b})` : `(${a} ${op} ${b})`),
  }
}

function wholeDays(op: string): Meaning {
  return {
    build: (date, days, build) => build.call(op === '+' ? 'date_add' : 'date_sub', date, build.cast(days, INT)),
    name: (a, b) => `date_add(${a}, ${op === '+' ? '' : '(- '}extractansiintervaldays(${b})${op === '+' ? '' : ')'})`,
  }
}

function shifting(op: string): Meaning {
  return {
    build(point, written, build) {
      const interval = written.type.kind === 'null' ? build.cast(written, DAY_TIME_INTERVAL) : written
      const { kind } = point.type
      const asTimestamp = kind === 'string' || (kind === 'date' && interval.type.kind === 'day_time_interval')
      const result = build.call('add_interval', asTimestamp ? build.cast(point, TIMESTAMP) : point, signed(op, interval, build))
      return kind === 'string' ? build.cast(result, STRING) : result
    },
    name: (a, b) => `${a} ${op} ${b}`,
  }
}

function difference(left: DataType, right: DataType): Meaning {
  const types = [left, right]
  const time = types.find(({ kind }) => kind === 'time')
  const common = types.some(({ kind }) => kind === 'timestamp_ntz') ? TIMESTAMP_NTZ : types.some(isTimestamp) ? TIMESTAMP : DATE
  return {
    build(a, b, build) {
      const operand = (arg: Expr): Expr => (arg.type.kind === (time ?? common).kind ? arg : build.cast(arg, time ?? common))
      return build.call('subtract_datetimes', operand(a), operand(b))
    },
    name: (a, b) => (time ? `${a} - ${b}` : `(${a} - ${b})`),
  }
}

/** The call that stands for the operator, or `undefined` where numbers' rules apply, as for two like ANSI intervals. */
export function rewriteTemporalOperator(op: string, args: readonly Expr[], build: ExprBuilder, settings: Settings): Expr | undefined {
  const [left, right] = args
  if (args.length === 1) {
    return op === 'negative' && left.type.kind === 'calendar_interval' ? build.call('negate_interval', left) : undefined
  }
  const meaning = meaningOf(op, left.type, right.type)
  return meaning?.swapped ? meaning.build(right, left, build, settings) : meaning?.build(left, right, build, settings)
}

/** The generated column name for what `rewriteTemporalOperator` gives. */
export function temporalOperatorName(op: string, args: readonly Expr[], names: readonly string[]): string | undefined {
  const meaning = args.length === 2 ? meaningOf(op, args[0].type, args[1].type) : undefined
  return meaning?.swapped ? meaning.name(names[1], names[0]) : meaning?.name(names[0], names[1])
}
