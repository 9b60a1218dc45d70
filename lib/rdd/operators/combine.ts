import type { SpillFile, TaskContext } from '../../scheduler/job'
import { BlockRouter, readBlocks } from '../engine/element-blocks'
import { type Elements, type Pair, type Sink, asPair, fromChunks } from '../engine/elements'
import { identityOf } from '../python/identity'
import { hashPartition } from '../python/python-hash'
import { Reservation, estimateItems, estimateSize } from './element-memory'
import { KeyIndex } from './key-index'

export interface Combiner<V, C> {
  readonly create: (value: V) => C
  readonly add: (combined: C, value: V) => C
  readonly merge: (a: C, b: C) => C
}

const CHUNK_KEYS = 1024
const MAX_INDEX_BYTES = 2 ** 30
/** Well below the longest array that V8 can grow. */
const MAX_KEYS = 2 ** 25
const SPILL_FILES = 16
const MAX_SPILL_DEPTH = 5

/** Combined values by key, in the order in which the keys first came, as a Python dict keeps them. */
class CombineTable<K, V, C> {
  readonly #combiner: Combiner<V, C>
  readonly #memory: Reservation
  #slots = new KeyIndex()
  /** The keys that the index cannot give back, being neither plain strings nor numbers, and their slots. */
  #otherKeys: K[] = []
  #otherSlots: number[] = []
  #values: C[] = []
  #untilCheck: number

  constructor(combiner: Combiner<V, C>, task: TaskContext) {
    this.#combiner = combiner
    this.#memory = new Reservation(task)
    this.#untilCheck = this.#memory.checkEvery
  }

  /** Gives false when the table has outgrown its memory. */
  add(element: Pair<K, V>): boolean {
    const pair = asPair(element)
    const key = pair[0]
    const identity = identityOf(key)
    const slot = this.#slots.positionOf(identity)
    const values = this.#values
    if (slot < values.length) values[slot] = this.#combiner.add(values[slot], pair[1])
    else {
      values.push(this.#combiner.create(pair[1]))
      // The index would turn -0 into 0.
      if (identity !== key || identity === 0) this.#otherSlots[this.#otherKeys.push(key) - 1] = slot
    }
    return --this.#untilCheck > 0 || this.#fits(slot)
  }

  /** Empties the table. */
  *drain(): Iterable<[K, C][]> {
    const [slots, otherKeys, otherSlots, values] = [this.#slots, this.#otherKeys, this.#otherSlots, this.#values]
    this.#slots = new KeyIndex()
    this.#otherKeys = []
    this.#otherSlots = []
    this.#values = []
    let [slot, other] = [0, 0]
    const pairOf = (identity: unknown): [K, C] => {
      const isOther = other < otherSlots.length && otherSlots[other] === slot
      return [isOther ? otherKeys[other++] : (identity as K), values[slot++]]
    }
    for (const identities of slots.chunks(CHUNK_KEYS)) yield identities.map(pairOf)
    this.#memory.release()
  }

  /** A sample would miss one huge group, but the value last touched is likely to be that one. */
  #fits(lastSlot: number): boolean {
    this.#untilCheck = this.#memory.checkEvery
    const [values, indexBytes] = [this.#values, this.#slots.byteLength]
    const bytes = indexBytes + estimateItems(this.#otherKeys) + estimateItems(values) + estimateSize(values[lastSlot])
    return values.length < MAX_KEYS && indexBytes < MAX_INDEX_BYTES && this.#memory.covers(bytes)
  }
}

/** The side before a shuffle. When memory runs out it sends on what it has, so a key may come out more than once. */
export function combinePartially<K, V, C>(
  input: Elements<Pair<K, V>>,
  combiner: Combiner<V, C>,
  task: TaskContext,
): Elements<[K, C]> {
  const table = new CombineTable<K, V, C>(combiner, task)
  return {
    *[Symbol.iterator]() {
      for (const pair of input) if (!table.add(pair)) yield* fromChunks(table.drain())
      yield* fromChunks(table.drain())
    },
    each(sink: Sink<[K, C]>) {
      input.each((pair) => void (table.add(pair) || fromChunks(table.drain()).each(sink)))
      fromChunks(table.drain()).each(sink)
    },
  }
}

/** Gives each key once. When memory runs out, keys are spread over files by hash, and each file is merged alone. */
export function combineFully<K, V, C>(
  input: Elements<Pair<K, V>>,
  combiner: Combiner<V, C>,
  task: TaskContext,
): Elements<[K, C]> {
  return fromChunks(combinedChunks(input, combiner, task, 0))
}

/** The combiner for values that have been combined once already. */
export function mergerOf<C>({ merge }: Pick<Combiner<never, C>, 'merge'>): Combiner<C, C> {
  return { create: (combined) => combined, add: merge, merge }
}

function* combinedChunks<K, V, C>(
  input: Elements<Pair<K, V>>,
  combiner: Combiner<V, C>,
  task: TaskContext,
  depth: number,
): Iterable<[K, C][]> {
  const table = new CombineTable<K, V, C>(combiner, task)
  const files: (SpillFile | undefined)[] = []
  const keysSpilled = new Set<unknown>()
  const router = new BlockRouter((file, block) => (files[file] ??= task.createSpillFile()).append(block))
  const spill = (): void => {
    fromChunks(table.drain()).each((pair) => {
      if (keysSpilled.size < 2) keysSpilled.add(identityOf(pair[0]))
      router.add(spillFileOf(pair[0], depth), pair)
    })
    router.flush()
  }
  input.each((pair) => void (table.add(pair) || depth === MAX_SPILL_DEPTH || spill()))
  if (files.length === 0) return yield* table.drain()
  spill()
  // One key cannot be split further: its value has to be put together in memory.
  const nextDepth = keysSpilled.size < 2 ? MAX_SPILL_DEPTH : depth + 1
  for (const file of files) {
    if (file) yield* combinedChunks<K, C, C>(readBlocks(file.read(), task), mergerOf(combiner), task, nextDepth)
  }
}

/** Keys that share a partition share their hash modulo its count, so the hash is scrambled before its bits are used. */
function spillFileOf(key: unknown, depth: number): number {
  const scrambled = Math.imul(hashPartition(key, 16_777_213), 0x9e3779b1)
  return (scrambled >>> (28 - 4 * depth)) % SPILL_FILES
}
