// Theta and tuple sketches are one algorithm. A `SampleKind` holds what sets each of them apart.
import { arrayType, BINARY, type DataType, DOUBLE, FLOAT, INT, LONG, STRING } from '../../data/types/data-types'
import type { ArgType } from '../../semantics/type-rules/coercion'
import type { Aggregator } from '../definition'
import type { Sample } from './algorithms/theta-sample'
import type { Combine, Summary, SummaryFormat } from './algorithms/tuple-summaries'
import { accumulating, algorithms, combiningSketches, readStored, sketchError } from './sketch-support'

export const DEFAULT_LG_K = 12
export const KEY_TYPES: ArgType = [arrayType(INT), arrayType(LONG), BINARY, DOUBLE, FLOAT, INT, LONG, STRING]

const FAMILY_IDS = { THETA: 3, TUPLE: 9 }
const LAST_FAMILY_ID = 21

export interface SampleKind {
  read(bytes: Uint8Array): Sample
  write(sample: Sample): Uint8Array
  readonly combine: Combine
  /** Whether Spark cuts a sketch to its nominal size even when it has been through no union. */
  readonly alwaysTrimmed: boolean
  /** The summary of a key that has come with one value. */
  summarize(value: number): Summary
}

/** `undefined` when the size is allowed. */
export function sizeProblem(lgK: number | null): string | undefined {
  return lgK !== null && lgK >= 4 && lgK <= 26 ? undefined : `lgNomEntries must be from 4 to 26, but it is ${lgK}.`
}

function readFamily(family: 'THETA' | 'TUPLE', name: string, bytes: Uint8Array, read: () => Sample): Sample {
  const id = bytes[2]
  if (id === FAMILY_IDS[family] || !(id >= 1 && id <= LAST_FAMILY_ID)) return readStored(family, name, read)
  const message = `the bytes hold another kind of sketch (family ${id}) than a ${family} sketch.`
  throw sketchError(`${family}_INVALID_INPUT_SKETCH_BUFFER_FAMILY`, name, message)
}

/** `summary` is what the keys count as having, where they meet those of a tuple sketch. */
export function thetaKind(name: string, summary: Summary = { value: 0, mode: 0 }): SampleKind {
  const { readTheta, writeTheta } = algorithms()
  return {
    read: (bytes) => readFamily('THETA', name, bytes, () => readTheta(bytes, summary)),
    write: writeTheta,
    combine: (kept) => kept,
    alwaysTrimmed: true,
    summarize: () => summary,
  }
}

export function tupleKind(name: string, format: SummaryFormat, mode: number): SampleKind {
  const { combinerOf, neutralSummary, readTuple, writeTuple } = algorithms()
  const [combine, neutral] = [combinerOf(format, mode), neutralSummary(format, mode)]
  return {
    read: (bytes) => readFamily('TUPLE', name, bytes, () => readTuple(bytes, format)),
    write: (sample) => writeTuple(sample, format),
    combine,
    alwaysTrimmed: false,
    summarize: (value) => combine(neutral, { value, mode }),
  }
}

export function unionOf(kind: SampleKind, lgK: number, left: Sample, right: Sample): Sample {
  return new (algorithms().SampleUnion)(lgK, kind.combine).merge(left).merge(right).result()
}

export function intersectionOf({ combine }: SampleKind, left: Sample, right: Sample): Sample {
  const { intersection } = algorithms()
  return intersection(intersection(undefined, left, combine), right, combine)
}

/** With a `keyType` the rows hold keys; without one, sketches. */
export function unionAggregator(kind: SampleKind, lgK: number, keyType?: DataType): Aggregator<unknown> {
  const { itemHasherOf, SampleUnion } = algorithms()
  const hashOf = keyType && itemHasherOf(keyType)
  return accumulating(() => {
    const union = new SampleUnion(lgK, kind.combine)
    let trimmed = kind.alwaysTrimmed
    const merge = (bytes: Uint8Array): void => {
      union.merge(kind.read(bytes))
      trimmed = true
    }
    const addKey = (key: never, value: number): void => {
      const hash = hashOf!(key)
      if (hash) union.add({ hash: hash[0] >> 1n, summary: kind.summarize(value) })
    }
    return { add: hashOf ? addKey : merge, merge, save: () => kind.write(union.result(trimmed)) }
  })
}

export function intersectionAggregator(kind: SampleKind): Aggregator<unknown> {
  const { EMPTY_SAMPLE, intersection } = algorithms()
  return combiningSketches<Sample>({
    ...kind,
    combine: (kept, next) => intersection(kept, next, kind.combine),
    empty: () => EMPTY_SAMPLE,
  })
}
