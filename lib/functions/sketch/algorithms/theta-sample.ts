import { MAX_LONG } from '../../../data/values/long'
import type { Combine, Summary } from './tuple-summaries'

export interface Entry {
  /** 63 bits. */
  readonly hash: bigint
  readonly summary: Summary
}

/** A theta or tuple sketch: every hash below `theta`. A theta sketch is one whose summaries are not stored. */
export interface Sample {
  readonly theta: bigint
  readonly entries: readonly Entry[]
}

export const EMPTY_SAMPLE: Sample = { theta: MAX_LONG, entries: [] }

/** A sample without entries may still stand for items, all of which lay above its theta. */
export function isEmpty({ theta, entries }: Sample): boolean {
  return theta === MAX_LONG && entries.length === 0
}

export function fractionOf({ theta }: Sample): number {
  return Number(theta) / Number(MAX_LONG)
}

export function estimateOf(sample: Sample): number {
  return sample.entries.length / fractionOf(sample)
}

const least = (a: bigint, b: bigint): bigint => (a < b ? a : b)

/** Open addressing with DataSketches' probes: a tuple sketch is stored, and its summaries added, in this order. */
class Table {
  readonly #slots: (Entry | undefined)[]
  count = 0

  constructor(
    readonly lgLength: number,
    entries: readonly Entry[] = [],
  ) {
    this.#slots = new Array<Entry | undefined>(2 ** lgLength).fill(undefined)
    for (const entry of entries) this.put(entry, (kept) => kept)
  }

  put(entry: Entry, combine: Combine): void {
    const { hash } = entry
    const slots = this.#slots
    const bits = Number(BigInt.asUintN(40, hash))
    const stride = 2 * ((bits / slots.length) & 127) + 1
    let slot = bits & (slots.length - 1)
    while (slots[slot] && slots[slot]!.hash !== hash) slot = (slot + stride) & (slots.length - 1)
    const kept = slots[slot]
    if (!kept) this.count++
    slots[slot] = kept ? { hash, summary: combine(kept.summary, entry.summary) } : entry
  }

  entriesBelow(theta: bigint): Entry[] {
    return this.#slots.filter((entry): entry is Entry => entry !== undefined && entry.hash < theta)
  }
}

/** Gathers items and samples, and keeps the 2^lgK smallest hashes. */
export class SampleUnion {
  #table: Table
  /** The table's own limit, and the least limit among the samples added. */
  #theta = MAX_LONG
  #inputTheta = MAX_LONG

  constructor(
    readonly lgK: number,
    readonly combine: Combine,
  ) {
    // It grows eightfold, and must end at twice the nominal size.
    this.#table = new Table(5 + ((lgK - 4) % 3))
  }

  add(entry: Entry): void {
    if (entry.hash >= this.#theta) return
    this.#table.put(entry, this.combine)
    const { lgLength, count } = this.#table
    if (lgLength <= this.lgK) {
      if (count > 2 ** (lgLength - 1)) this.#table = new Table(lgLength + 3, this.#table.entriesBelow(this.#theta))
    } else if (count > (15 / 16) * 2 ** lgLength) this.#trim()
  }

  merge({ theta, entries }: Sample): this {
    this.#inputTheta = least(this.#inputTheta, theta)
    for (const entry of entries) this.add(entry)
    return this
  }

  #trim(): void {
    const { theta, entries } = smallest(this.#table, this.#theta, 2 ** this.lgK)
    this.#theta = theta
    this.#table = new Table(this.#table.lgLength, entries)
  }

  /** Unless `trimmed`, it may hold nearly twice the nominal count. */
  result(trimmed = true): Sample {
    return smallest(this.#table, least(this.#theta, this.#inputTheta), trimmed ? 2 ** this.lgK : Infinity)
  }
}

function smallest(table: Table, limit: bigint, count: number): Sample {
  const entries = table.entriesBelow(limit)
  if (entries.length <= count) return { theta: limit, entries }
  const theta = BigInt64Array.from(entries, ({ hash }) => hash).sort()[count]
  return { theta, entries: table.entriesBelow(theta) }
}

/** Without `left`, `right` is the first of a series. */
export function intersection(left: Sample | undefined, right: Sample, combine: Combine): Sample {
  if (isEmpty(right) || (left && isEmpty(left))) return EMPTY_SAMPLE
  const theta = least(left?.theta ?? MAX_LONG, right.theta)
  const summaries = new Map(left?.entries.map(({ hash, summary }) => [hash, summary]))
  const common = right.entries.flatMap(({ hash, summary }) => {
    const kept = summaries.get(hash)
    return !left ? { hash, summary } : kept ? { hash, summary: combine(kept, summary) } : []
  })
  const lgLength = Math.max(4, Math.ceil(Math.log2(common.length / 0.75)))
  return { theta, entries: new Table(lgLength, common).entriesBelow(theta) }
}

export function difference(left: Sample, right: Sample): Sample {
  if (isEmpty(left)) return left
  const theta = least(left.theta, right.theta)
  const removed = new Set(right.entries.map(({ hash }) => hash))
  return { theta, entries: left.entries.filter(({ hash }) => hash < theta && !removed.has(hash)) }
}
