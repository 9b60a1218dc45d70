import { ArrayIndexOutOfBoundsException } from '../../data/errors/exceptions'
import { BINARY, LONG } from '../../data/types/data-types'
import { negateLong } from '../../data/values/decimal-math'
import { addLongs, divideLongs, floorModulo, type Long, subtractLongs } from '../../data/values/long'
import { resultAsState } from '../aggregate/aggregators'
import { type AggregateFunction, type Aggregator, defineAggregate, defineScalar } from '../definition'
import { countWordBits } from './bit-operations'

const BITMAP_BYTES = 4096
const BITMAP_BITS = 8 * BITMAP_BYTES

export const bitmapBucketNumber = defineScalar({
  name: 'bitmap_bucket_number',
  doc: 'Which bitmap of 32,768 bits an integer belongs in.',
  examples: { 'bitmap_bucket_number(40000)': '2' },
  params: 'col',
  args: [LONG],
  returns: LONG,
  evaluate: (value: Long) =>
    value > 0 ? addLongs(divideLongs(subtractLongs(value, 1), BITMAP_BITS), 1) : divideLongs(value, BITMAP_BITS),
})

export const bitmapBitPosition = defineScalar({
  name: 'bitmap_bit_position',
  doc: 'Which bit of its bitmap stands for an integer.',
  examples: { 'bitmap_bit_position(40000)': '7231' },
  params: 'col',
  args: [LONG],
  returns: LONG,
  evaluate: (value: Long) => floorModulo(value > 0 ? subtractLongs(value, 1) : negateLong(value), BITMAP_BITS),
})

export const bitmapCount = defineScalar({
  name: 'bitmap_count',
  doc: 'The number of bits that are set in a bitmap.',
  examples: { "bitmap_count(X'0F01')": '5' },
  params: 'col',
  args: [BINARY],
  strictArgs: true,
  returns: LONG,
  evaluate: (bitmap: Uint8Array) => bitmap.reduce((count, byte) => count + countWordBits(byte), 0),
})

/** `empty` fills the bitmap of a group without rows. A shorter bitmap ends in zeros. */
function combining(empty: number, combine: (a: number, b: number) => number): Aggregator<Uint8Array> {
  const merge = (bitmap: Uint8Array, other: Uint8Array): Uint8Array => {
    for (let i = 0; i < BITMAP_BYTES; i++) bitmap[i] = combine(bitmap[i], i < other.length ? other[i] : 0)
    return bitmap
  }
  return {
    create: () => new Uint8Array(BITMAP_BYTES).fill(empty),
    update: merge,
    merge,
    finish: (bitmap) => bitmap.slice(),
    save: (bitmap) => [bitmap],
    load: ([bitmap]) => new Uint8Array(bitmap as Uint8Array),
  }
}

const UNION = combining(0, (a, b) => a | b)
const TO_BITMAP = { params: 'col', returns: BINARY, nullable: false, stateTypes: resultAsState }

export const bitmapConstructAgg = defineAggregate({
  ...TO_BITMAP,
  name: 'bitmap_construct_agg',
  doc: 'A bitmap in which the bits at the given positions are set.',
  examples: { 'bitmap_count(bitmap_construct_agg(id % 3)) FROM range(9)': '3' },
  args: [LONG],
  prepare: () => ({
    ...UNION,
    update(bitmap: Uint8Array, position: number) {
      if (position < 0 || position >= BITMAP_BITS) {
        const message = `A bitmap has the positions 0 to ${BITMAP_BITS - 1}, and no ${position}.`
        throw new ArrayIndexOutOfBoundsException('INVALID_BITMAP_POSITION', message)
      }
      bitmap[position >> 3] |= 1 << (position & 7)
      return bitmap
    },
  }),
})

function ofBitmaps(
  name: string,
  meaning: string,
  result: string,
  aggregator: Aggregator<Uint8Array>,
): AggregateFunction {
  return defineAggregate({
    ...TO_BITMAP,
    name,
    doc: `The ${meaning} of the bitmaps.`,
    examples: { [`bitmap_count(${name}(x)) FROM VALUES (X'03'), (X'06') t(x)`]: result },
    args: [BINARY],
    strictArgs: true,
    prepare: () => aggregator,
  })
}

export const bitmapOrAgg = ofBitmaps('bitmap_or_agg', 'union', '3', UNION)
export const bitmapAndAgg = ofBitmaps(
  'bitmap_and_agg',
  'intersection',
  '1',
  combining(0xff, (a, b) => a & b),
)
