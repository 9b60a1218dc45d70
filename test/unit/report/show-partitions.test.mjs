import assert from 'node:assert/strict'
import { functions as F } from 'flintframe'
import { useSession } from '../planner/session.mjs'

function linesOf(data, ...args) {
  const { log } = console
  let text
  console.log = (printed) => (text = printed)
  try {
    data.showPartitions(...args)
  } finally {
    console.log = log
  }
  return text
    .trimEnd()
    .split('\n')
    .map((line) => line.trim().replace(/ +/g, ' '))
}

describe('showPartitions', () => {
  const current = useSession()
  const placed = (keys, n) =>
    current.spark.sparkContext
      .parallelize(
        keys.map((key) => [key, 0]),
        1,
      )
      .partitionBy(n, (key) => key)

  it('draws bars to scale, folds empty runs, and names the skew', () => {
    assert.deepEqual(linesOf(placed([1, 1, ...Array(8).fill(5), 6, 15], 9)), [
      '9 partitions, 12 rows, placed by key',
      'partition rows keys',
      '0 0 (empty)',
      `1 2 ${'█'.repeat(6)} 1`,
      '2–4 0 (3 empty)',
      `5 8 ${'█'.repeat(24)} 5`,
      `6 2 ${'█'.repeat(6)} 6, 15`,
      '7–8 0 (2 empty)',
      'Skewed: partition 5 has 4.0× the median of 2 rows, and 66% of all. 6 of 9 are empty.',
    ])
  })

  it("counts what a frame's partitions hold, under the columns that placed them", () => {
    const frame = current.spark.range(100).select('id', F.expr('id % 7').alias('k')).repartition(3, 'k')
    const [title, , ...bars] = linesOf(frame).slice(0, -1)
    assert.equal(title, '3 partitions, 100 rows, hashed by (k)')
    assert.deepEqual(
      bars.map((line) => Number(line.split(' ')[1])),
      frame.rdd
        .glom()
        .collect()
        .map(({ length }) => length),
    )
  })

  it('keeps to n bars at 2,000 partitions, but still shows a skewed one', () => {
    const lines = linesOf(placed([...Array(2000).keys(), ...Array(99).fill(1500)], 2000), 2)
    assert.deepEqual(lines.slice(4, -1), [
      '2–1499 1,498 (1,498 not shown)',
      `1500 100 ${'█'.repeat(24)} 1500`,
      '1501–1999 499 (499 not shown)',
    ])
  })

  it('takes the key from chosen columns or a function, commonest first', () => {
    const frame = current.spark
      .createDataFrame(
        [
          [1, 'a'],
          [2, null],
          [2, null],
        ],
        'n int, s string',
      )
      .coalesce(1)
    assert.match(linesOf(frame, { key: ['N', 's'] })[2], /█ \(2, NULL\), \(1, a\)$/)
    assert.match(linesOf(frame.rdd, { key: (row) => row.n * 10 })[2], /█ 20, 10$/)
    assert.throws(() => frame.showPartitions({ key: 'x' }), /key/)
    assert.throws(() => frame.showPartitions(-1), /negative/)
  })

  it('has one line for no rows', () => {
    assert.deepEqual(linesOf(placed([], 3)), ['3 partitions, 0 rows, placed by key'])
  })

  it('lets no name or key command the terminal', () => {
    const hostile = '\x1b[2J\n\x9b\u202e'
    const frame = current.spark.createDataFrame([[hostile]], [hostile]).repartition(2, `\`${hostile}\``)
    for (const data of [frame, frame.rdd]) {
      const lines = linesOf(data)
      assert.equal(lines.length, 5)
      assert.doesNotMatch(lines.join(''), /[\p{Cc}\u202e]/u)
      assert.ok(lines.some((line) => line.endsWith(String.raw`█ \u001b[2J\n\u009b\u202e`)))
    }
  })
})
