/** A nanosecond timestamp is a microsecond timestamp, whose range and calendar it shares, and up to three more digits. */
import { addLongs, floorDivide, floorModulo, multiplyLongs, type Long } from './long'

export function microsOfNanos(nanos: Long): Long {
  return floorDivide(nanos, 1000)
}

/** From 0 to 999, before 1970 too. */
export function nanoOfMicro(nanos: Long): number {
  return floorModulo(nanos, 1000)
}

/** The digits of `extra` that lie past `precision` decimals of a second are dropped. */
export function nanosOfMicros(micros: Long, extra: number, precision = 9): Long {
  return addLongs(multiplyLongs(micros, 1000), extra - (extra % 10 ** (9 - precision)))
}

/** Java's `toString` of the value as Spark holds it, which shows in `format_string` and in the keys of JSON. */
export function heldNanosText(nanos: Long): string {
  return `TimestampNanosVal(${microsOfNanos(nanos)}, ${nanoOfMicro(nanos)})`
}
