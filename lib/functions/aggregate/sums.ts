import {
  BOOLEAN,
  type DataType,
  DAY_TIME_INTERVAL,
  type DecimalType,
  DOUBLE,
  isIntegral,
  isNumeric,
  LONG,
  YEAR_MONTH_INTERVAL,
} from '../../data/types/data-types'
import { divideRounded, fitsPrecision, rescale } from '../../data/values/decimal-math'
import { addLongs, type Long } from '../../data/values/long'
import type { CastMode } from '../../plan/expression'
import { sessionMode } from '../../semantics/casts/bind-cast'
import { decimalFitter } from '../../semantics/casts/cast-to-number'
import { isAnsiInterval } from '../../semantics/type-rules/cast-rules'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { boundedDecimal } from '../../semantics/type-rules/decimal-types'
import {
  type AggregateFunction,
  type Aggregator,
  type CallSite,
  defineAggregate,
  type TypedCallSite,
} from '../definition'
import { arithmeticOverflow, overflowGuard } from '../operators/arithmetic-failures'
import { onTuple, reducing, resultAsState } from './aggregators'

type Examples = Record<string, string>
/** A total is null once it has overflowed, and stays so. */
type Total = Long | null

const SUMMABLE: ArgType = ['numeric', 'yearMonthInterval', 'dayTimeInterval']

/** Outside ANSI mode, timestamps are summed as their seconds. */
function summedTypes({ args }: CallSite): ArgType[] {
  return [args[0].type.kind === 'timestamp' ? { castTo: DOUBLE } : SUMMABLE]
}

function sumType(type: DataType): DataType {
  if (type.kind === 'decimal') return boundedDecimal(type.precision + 10, type.scale)
  return isIntegral(type) ? LONG : isNumeric(type) ? DOUBLE : type
}

/** Adds to a total of `type`. A decimal total may pass its precision on the way: it is checked when saved or finished. */
function adderOf(name: string, type: DataType, mode: CastMode): (total: Total, value: Total) => Total {
  if (type.kind === 'double') return (total, value) => Number(total) + Number(value)
  const condition = isAnsiInterval(type) ? 'INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION' : undefined
  const guard = type.kind === 'decimal' ? (exact: Long) => exact : overflowGuard(name, type, mode, condition)
  return (total, value) => (total === null || value === null ? null : guard(addLongs(total, value)))
}

function savedTotal(total: Total, type: DataType): Total {
  return total === null || type.kind !== 'decimal' || fitsPrecision(total, type.precision) ? total : null
}

function finishedTotal(total: Total, type: DataType, { name, bound: mode }: CallSite<CastMode>): Total {
  if (total === null && mode === 'ansi') throw arithmeticOverflow(name, type)
  return total === null || type.kind !== 'decimal'
    ? total
    : decimalFitter(type, mode)({ unscaled: total, scale: type.scale })
}

/** Where a null total means overflow, a flag tells it from a group with no values. */
function tracksEmptiness({ type, bound }: TypedCallSite<CastMode>): boolean {
  return type.kind === 'decimal' || (bound === 'try' && type.kind !== 'double')
}

function summer(call: TypedCallSite<CastMode>): Aggregator<unknown> {
  const add = adderOf(call.name, call.type, call.bound)
  if (!tracksEmptiness(call)) {
    const aggregator = reducing<Total>(add)
    return { ...aggregator, update: (total: Total, value: Long) => add(total ?? 0, value) }
  }
  return onTuple<[total: Total, isEmpty: boolean]>({
    create: () => [0, true],
    update(state, value: Long) {
      state[0] = add(state[0], value)
      state[1] = false
      return state
    },
    merge: ([total, isEmpty], other) => [add(total, other[0]), isEmpty && other[1]],
    finish: ([total, isEmpty]) => (isEmpty ? null : finishedTotal(total, call.type, call)),
    save: ([total, isEmpty]) => [savedTotal(total, call.type), isEmpty],
  })
}

function sumOf(name: string, doc: string, examples: Examples, bind: (call: CallSite) => CastMode): AggregateFunction {
  return defineAggregate({
    name,
    doc,
    examples,
    params: 'col',
    args: summedTypes,
    bind,
    returns: ({ args }) => sumType(args[0].type),
    stateTypes: (call) => (tracksEmptiness(call) ? [call.type, BOOLEAN] : [call.type]),
    prepare: summer,
  })
}

export const sum = sumOf(
  'sum',
  'The total of the values that are not NULL; NULL if there are none.',
  { 'sum(x) FROM VALUES (4), (NULL), (7) t(x)': '11' },
  (call) => sessionMode(call.settings),
)

export const trySum = sumOf(
  'try_sum',
  'As `sum`, but NULL if the total overflows.',
  { 'try_sum(x) FROM VALUES (5000000000000000000), (5000000000000000000) t(x)': 'NULL' },
  () => 'try',
)

function meanType({ args }: CallSite): DataType {
  const { type } = args.at(-1)!
  if (type.kind === 'decimal') return boundedDecimal(type.precision + 4, type.scale + 4)
  if (isNumeric(type)) return DOUBLE
  return type.kind === 'year_month_interval' ? YEAR_MONTH_INTERVAL : DAY_TIME_INTERVAL
}

function meanTotalType({ args, type }: TypedCallSite): DataType {
  return type.kind === 'decimal' ? sumType(args.at(-1)!.type) : type
}

function dividerOf(call: TypedCallSite<CastMode>): (total: Long, count: number) => Total {
  const { type } = call
  if (type.kind === 'double') return (total, count) => Number(total) / count
  if (type.kind !== 'decimal') return divideRounded
  const fit = decimalFitter(type, call.bound)
  const { scale } = meanTotalType(call) as DecimalType
  return (total, count) => fit({ unscaled: divideRounded(rescale(total, scale, type.scale), count), scale: type.scale })
}

/** The mean of the last argument. */
function averager(call: TypedCallSite<CastMode>): Aggregator<unknown> {
  const totalType = meanTotalType(call)
  const add = adderOf(call.name, totalType, call.bound)
  const divide = dividerOf(call)
  return onTuple<[total: Total, count: number]>({
    create: () => [0, 0],
    update(state, first: Long, second?: Long) {
      state[0] = add(state[0], second ?? first)
      state[1]++
      return state
    },
    merge: ([total, count], other) => [add(total, other[0]), count + other[1]],
    finish: ([total, count]) =>
      count === 0 || finishedTotal(total, totalType, call) === null ? null : divide(total!, count),
    save: ([total, count]) => [savedTotal(total, totalType), count],
  })
}

const MEAN = {
  params: 'col',
  args: summedTypes,
  bind: (call: CallSite) => sessionMode(call.settings),
  returns: meanType,
  stateTypes: (call: TypedCallSite) => [meanTotalType(call), LONG],
  prepare: averager,
}

export const avg = defineAggregate({
  ...MEAN,
  name: 'avg',
  aliases: ['mean'],
  doc: 'The mean of the values that are not NULL; NULL if there are none.',
  examples: { 'avg(x) FROM VALUES (4), (NULL), (7) t(x)': '5.5' },
})

export const tryAvg = defineAggregate<CastMode>({
  ...MEAN,
  name: 'try_avg',
  doc: 'As `avg`, but NULL if the total overflows.',
  examples: { 'try_avg(x) FROM VALUES (1.0), (2.0) t(x)': '1.50000' },
  bind: () => 'try',
})

export const regrAvgx = defineAggregate({
  ...MEAN,
  name: 'regr_avgx',
  doc: 'The mean of `x` over the rows in which neither number is NULL.',
  examples: { 'regr_avgx(y, x) FROM VALUES (1, 2), (NULL, 3), (5, 6) t(y, x)': '4.0' },
  params: 'y, x',
  args: ['numeric'],
})

/** The call as a mean of its first argument alone. */
function ofFirstArg<Call extends CallSite>(call: Call): Call {
  return { ...call, args: call.args.slice(0, 1) }
}

export const regrAvgy = defineAggregate({
  name: 'regr_avgy',
  doc: 'The mean of `y` over the rows in which neither number is NULL.',
  examples: { 'regr_avgy(y, x) FROM VALUES (1, 2), (9, NULL), (5, 6) t(y, x)': '3.0' },
  params: 'y, x',
  args: ['numeric'],
  bind: MEAN.bind,
  returns: (call) => meanType(ofFirstArg(call)),
  stateTypes: (call) => MEAN.stateTypes(ofFirstArg(call)),
  prepare(call) {
    const aggregator = averager(ofFirstArg(call))
    return { ...aggregator, update: (state, y) => aggregator.update(state, y) }
  },
})

export const product = defineAggregate({
  name: 'product',
  doc: 'The product of the values that are not NULL, as a DOUBLE.',
  examples: {},
  params: 'col',
  args: [DOUBLE],
  returns: DOUBLE,
  stateTypes: resultAsState,
  prepare: () => reducing<number>((kept, next) => kept * next),
})
