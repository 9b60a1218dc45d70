import { DOUBLE, INT } from '../../data/types/data-types'
import { typeMismatch } from '../call-errors'
import { constantAt, shownAs } from '../call-shapes'
import { defineWindow } from '../definition'

const RANKING = { params: '', args: [], returns: INT, nullable: false, frame: () => [-Infinity, 0] as const }

/** Spark lets the ranks take arguments, and ranks by the window's order all the same. */
const BY_ORDER = { ...RANKING, params: '...ignored', args: ['any'] } as const

/** An example whose result lists the function's values for x = 1, 1, 2, 3. */
function example(call: string, result: string): Record<string, string> {
  return { [`collect_list(r) FROM (SELECT ${call} OVER (ORDER BY x) r FROM VALUES (1), (1), (2), (3) t(x))`]: result }
}

export const rowNumber = defineWindow({
  ...RANKING,
  name: 'row_number',
  doc: "The row's position in its window, from 1.",
  examples: example('row_number()', '[1, 2, 3, 4]'),
  prepare: () => () => (row) => row + 1,
})

export const rank = defineWindow({
  ...BY_ORDER,
  name: 'rank',
  doc: 'One more than the number of rows that sort before this one, so ties leave gaps.',
  examples: example('rank()', '[1, 1, 3, 4]'),
  display: () => 'RANK()',
  prepare: () => (partition) => (row) => partition.peerStart(row) + 1,
})

export const denseRank = defineWindow({
  ...BY_ORDER,
  name: 'dense_rank',
  doc: 'The rank without gaps after ties.',
  examples: example('dense_rank()', '[1, 1, 2, 3]'),
  display: () => 'DENSE_RANK()',
  prepare: () => (partition) => {
    let rank = 0
    return (row) => (partition.peerStart(row) === row ? ++rank : rank)
  },
})

export const percentRank = defineWindow({
  ...BY_ORDER,
  name: 'percent_rank',
  doc: 'The rank on a scale from 0 to 1.',
  examples: example('percent_rank()', '[0.0, 0.0, 0.6666666666666666, 1.0]'),
  returns: DOUBLE,
  display: () => 'PERCENT_RANK()',
  prepare: () => (partition) => (row) => (partition.length > 1 ? partition.peerStart(row) / (partition.length - 1) : 0),
})

export const cumeDist = defineWindow({
  ...RANKING,
  name: 'cume_dist',
  doc: 'The share of the rows that sort before this one or tie with it.',
  examples: example('cume_dist()', '[0.5, 0.5, 0.75, 1.0]'),
  returns: DOUBLE,
  frameUnit: 'range',
  prepare: () => (partition) => (row) => partition.peerEnd(row) / partition.length,
})

export const ntile = defineWindow({
  ...RANKING,
  name: 'ntile',
  doc: 'Which of `n` runs of nearly equal length holds the row, from 1. The longer runs come first.',
  examples: example('ntile(3)', '[1, 1, 2, 3]'),
  params: 'n?',
  args: [INT],
  strictArgs: true,
  constants: [0],
  bind(call) {
    const buckets = call.args.length === 0 ? 1 : (constantAt<number>(call, 0) ?? 0)
    if (buckets <= 0) throw typeMismatch('VALUE_OUT_OF_RANGE', call, 'the number of runs must be positive.')
    return buckets
  },
  display: shownAs('ntile', '1'),
  prepare:
    ({ bound: buckets }) =>
    ({ length }) => {
      const [size, longer] = [Math.floor(length / buckets), length % buckets]
      return (row) => 1 + Math.floor(row < longer * (size + 1) ? row / (size + 1) : (row - longer) / size)
    },
})
