import { AnalysisException } from '../../data/errors/exceptions'
import { arrayType, BINARY, DATE, DOUBLE, LONG, type DataType, innerTypes } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { HASH_SEED } from '../../semantics/hashing/murmur3'
import { xxhash64Of } from '../../semantics/hashing/xxhash64'
import { sortKeyOf } from '../../semantics/ordering/collation-keys'
import { constantAt, firstArgType, shownAs } from '../call-shapes'
import { type Aggregator, defineAggregate } from '../definition'
import {
  bindPercentages,
  constantInRange,
  percentageType,
  perPercentage,
  perPercentageType,
} from './constant-arguments'
import { fromDoubleOf, toDoubleOf } from './doubles'
import { addHash, estimateCardinality, precisionFor } from './hyper-log-log'
import { QuantileSummary, type SavedSummary } from './quantile-summary'

const DEFAULT_ACCURACY = 10_000
const DEFAULT_DEVIATION = 0.05
/** Past this, a single group's registers would take gigabytes. */
const MOST_PRECISION = 30

export const percentileApprox = defineAggregate({
  name: 'percentile_approx',
  aliases: ['approx_percentile'],
  doc: 'A value whose rank is within 1/`accuracy` of the percentile (0 to 1, or an array of them), in bounded memory.',
  examples: { 'percentile_approx(id, array(0.5, 0.9)) FROM range(100)': '[49, 89]' },
  params: 'col, percentage, accuracy = 10000',
  args: ({ args }) => [
    ['numeric', DATE, 'anyTimestamp', 'yearMonthInterval', 'dayTimeInterval', 'anyTime'],
    percentageType(args[1]),
    'integral',
  ],
  constants: [1, 2],
  bind: (call) => ({
    accuracy: call.args.length > 2 ? constantInRange(call, 2, 'the accuracy', 1, 2 ** 31 - 1) : DEFAULT_ACCURACY,
    percentages: bindPercentages(call, 1),
  }),
  returns: (call) => perPercentageType(call.bound.percentages, firstArgType(call)),
  display: shownAs(undefined, '', '', String(DEFAULT_ACCURACY)),
  stateTypes: () => [arrayType(DOUBLE), arrayType(LONG), arrayType(LONG)],
  prepare({ args: [{ type }], bound: { accuracy, percentages } }): Aggregator<QuantileSummary> {
    const [toDouble, fromDouble] = [toDoubleOf(type), fromDoubleOf(type)]
    return {
      create: () => new QuantileSummary(1 / accuracy),
      update: (summary, value: Long) => summary.add(toDouble(value)),
      merge: (summary, other) => summary.merge(other),
      finish: (summary) =>
        summary.isEmpty ? null : perPercentage(percentages, (share) => fromDouble(summary.quantile(share))),
      save: (summary) => summary.save(),
      load: (saved) => new QuantileSummary(1 / accuracy, saved as SavedSummary),
    }
  },
})

/** The hash must tell strings apart, which that of ICU's collations does not. */
function requireSortKeys(type: DataType): void {
  if (type.kind === 'string' && type.collation) sortKeyOf(type.collation, 'approx_count_distinct')
  innerTypes(type).forEach(requireSortKeys)
}

export const approxCountDistinct = defineAggregate({
  name: 'approx_count_distinct',
  doc: 'An estimate of the number of distinct values, with the relative standard deviation `rsd` (0.05 by default).',
  examples: { 'approx_count_distinct(id % 7) FROM range(100)': '7' },
  params: 'col, rsd?',
  args: ['any', DOUBLE],
  constants: [1],
  bind(call) {
    const precision = precisionFor(call.args.length > 1 ? (constantAt<number>(call, 1) ?? NaN) : DEFAULT_DEVIATION)
    if (precision >= 4 && precision <= MOST_PRECISION) return precision
    throw new AnalysisException(
      'FAILED_FUNCTION_CALL',
      'The rsd of approx_count_distinct must be from 0.00004 to 0.39.',
    )
  },
  returns: LONG,
  nullable: false,
  display: ([value]) => `approx_count_distinct(${value})`,
  stateTypes: () => [BINARY],
  prepare({ args, bound: precision }): Aggregator<Uint8Array> {
    requireSortKeys(args[0].type)
    const [hash, seed] = [xxhash64Of(args[0].type), BigInt(HASH_SEED)]
    return {
      create: () => new Uint8Array(2 ** precision),
      update(registers, value: Value) {
        addHash(registers, precision, hash(value, seed))
        return registers
      },
      merge: (registers, other) => registers.map((register, i) => Math.max(register, other[i])),
      finish: (registers) => estimateCardinality(registers, precision),
      save: (registers) => [registers],
      load: ([registers]) => new Uint8Array(registers as Uint8Array),
    }
  },
})
