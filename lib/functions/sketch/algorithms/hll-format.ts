import { Registers, SLOT_BITS } from './hll-registers'
import { HllSketch, LIST_LENGTH } from './hll-sketch'
import { check, Reader, Writer } from './sketch-bytes'

const VERSION = 1
const FAMILY = 7
const [LIST, SET, DENSE] = [0, 1, 2]
const PREAMBLE_INTS = [2, 3, 10]
const [EMPTY, COMPACT, MERGED, STALE] = [4, 8, 16, 32]
const [HLL_4, HLL_6, HLL_8] = [0, 1, 2]

/** The updatable form, with a byte for each register, which is what Spark stores. */
export function writeHll({ lgK, registers, coupons, count, isEmpty }: HllSketch): Uint8Array {
  const writer = new Writer()
  const preamble = (mode: number, lgLength: number, flags: number, extra: number): Writer =>
    writer.bytes([PREAMBLE_INTS[mode], VERSION, FAMILY, lgK, lgLength, flags, extra, mode | (HLL_8 << 2)])
  if (registers) {
    registers.refresh()
    preamble(DENSE, 0, registers.merged ? MERGED : 0, registers.minimum)
    writer.values('Double', [registers.runningEstimate, ...registers.sums]).values('Int32', [registers.atMinimum, 0])
    return writer.bytes(registers.ranks).finish()
  }
  if (coupons.length === LIST_LENGTH) preamble(LIST, Math.log2(LIST_LENGTH), isEmpty ? EMPTY : 0, count)
  else preamble(SET, Math.log2(coupons.length), 0, 0).value('Int32', count)
  return writer.values('Int32', coupons).finish()
}

/** Four bits a slot, counted from `minimum`. The ranks that do not fit follow as coupons. */
function readNibbles(reader: Reader, ranks: Uint8Array, minimum: number, exceptions: number): void {
  const packed = reader.bytes(ranks.length / 2)
  ranks.forEach((_, slot) => (ranks[slot] = minimum + ((packed[slot >> 1] >> (4 * (slot & 1))) & 15)))
  for (const coupon of reader.repeat(exceptions, () => reader.number('Int32'))) {
    if (coupon !== 0) ranks[coupon & (ranks.length - 1)] = coupon >>> SLOT_BITS
  }
}

function readSixBits(reader: Reader, ranks: Uint8Array): void {
  const packed = reader.bytes((ranks.length * 3) / 4 + 1)
  ranks.forEach((_, slot) => (ranks[slot] = (packed.readUInt16LE((slot * 6) >> 3) >> ((slot * 6) & 7)) & 63))
}

function readRegisters(reader: Reader, [, , , lgK, lgLength, flags, minimum, mode]: Uint8Array): Registers {
  const registers = new Registers(lgK)
  const [runningEstimate, ...sums] = reader.repeat(3, () => reader.number('Double'))
  const [atMinimum, exceptions] = reader.repeat(2, () => reader.number('Int32'))
  Object.assign(registers, { runningEstimate, sums, minimum, atMinimum, merged: (flags & MERGED) !== 0 })
  const { ranks } = registers
  const type = mode >> 2
  if (type === HLL_4) readNibbles(reader, ranks, minimum, flags & COMPACT || !exceptions ? exceptions : 2 ** lgLength)
  else if (type === HLL_6) readSixBits(reader, ranks)
  else ranks.set(reader.bytes(ranks.length))
  check(Number.isFinite(runningEstimate) && sums[0] + sums[1] > 0, 'its estimate is damaged')
  return type === HLL_8 && !(flags & STALE) ? registers : registers.folded(lgK)
}

/** Reads the compact and the updatable form, with registers of 4, 6 or 8 bits. */
export function readHll(bytes: Uint8Array): HllSketch {
  const reader = new Reader(bytes)
  const preamble = reader.bytes(8)
  const [preambleInts, version, family, lgK, lgLength, flags, listCount] = preamble
  const mode = preamble[7] & 3
  check(family === FAMILY && version === VERSION && preambleInts === PREAMBLE_INTS[mode], 'it has another header')
  check(lgK >= 4 && lgK <= 21, `its lgConfigK is ${lgK}`)
  const sketch = new HllSketch(lgK)
  if (mode === DENSE) return Object.assign(sketch, { registers: readRegisters(reader, preamble) })
  const isTable = mode === SET && !(flags & COMPACT)
  const count = mode === LIST ? listCount : reader.number('Int32')
  const coupons = reader.repeat(isTable ? 2 ** lgLength : count, () => reader.number('Int32'))
  if (!isTable) sketch.addCoupons(coupons)
  else {
    const fits = lgLength >= 5 && lgLength <= lgK - 3 && count <= 0.75 * coupons.length
    check(fits && coupons.filter(Boolean).length === count, 'its table is damaged')
    Object.assign(sketch, { coupons: Int32Array.from(coupons), count })
  }
  return sketch
}
