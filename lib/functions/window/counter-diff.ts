import { SparkRuntimeException } from '../../data/errors/exceptions'
import { type DataType, isFloating } from '../../data/types/data-types'
import { type Long, subtractLongs } from '../../data/values/long'
import { prettyText } from '../../semantics/casts/cast-to-text'
import { comparatorOf } from '../../semantics/ordering/comparators'
import { firstArgType } from '../call-shapes'
import { defineWindow } from '../definition'

function subtractorOf(type: DataType): (a: Long, b: Long) => Long {
  if (!isFloating(type)) return subtractLongs
  return type.kind === 'float' ? (a, b) => Math.fround(Number(a) - Number(b)) : (a, b) => Number(a) - Number(b)
}

export const counterDiff = defineWindow({
  name: 'counter_diff',
  doc: 'How much a cumulative counter grew since its last value; NULL where it fell or `startTime` moved on, as on a reset.',
  examples: {
    'collect_list(r) FROM (SELECT counter_diff(n) OVER (ORDER BY t) r FROM VALUES (1, 4), (2, 9), (3, 1), (4, 3) v(t, n))':
      '[5, 2]',
  },
  params: 'value, startTime?',
  args: ['numeric', 'anyTimestamp'],
  strictArgs: true,
  returns: firstArgType,
  frame: () => [-Infinity, 0],
  prepare:
    ({ args, type, settings }) =>
    (partition) => {
      const [subtract, compare] = [subtractorOf(type), comparatorOf(type)]
      let last: { value: Long; start: Long | null } | undefined
      return (row) => {
        const value = partition.argument(0, row) as Long | null
        if (value === null) return null
        if (value < 0) {
          const message = `counter_diff was given the negative value ${prettyText(type, settings)(value)}.`
          throw new SparkRuntimeException('COUNTER_DIFF_NEGATIVE_COUNTER_VALUE', message)
        }
        const start = args.length > 1 ? (partition.argument(1, row) as Long | null) : null
        const previous = last
        last = { value, start }
        if (!previous) return null
        if (start === null || previous.start === null || start === previous.start) {
          return compare(value, previous.value) < 0 ? null : subtract(value, previous.value)
        }
        if (start > previous.start) return null
        throw new SparkRuntimeException(
          'COUNTER_DIFF_START_TIME_DECREASED',
          'The start time given to counter_diff went back.',
        )
      }
    },
})
