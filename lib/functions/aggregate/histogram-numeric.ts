import { JavaRandom } from '../../data/random/jvm-random'
import { arrayType, DATE, DOUBLE, field, INT, structType } from '../../data/types/data-types'
import type { Long } from '../../data/values/long'
import { compareDoubles } from '../../semantics/ordering/comparators'
import { type Aggregator, defineAggregate } from '../definition'
import { constantInRange } from './constant-arguments'
import { fromDoubleOf, toDoubleOf } from './doubles'

type Bin = readonly [centre: number, height: number]

/** The streaming histogram of Ben-Haim and Tom-Tov. Its bins are sorted by their centres. */
interface Histogram {
  bins: Bin[]
  readonly random: JavaRandom
}

/** Spark breaks ties between equally close bins with a generator of this seed. */
const TIE_SEED = 31183

function histogramOf(bins: readonly Bin[]): Histogram {
  return { bins: [...bins], random: new JavaRandom(TIE_SEED) }
}

function closestPair({ bins, random }: Histogram): number {
  let [closest, least, ties] = [0, bins[1][0] - bins[0][0], 1]
  for (let i = 1; i < bins.length - 1; i++) {
    const distance = bins[i + 1][0] - bins[i][0]
    if (distance < least) [closest, least, ties] = [i, distance, 1]
    else if (distance === least && random.nextDouble() <= 1 / ++ties) closest = i
  }
  return closest
}

function trim(histogram: Histogram, limit: number): Histogram {
  const { bins } = histogram
  while (bins.length > limit) {
    const i = closestPair(histogram)
    const [[x1, y1], [x2, y2]] = [bins[i], bins[i + 1]]
    bins.splice(i, 2, [x1 * (y1 / (y1 + y2)) + (x2 / (y1 + y2)) * y2, y1 + y2])
  }
  return histogram
}

function add(histogram: Histogram, value: number): Histogram {
  const { bins } = histogram
  const position = bins.findLastIndex(([centre]) => centre < value) + 1
  if (bins[position]?.[0] === value) bins[position] = [value, bins[position][1] + 1]
  else bins.splice(position, 0, [value, 1])
  return histogram
}

export const histogramNumeric = defineAggregate({
  name: 'histogram_numeric',
  doc: 'An approximate histogram of at most `nBins` uneven bins, each as its centre `x` and its height `y`.',
  examples: { 'histogram_numeric(x, 2) FROM VALUES (1d), (2d), (9d) t(x)': '[{1.5, 2.0}, {9.0, 1.0}]' },
  params: 'col, nBins',
  args: [['numeric', DATE, 'anyTimestamp', 'yearMonthInterval', 'dayTimeInterval', 'anyTime'], INT],
  constants: [1],
  bind: (call) => constantInRange(call, 1, 'the number of bins', 2, 2 ** 31 - 1),
  returns: ({ args }) => arrayType(structType([field('x', args[0].type), field('y', DOUBLE)])),
  stateTypes: () => [arrayType(arrayType(DOUBLE))],
  prepare({ args: [{ type }], bound: limit }): Aggregator<Histogram> {
    const [toDouble, fromDouble] = [toDoubleOf(type), fromDoubleOf(type)]
    return {
      create: () => histogramOf([]),
      update: (histogram, value: Long) => trim(add(histogram, toDouble(value)), limit),
      merge(histogram, other) {
        histogram.bins = histogram.bins.concat(other.bins).sort((a, b) => compareDoubles(a[0], b[0]))
        return trim(histogram, limit)
      },
      finish: ({ bins }) => (bins.length === 0 ? null : bins.map(([centre, height]) => [fromDouble(centre), height])),
      save: ({ bins }) => [bins],
      load: ([bins]) => histogramOf(bins as Bin[]),
    }
  },
})
