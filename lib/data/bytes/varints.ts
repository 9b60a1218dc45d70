/** Integers of seven bits a byte. Zigzag makes a signed one unsigned, so that small ones of either sign stay short. */
import { toLong, type Long } from '../values/long'
import type { ByteSink } from './byte-sink'

export function unzigzag(value: Long): Long {
  if (typeof value === 'bigint') return toLong((value >> 1n) ^ -(value & 1n))
  return value % 2 === 0 ? value / 2 : -(value + 1) / 2
}

export function zigzag(value: Long): Long {
  if (typeof value === 'number' && Math.abs(value) < 2 ** 51) return value < 0 ? -2 * value - 1 : 2 * value
  return value < 0 ? -2n * BigInt(value) - 1n : 2n * BigInt(value)
}

export function writeVarint(sink: ByteSink, value: Long): void {
  for (; typeof value === 'bigint'; value = toLong(value >> 7n)) {
    if (value < 128n) return sink.byte(Number(value))
    sink.byte(Number(value & 127n) | 128)
  }
  sink.varint(value)
}
