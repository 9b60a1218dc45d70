import { readSetting } from '../../conf/setting'
import { LEGACY_PERCENTILE_DISC } from '../../conf/settings/legacy-settings'
import { IllegalArgumentException } from '../../data/errors/exceptions'
import { type DataType, DAY_TIME_INTERVAL, DOUBLE, isNumeric, YEAR_MONTH_INTERVAL } from '../../data/types/data-types'
import type { Long } from '../../data/values/long'
import { comparatorOf } from '../../semantics/ordering/comparators'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { shownAs } from '../call-shapes'
import { type AggregateFunction, type Aggregator, type CallSite, defineAggregate } from '../definition'
import {
  bindPercentages,
  type Percentages,
  percentageType,
  perPercentage,
  perPercentageType,
} from './constant-arguments'
import { fromDoubleOf, toDoubleOf } from './doubles'
import { type Tally, tallying, tallyStateTypes } from './tally'
import { singleOrdering, withinGroupName } from './within-group'

/** `floor` takes the lower of the two values that would be interpolated. */
type Discrete = boolean | 'floor'

interface Request {
  readonly percentages: Percentages
  /** The position of the argument that holds the values, and of the one that holds their frequencies. */
  readonly valueAt: number
  readonly frequencyAt?: number
  readonly descending?: boolean
  /** Picks a value rather than interpolating between two. */
  readonly discrete?: Discrete
}

const MEASURABLE: ArgType = ['numeric', 'yearMonthInterval', 'dayTimeInterval', 'anyTime']

function valueType({ args, bound }: CallSite<Request>): DataType {
  return args[bound.valueAt].type
}

function percentileType(type: DataType): DataType {
  if (type.kind === 'time') return type
  return isNumeric(type) ? DOUBLE : type.kind === 'year_month_interval' ? YEAR_MONTH_INTERVAL : DAY_TIME_INTERVAL
}

/** `values` are sorted, and `ends[i]` counts the rows up to and with `values[i]`. */
function percentileOf(
  values: readonly number[],
  ends: readonly number[],
  percentage: number,
  discrete: Discrete,
): number {
  const valueOfRow = (row: number): number => {
    let [low, high] = [0, ends.length - 1]
    while (low < high) {
      const middle = (low + high) >>> 1
      if (ends[middle] > row) high = middle
      else low = middle + 1
    }
    return values[low]
  }
  const rows = ends[ends.length - 1]
  if (discrete === 'floor') return valueOfRow(Math.floor((rows - 1) * percentage))
  if (discrete) return valueOfRow(Math.ceil(rows * percentage) - 1)
  const position = (rows - 1) * percentage
  const [lower, upper] = [Math.floor(position), Math.ceil(position)]
  const [below, above] = [valueOfRow(lower), valueOfRow(upper)]
  return below === above ? below : below + (position - lower) * (above - below)
}

function percentileAggregator(call: CallSite<Request>): Aggregator<Tally> {
  const { percentages, valueAt, frequencyAt, descending, discrete = false } = call.bound
  const type = valueType(call)
  const [compare, toDouble, fromDouble] = [comparatorOf(type), toDoubleOf(type), fromDoubleOf(percentileType(type))]
  const aggregator = tallying(type, (entries) => {
    entries.sort((a, b) => (descending ? compare(b.value, a.value) : compare(a.value, b.value)))
    let rows = 0
    const ends = entries.map(({ count }) => (rows += count))
    const values = entries.map(({ value }) => toDouble(value as Long))
    return perPercentage(percentages, (percentage) => fromDouble(percentileOf(values, ends, percentage, discrete)))
  })
  return {
    ...aggregator,
    update(tally, ...args: Long[]) {
      const frequency = frequencyAt === undefined ? 1 : Number(args[frequencyAt])
      if (frequency >= 0) return frequency === 0 ? tally : aggregator.update(tally, args[valueAt], frequency)
      throw new IllegalArgumentException(
        'NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION',
        `A frequency cannot be ${frequency}.`,
      )
    },
  }
}

const EXACT = {
  returns: (call: CallSite<Request>) => perPercentageType(call.bound.percentages, percentileType(valueType(call))),
  stateTypes: (call: CallSite<Request>) => tallyStateTypes(valueType(call)),
  prepare: percentileAggregator,
}

export const percentile = defineAggregate<Request>({
  ...EXACT,
  name: 'percentile',
  doc: 'The exact percentile (0 to 1, or an array of them), interpolated. Each value counts `frequency` times.',
  examples: { 'percentile(x, 0.25) FROM VALUES (2), (4), (9) t(x)': '3.0' },
  params: 'col, percentage, frequency = 1',
  args: ({ args }) => [MEASURABLE, percentageType(args[1]), 'integral'],
  constants: [1],
  bind: (call) => ({
    percentages: bindPercentages(call, 1),
    valueAt: 0,
    ...(call.args.length > 2 && { frequencyAt: 2 }),
  }),
  display: shownAs('percentile', '', '', '1'),
})

export const median = defineAggregate<Request>({
  ...EXACT,
  name: 'median',
  wholePartitions: true,
  doc: 'The middle value, or the mean of the two in the middle.',
  examples: { 'median(x) FROM VALUES (2), (4), (9), (30) t(x)': '6.5' },
  params: 'col',
  args: [MEASURABLE],
  bind: () => ({ percentages: 0.5, valueAt: 0 }),
})

function inverseDistribution(name: string, discrete: boolean, doc: string, result: string): AggregateFunction {
  return defineAggregate<Request>({
    ...EXACT,
    name,
    wholePartitions: true,
    doc,
    examples: { [`${name}(0.25) WITHIN GROUP (ORDER BY x) FROM VALUES (2), (4), (9) t(x)`]: result },
    params: 'percentage',
    args: ({ args }) => [percentageType(args[0]), MEASURABLE],
    constants: [0],
    modifiers: ['withinGroup'],
    bind(call, modifiers) {
      const descending = !singleOrdering(call, modifiers).ascending
      const floors = discrete && readSetting(call.settings, LEGACY_PERCENTILE_DISC)
      return { percentages: bindPercentages(call, 0), valueAt: 1, descending, discrete: floors ? 'floor' : discrete }
    },
    display: ([percentage, value], { bound }) => `${name}(${percentage}) ${withinGroupName(value, bound.descending!)}`,
  })
}

export const percentileCont = inverseDistribution(
  'percentile_cont',
  false,
  'The exact percentile, interpolated.',
  '3.0',
)
export const percentileDisc = inverseDistribution(
  'percentile_disc',
  true,
  'The first value at which the share of the rows so far reaches the percentage.',
  '2.0',
)
