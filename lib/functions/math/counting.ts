import { DOUBLE, INT, LONG } from '../../data/types/data-types'
import { addLongs, type Long, MAX_LONG, multiplyLongs } from '../../data/values/long'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { longOfDouble } from '../../semantics/type-rules/integers'
import { typeMismatch } from '../call-errors'
import { defineScalar } from '../definition'

/** 20! is the last that fits a BIGINT. */
const FACTORIALS: Long[] = [1]
for (let n = 1; n <= 20; n++) FACTORIALS.push(multiplyLongs(FACTORIALS[n - 1], n))

export const factorial = defineScalar({
  name: 'factorial',
  doc: 'The product 1 × … × n; NULL outside 0 to 20.',
  examples: { 'factorial(4)': '24', 'factorial(21)': 'NULL' },
  params: 'col',
  args: [INT],
  returns: LONG,
  nullable: true,
  evaluate: (n: number) => FACTORIALS[n] ?? null,
})

const MEASURE: ArgType = [DOUBLE, 'yearMonthInterval', 'dayTimeInterval']

function bucketOf(value: number, min: number, max: number, buckets: Long): Long | null {
  if (buckets <= 0 || buckets === MAX_LONG || Number.isNaN(value)) return null
  if (min === max || !Number.isFinite(min) || !Number.isFinite(max)) return null
  if (min < max ? value < min : value > min) return 0
  if (min < max ? value >= max : value <= max) return addLongs(buckets, 1)
  return addLongs(longOfDouble((Number(buckets) * Math.abs(value - min)) / Math.abs(max - min)), 1)
}

export const widthBucket = defineScalar({
  name: 'width_bucket',
  doc: 'Which of `numBucket` equal steps from `min` to `max` holds the value: 0 before them, `numBucket + 1` after.',
  examples: { 'width_bucket(35, 0, 100, 10)': '4' },
  params: 'v, min, max, numBucket',
  args: [MEASURE, MEASURE, MEASURE, LONG],
  bind(call) {
    const [value, min, max] = call.args.map(({ type }) => type.kind)
    if (value !== min || value !== max)
      throw typeMismatch('DATA_DIFF_TYPES', call, 'the value and its bounds must be of one kind.')
  },
  returns: LONG,
  nullable: true,
  evaluate: (value: Long, min: Long, max: Long, buckets: Long) =>
    bucketOf(Number(value), Number(min), Number(max), buckets),
})
