import assert from 'node:assert/strict'
import { isQuick } from '../../../dist/rdd/quick-functions.js'
import { POOL, freshSession, reasonsOf, stopSession } from './support.mjs'

const QUICK = [
  '(a, b) => a + b',
  'x => x % 2 === 0 && x >= 4 && x != 8',
  "(line) => line.trim().split(' ')",
  '([word, count]) => ({ word, root: Math.sqrt(count) })',
  'function half(x) { return (x + 1) / 2 }',
]
const DOUBTFUL = [
  'x => heavy(x)',
  'x => heavy /* */ (x)',
  'x => heavy?.(x)',
  'x => (heavy)(x)',
  'x => table[0](x)',
  'x => heavy`${x}`',
  'x => éString(x)',
  'x => x.map(heavy)',
  'x => seen.push(x)',
  'x => (total += x)',
  'x => (total >>= x)',
  'x => counter.n++',
  'x => new Heavy',
  'n => { while (Math.random() > n); }',
  'function again(n) { return n && again(n - 1) }',
  '(x => x).bind(null)',
]
const functionOf = (text) => new Function(`return ${text}`)()

const countWords = (sc) =>
  sc
    .parallelize(['a b', 'b c', 'c b'], 3)
    .flatMap((line) => line.split(' '))
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b)
    .glom()
    .collect()

describe('tiny RDD jobs', () => {
  after(stopSession)

  it('take a function for quick only if its text shows it', () => {
    assert.deepEqual(
      [...QUICK, ...DOUBTFUL].filter((text) => isQuick(functionOf(text))),
      QUICK,
    )
  })

  it('stay on the calling thread when every function is quick, and give what the pool gives', () => {
    const pooled = countWords(freshSession(POOL).sparkContext)
    const sc = freshSession().sparkContext
    assert.deepEqual(countWords(sc), pooled)
    assert.deepEqual(reasonsOf(sc), Array(2).fill('it is too small to need the pool'))
  })

  it('go to the pool when one function may be slow', () => {
    const sc = freshSession().sparkContext
    const triangle = (n) => (n === 0 ? 0 : n + triangle(n - 1))
    assert.equal(
      sc
        .parallelize([3, 4], 2)
        .map(triangle)
        .reduce((a, b) => a + b),
      16,
    )
    assert.deepEqual(reasonsOf(sc), [])
  })
})
