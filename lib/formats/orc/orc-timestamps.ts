/**
 * ORC's timestamp is a wall-clock time: seconds since 2015 began in the writer's zone, and nanoseconds. As in Spark,
 * the zone on both sides is the host's, not the session's.
 */
import {
  addLongs,
  floorDivide,
  floorModulo,
  multiplyLongs,
  readInt64,
  writeInt64,
  type Long,
} from '../../data/values/long'
import { MICROS_PER_SECOND, daysFromCivil, daysOfMicros } from '../../semantics/time/calendar'
import { microOfDay, microsOfDays } from '../../semantics/time/calendar'
import { UTC, findZone, fromLocal, secondsOfMicros, startOfDay, toLocal, type Zone } from '../../semantics/time/zones'
import { CorruptData } from '../../storage/read-errors'
import { FIRST_GREGORIAN_DAY, fromJulian } from '../parquet/julian-rebase'

/**
 * Java truncates the seconds of a time before 1970 toward zero, once it has a millisecond or more, so the last second of
 * 1969 passes for the first of 1970. Arrow tells them apart by negative nanoseconds, which we read but Spark cannot. We
 * do by leaving the trailing zeros on the nanoseconds, which other readers take no notice of.
 */
const NANOS_PER_MILLI = 1_000_000
const LAST_ANCIENT_SECOND = (FIRST_GREGORIAN_DAY + 1) * 86_400
const MAX_SECONDS = 9_223_372_036_854

export function hostZone(): Zone {
  return findZone(new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC') ?? UTC
}

function baseOf(zone: Zone): number {
  return secondsOfMicros(startOfDay(daysFromCivil(2015, 1, 1), zone))
}

/** The result overwrites `seconds`. */
export function timestampDecoder(
  written: Zone,
  wanted: Zone,
  isJulian: boolean,
): (seconds: Int32Array, nanos: Int32Array) => Int32Array {
  const base = baseOf(written)
  const sameZone = written.id === wanted.id || (written.fixedOffset ?? NaN) === wanted.fixedOffset
  return (seconds, nanos) => {
    for (let i = 0; i < seconds.length / 2; i++) {
      // The low three bits count the zeros that were cut off, less one.
      const zeros = nanos[2 * i] & 7
      const nano = ((nanos[2 * i] >>> 3) | (nanos[2 * i + 1] << 29)) * (zeros === 0 ? 1 : 10 ** (zeros + 1))
      let second = Number(readInt64(seconds, i)) + base
      if (Math.abs(nano) >= 1e9 || Math.abs(second) > MAX_SECONDS) throw new CorruptData('a timestamp is out of range')
      const keptZeros = zeros === 0 && nano % 1000 === 0
      if ((second < 0 || (second === 0 && keptZeros)) && nano >= NANOS_PER_MILLI) second--
      let micros = addLongs(multiplyLongs(second, MICROS_PER_SECOND), Math.floor(nano / 1000))
      const isAncient = isJulian && second < LAST_ANCIENT_SECOND
      if (isAncient || !sameZone) {
        const local = toLocal(micros, written)
        micros = fromLocal(isAncient ? gregorian(local) : local, wanted)
      }
      writeInt64(seconds, i, micros)
    }
    return seconds
  }
}

function gregorian(local: Long): Long {
  const days = daysOfMicros(local)
  return days < FIRST_GREGORIAN_DAY ? microsOfDays(fromJulian(days), microOfDay(local)) : local
}

export function encodeTimestamps(
  micros: Int32Array,
  count: number,
  zone: Zone,
): [seconds: Int32Array, nanos: Int32Array] {
  const base = baseOf(zone)
  const seconds = new Int32Array(2 * count)
  const nanos = new Int32Array(2 * count)
  for (let i = 0; i < count; i++) {
    const value = readInt64(micros, i)
    let second = Number(floorDivide(value, MICROS_PER_SECOND))
    let nano = 1000 * floorModulo(value, MICROS_PER_SECOND)
    const isTruncated = second < 0 && nano >= NANOS_PER_MILLI
    if (isTruncated) second++
    const keepsZeros = isTruncated && second === 0
    let zeros = 0
    for (; !keepsZeros && nano !== 0 && nano % 10 === 0 && zeros < 8; zeros++) nano /= 10
    writeInt64(seconds, i, second - base)
    writeInt64(nanos, i, 8 * nano + Math.max(0, zeros - 1))
  }
  return [seconds, nanos]
}
