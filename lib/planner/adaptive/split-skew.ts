import { readSetting, type Settings } from '../../conf/setting'
import {
  ADVISORY_PARTITION_SIZE,
  SKEWED_PARTITION_FACTOR,
  SKEWED_PARTITION_THRESHOLD,
} from '../../conf/settings/adaptive-settings'
import type { ShuffleRead, ShuffleSlice } from '../../plan/physical'

/** Cuts a partition into ranges of the tasks that wrote it, each of about `target` bytes. */
export function splitByWriters({ blocks }: ShuffleRead, partition: number, target: number): ShuffleSlice[] {
  const whole = { start: partition, end: partition + 1 }
  const pieces = Math.min(blocks.numWriters, Math.ceil(blocks.bytes[partition] / target))
  const boundary = (piece: number): number => Math.floor((piece * blocks.numWriters) / pieces)
  return pieces <= 1
    ? [whole]
    : Array.from({ length: pieces }, (_, i) => ({ ...whole, writers: [boundary(i), boundary(i + 1)] }))
}

/** For each partition of one side of a join, its pieces: more than one where it is skewed. */
export function skewedPieces(read: ShuffleRead, settings: Settings): ShuffleSlice[][] {
  const { bytes } = read.blocks
  const ascending = [...bytes].sort((a, b) => a - b)
  const median = Math.max(1, (ascending[(bytes.length - 1) >> 1] + ascending[bytes.length >> 1]) / 2)
  const threshold = Math.max(
    readSetting(settings, SKEWED_PARTITION_THRESHOLD),
    median * readSetting(settings, SKEWED_PARTITION_FACTOR),
  )
  const ordinary = bytes.filter((size) => size <= threshold)
  const mean = ordinary.reduce((sum, size) => sum + size, 0) / Math.max(1, ordinary.length)
  const target = Math.max(readSetting(settings, ADVISORY_PARTITION_SIZE), mean)
  return bytes.map((size, partition) => splitByWriters(read, partition, size > threshold ? target : Infinity))
}
