import { MAX_LONG } from '../../../data/values/long'
import { check, Reader, Writer } from './sketch-bytes'
import { EMPTY_SAMPLE, type Entry, isEmpty, type Sample } from './theta-sample'
import type { Summary, SummaryFormat } from './tuple-summaries'

const [THETA_FAMILY, TUPLE_FAMILY] = [3, 9]
const [PLAIN_VERSION, PACKED_VERSION] = [3, 4]
const COMPACT_TUPLE = 1
const [READ_ONLY, EMPTY, COMPACT, ORDERED, SINGLE] = [2, 4, 8, 16, 32]
/** Tells sketches apart that were hashed with different seeds. */
const SEED_HASH = [0xcc, 0x93]

function preambleLongsOf({ theta, entries }: Sample): number {
  return theta < MAX_LONG ? 3 : entries.length > 1 ? 2 : 1
}

/** The bits of each gap between the sorted hashes, highest first. */
function packGaps(gaps: readonly bigint[], bits: number): Uint8Array {
  const digits = gaps.map((gap) => gap.toString(2).padStart(bits, '0')).join('')
  const byteAt = (at: number): number => parseInt(digits.slice(8 * at, 8 * at + 8).padEnd(8, '0'), 2)
  return Uint8Array.from({ length: Math.ceil(digits.length / 8) }, (_, at) => byteAt(at))
}

function unpackGaps(reader: Reader, count: number, bits: number): bigint[] {
  let [hash, pending, pendingBits] = [0n, 0n, 0]
  return reader.repeat(count, () => {
    for (; pendingBits < bits; pendingBits += 8) pending = (pending << 8n) | BigInt(reader.number('Int8') & 255)
    pendingBits -= bits
    hash += pending >> BigInt(pendingBits)
    pending = BigInt.asUintN(pendingBits, pending)
    return hash
  })
}

/** The compressed form, except for the sketches that are too small to have one. */
export function writeTheta(sample: Sample): Uint8Array {
  const { theta, entries } = sample
  const writer = new Writer()
  const flags = READ_ONLY | COMPACT | ORDERED
  const plain = (more: number): number[] => [preambleLongsOf(sample), PLAIN_VERSION, THETA_FAMILY, 0, 0, flags | more]
  if (isEmpty(sample)) return writer.bytes([...plain(EMPTY), 0, 0]).finish()
  if (entries.length === 0) {
    writer.bytes([...plain(0), ...SEED_HASH]).value('Int32', 0)
    return writer.value('Float', 1).value('Int64', theta).finish()
  }
  const hashes = [...BigInt64Array.from(entries, ({ hash }) => hash).sort()]
  if (preambleLongsOf(sample) === 1)
    return writer
      .bytes([...plain(SINGLE), ...SEED_HASH])
      .values('Int64', hashes)
      .finish()
  const gaps = hashes.map((hash, i) => hash - (hashes[i - 1] ?? 0n))
  const bits = gaps.reduce((all, gap) => all | gap).toString(2).length
  const countBytes = Math.ceil(hashes.length.toString(2).length / 8)
  writer.bytes([theta < MAX_LONG ? 2 : 1, PACKED_VERSION, THETA_FAMILY, bits, countBytes, flags, ...SEED_HASH])
  if (theta < MAX_LONG) writer.value('Int64', theta)
  writer.bytes(Array.from({ length: countBytes }, (_, i) => (hashes.length >>> (8 * i)) & 255))
  return writer.bytes(packGaps(gaps, bits)).finish()
}

export function writeTuple(sample: Sample, format: SummaryFormat): Uint8Array {
  const preambleLongs = preambleLongsOf(sample)
  const flags = READ_ONLY | COMPACT | (isEmpty(sample) ? EMPTY : 0)
  const writer = new Writer().bytes([preambleLongs, PLAIN_VERSION, TUPLE_FAMILY, COMPACT_TUPLE, 0, flags, ...SEED_HASH])
  if (preambleLongs > 1) writer.values('Int32', [sample.entries.length, 0])
  if (preambleLongs > 2) writer.value('Int64', sample.theta)
  for (const { hash, summary } of sample.entries) {
    writer.value('Int64', hash).value(format, summary.value).value('Int8', summary.mode)
  }
  return writer.finish()
}

function checkedSample(preamble: Uint8Array, theta: bigint, entries: readonly Entry[]): Sample {
  check(preamble[6] === SEED_HASH[0] && preamble[7] === SEED_HASH[1], 'it was hashed with another seed')
  check(theta > 0n && entries.every(({ hash }) => hash > 0n && hash < theta), 'its hashes are out of range')
  return { theta, entries }
}

function readPlain(reader: Reader, preamble: Uint8Array, readSummary: () => Summary): Sample {
  check(preamble[1] === PLAIN_VERSION, `it has version ${preamble[1]} of the format`)
  if (preamble[5] & EMPTY) return EMPTY_SAMPLE
  const preambleLongs = preamble[0] & 63
  const count = preambleLongs > 1 ? reader.bytes(8).readInt32LE() : 1
  const theta = preambleLongs > 2 ? reader.bigint() : MAX_LONG
  const entries = reader.repeat(count, () => ({ hash: reader.bigint(), summary: readSummary() }))
  return checkedSample(preamble, theta, entries)
}

/** Every entry is given `summary`. */
export function readTheta(bytes: Uint8Array, summary: Summary): Sample {
  const reader = new Reader(bytes)
  const preamble = reader.bytes(8)
  const [preambleLongs, version, family, bits, countBytes] = preamble
  check(family === THETA_FAMILY, 'it has another header')
  if (version !== PACKED_VERSION) return readPlain(reader, preamble, () => summary)
  check(bits > 0 && bits < 64 && countBytes > 0 && countBytes <= 4, 'its header is damaged')
  const theta = preambleLongs > 1 ? reader.bigint() : MAX_LONG
  const hashes = unpackGaps(reader, reader.bytes(countBytes).readUIntLE(0, countBytes), bits)
  const entries = hashes.map((hash) => ({ hash, summary }))
  return checkedSample(preamble, theta, entries)
}

export function readTuple(bytes: Uint8Array, format: SummaryFormat): Sample {
  const reader = new Reader(bytes)
  const preamble = reader.bytes(8)
  check(preamble[2] === TUPLE_FAMILY && preamble[3] === COMPACT_TUPLE, 'it has another header')
  return readPlain(reader, preamble, () => {
    const summary = { value: reader.number(format), mode: reader.number('Int8') }
    check(summary.mode >= 0 && summary.mode < 4, 'its summaries are of another type')
    return summary
  })
}
