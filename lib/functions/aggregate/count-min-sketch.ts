import { JavaRandom } from '../../data/random/jvm-random'
import { arrayType, BINARY, DOUBLE, INT, LONG, STRING } from '../../data/types/data-types'
import type { Long } from '../../data/values/long'
import { Bytes } from '../../host/index'
import { hashBytes } from '../../semantics/hashing/murmur3'
import { typeMismatch } from '../call-errors'
import { constantAt } from '../call-shapes'
import { type Aggregator, type CallSite, defineAggregate } from '../definition'
import { randomSeed } from '../misc/seeds'
import { constantInRange } from './constant-arguments'

/** A table of counters with one row, `width` long, for each multiplier. */
interface Shape {
  readonly width: number
  readonly multipliers: readonly number[]
}

const FORMAT_VERSION = 1
const MAX_INT = 2 ** 31 - 1

function bindShape(call: CallSite): Shape {
  const error = constantInRange(call, 1, 'eps', 2 / MAX_INT, Infinity)
  const confidence = constantInRange(call, 2, 'the confidence', Number.MIN_VALUE, 1 - Number.EPSILON / 2)
  const seed = call.args.length > 3 ? constantAt<Long>(call, 3)! : randomSeed()
  if (seed === null) throw typeMismatch('UNEXPECTED_NULL', call, 'the seed must not be NULL.')
  const random = new JavaRandom(Number(BigInt.asIntN(32, BigInt(seed))))
  const depth = Math.ceil(-Math.log1p(-confidence) / Math.LN2)
  return { width: Math.ceil(2 / error), multipliers: Array.from({ length: depth }, () => random.nextInt(MAX_INT)) }
}

/** The counter that a value raises in each row. */
function columnsOf(value: Long | string | Uint8Array, { width, multipliers }: Shape): number[] {
  if (typeof value === 'number' || typeof value === 'bigint') {
    return multipliers.map((multiplier) => {
      const product = BigInt.asIntN(64, BigInt(multiplier) * BigInt(value))
      return Number(BigInt.asUintN(31, product + (product >> 32n))) % width
    })
  }
  const bytes = typeof value === 'string' ? Bytes.from(value) : value
  const first = hashBytes(bytes, 0)
  const second = hashBytes(bytes, first)
  return multipliers.map((_, row) => Math.abs(((first + Math.imul(row, second)) | 0) % width))
}

/** The big-endian form that Spark's `CountMinSketch.readFrom` reads. */
function serialize(counters: readonly number[], { width, multipliers }: Shape): Uint8Array {
  const longs = [...multipliers, ...counters]
  const view = new DataView(new ArrayBuffer(20 + 8 * longs.length))
  view.setInt32(0, FORMAT_VERSION)
  view.setBigInt64(4, BigInt(counters.slice(0, width).reduce((total, count) => total + count)))
  view.setInt32(12, multipliers.length)
  view.setInt32(16, width)
  longs.forEach((long, i) => view.setBigInt64(20 + 8 * i, BigInt(long)))
  return new Uint8Array(view.buffer)
}

export const countMinSketch = defineAggregate({
  name: 'count_min_sketch',
  doc: "A count-min sketch of the values, in Spark's binary form, with the relative error `eps` at the given confidence.",
  examples: { 'length(count_min_sketch(id, 0.1d, 0.9d, 7)) FROM range(5)': '692' },
  params: 'col, eps, confidence, seed?',
  args: [['integral', STRING, BINARY], DOUBLE, DOUBLE, [INT, LONG]],
  strictArgs: true,
  constants: [1, 2, 3],
  bind: bindShape,
  returns: BINARY,
  nullable: false,
  stateTypes: () => [arrayType(LONG)],
  prepare: ({ bound: shape }): Aggregator<number[]> => ({
    create: () => new Array<number>(shape.width * shape.multipliers.length).fill(0),
    update(counters, value: Long | string | Uint8Array) {
      columnsOf(value, shape).forEach((column, row) => counters[row * shape.width + column]++)
      return counters
    },
    merge: (counters, other) => counters.map((count, i) => count + other[i]),
    finish: (counters) => serialize(counters, shape),
    save: (counters) => [counters],
    load: ([counters]) => [...(counters as number[])],
  }),
})
