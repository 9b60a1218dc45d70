import type { Long } from '../../../data/values/long'
import { KllSketch, MIN_WIDTH } from './kll-sketch'
import { check, Reader, WIDTHS, Writer } from './sketch-bytes'

export type KllFormat = 'Int64' | 'Float' | 'Double'

const FAMILY = 15
const [SHORT_PREAMBLE, FULL_PREAMBLE] = [2, 5]
const [VERSION, SINGLE_ITEM_VERSION] = [1, 2]
const [EMPTY, SINGLE] = [1, 4]
const CLASS_NAMES = { Int64: 'KllLongsSketch', Float: 'KllFloatsSketch', Double: 'KllDoublesSketch' }

/** The levels fill an array of `capacity` items from its end, so the format gives where each one starts. */
export function writeKll(sketch: KllSketch, format: KllFormat): Uint8Array {
  const { count, levels } = sketch
  const header = [
    [SHORT_PREAMBLE, VERSION, FAMILY, EMPTY],
    [SHORT_PREAMBLE, SINGLE_ITEM_VERSION, FAMILY, SINGLE],
  ][count] ?? [FULL_PREAMBLE, VERSION, FAMILY, 0]
  const writer = new Writer().bytes(header).value('UInt16', sketch.k).bytes([MIN_WIDTH, 0])
  if (count <= 1) return writer.values(format, levels[0]).finish()
  const starts = levels.map((_, height) => sketch.capacity - levels.slice(height).flat().length)
  writer.value('Int64', count).value('UInt16', sketch.minK).bytes([levels.length, 0]).values('Int32', starts)
  return writer.values(format, [sketch.min, sketch.max, ...levels[0].toReversed(), ...levels.slice(1).flat()]).finish()
}

export function readKll(bytes: Uint8Array, format: KllFormat): KllSketch {
  const reader = new Reader(bytes)
  const readItem = (): Long => reader.value(format)
  const [preamble, version, family, flags] = reader.bytes(4)
  const sketch = new KllSketch(reader.number('UInt16'))
  const [minWidth] = reader.bytes(2)
  check(family === FAMILY && [VERSION, SINGLE_ITEM_VERSION].includes(version), 'it has another header')
  check(minWidth === MIN_WIDTH && sketch.k >= MIN_WIDTH, 'its header is damaged')
  if (preamble === SHORT_PREAMBLE) {
    if (!(flags & EMPTY)) sketch.add(readItem())
    return sketch
  }
  sketch.count = Number(reader.bigint())
  sketch.minK = reader.number('UInt16')
  const starts = reader.repeat(reader.bytes(2)[0], () => reader.number('Int32'))
  sketch.levels = starts.map(() => [])
  sketch.min = readItem()
  sketch.max = readItem()
  const levels = starts.map((start, height) => reader.repeat((starts[height + 1] ?? sketch.capacity) - start, readItem))
  const weight = levels.reduce((total, level, height) => total + level.length * 2 ** height, 0)
  check(starts[0] >= 0 && weight > 1 && weight === sketch.count, 'its levels are damaged')
  levels[0].reverse()
  sketch.levels = levels
  return sketch
}

/** The report that DataSketches prints. Programs pick figures out of it, so it keeps that layout. */
export function describeKll(sketch: KllSketch, format: KllFormat, itemText: (item: Long) => string): string {
  const { count, levels, minK, capacity } = sketch
  const retained = levels.flat().length
  const percent = (fraction: number): string => `${(fraction * 100).toFixed(3)}%`
  const figures = {
    K: sketch.k,
    'Dynamic min K': minK,
    M: MIN_WIDTH,
    N: count,
    Epsilon: percent(2.296 / minK ** 0.9723),
    'Epsilon PMF': percent(2.446 / minK ** 0.9433),
    Empty: count === 0,
    'Estimation Mode': levels.length > 1,
    Levels: levels.length,
    'Level 0 Sorted': false,
    'Capacity Items': capacity,
    'Retained Items': retained,
    'Free Space': capacity - retained,
    ReadOnly: false,
    'Updatable Storage Bytes': 4 * (FULL_PREAMBLE + levels.length + 1) + (capacity + 2) * WIDTHS[format],
    'Compact Storage Bytes': writeKll(sketch, format).length,
    'Min Item': count === 0 ? 'NaN' : itemText(sketch.min),
    'Max Item': count === 0 ? 'NaN' : itemText(sketch.max),
  }
  const lines = Object.entries(figures).map(([label, figure]) => `   ${label.padEnd(23)}: ${figure}\n`)
  return `\n### Kll${CLASS_NAMES[format]} Summary:\n${lines.join('')}### End sketch summary\n`
}
