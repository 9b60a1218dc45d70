import { ByteSink } from '../bytes/byte-sink'
import { SparkRuntimeException } from '../errors/exceptions'
import { MAX_NESTING } from '../json/json-cursor'
import type { VariantValue } from '../values/engine-values'
import { ARRAY, MAX_VARIANT_BYTES, OBJECT, VERSION, variantTooLarge, type VariantTree } from './variant-layout'

/** As Spark lays it out: keys are numbered and values stored in the order met, and only an object's index is sorted. */
export function encodeVariant(tree: VariantTree): VariantValue {
  const encoder = new Encoder()
  encoder.write(tree, 0)
  return encoder.finish()
}

function widthOf(most: number): number {
  return most < 2 ** 8 ? 1 : most < 2 ** 16 ? 2 : most < 2 ** 24 ? 3 : 4
}

class Encoder {
  readonly #sink = new ByteSink()
  readonly #ids = new Map<string, number>()

  write(tree: VariantTree, depth: number): void {
    if (depth > MAX_NESTING) {
      throw new SparkRuntimeException('VARIANT_SIZE_LIMIT', `A variant cannot be nested more than ${MAX_NESTING} deep.`)
    }
    if (tree instanceof Uint8Array) this.#sink.append(tree)
    else if (Array.isArray(tree)) this.#writeArray(tree, depth + 1)
    else this.#writeObject(tree, depth + 1)
    if (this.#sink.length > MAX_VARIANT_BYTES) throw variantTooLarge()
  }

  finish(): VariantValue {
    const sink = this.#sink
    const value = new Uint8Array(sink.view())
    sink.length = 0
    const offsets = [0]
    for (const key of this.#ids.keys()) {
      sink.text(key)
      offsets.push(sink.length)
    }
    const width = widthOf(Math.max(sink.length, this.#ids.size))
    this.#insertHeader(0, VERSION | ((width - 1) << 6), [[[this.#ids.size, ...offsets], width]])
    return [value, new Uint8Array(sink.view())]
  }

  #writeArray(elements: readonly VariantTree[], depth: number): void {
    const start = this.#sink.length
    const offsets = [0]
    for (const element of elements) {
      this.write(element, depth)
      offsets.push(this.#sink.length - start)
    }
    const isLarge = elements.length > 255
    const width = widthOf(this.#sink.length - start)
    this.#insertHeader(start, ARRAY | ((width - 1) << 2) | (isLarge ? 16 : 0), [
      [[elements.length], isLarge ? 4 : 1],
      [offsets, width],
    ])
  }

  #writeObject(members: ReadonlyMap<string, VariantTree>, depth: number): void {
    const start = this.#sink.length
    const index: { key: string; id: number; offset: number }[] = []
    for (const [key, member] of members) {
      if (!this.#ids.has(key)) this.#ids.set(key, this.#ids.size)
      index.push({ key, id: this.#ids.get(key)!, offset: this.#sink.length - start })
      this.write(member, depth)
    }
    index.sort((a, b) => (a.key < b.key ? -1 : 1))
    const size = this.#sink.length - start
    const isLarge = index.length > 255
    const idWidth = widthOf(index.reduce((most, { id }) => Math.max(most, id), 0))
    this.#insertHeader(start, OBJECT | ((widthOf(size) - 1) << 2) | ((idWidth - 1) << 4) | (isLarge ? 64 : 0), [
      [[index.length], isLarge ? 4 : 1],
      [index.map(({ id }) => id), idWidth],
      [[...index.map(({ offset }) => offset), size], widthOf(size)],
    ])
  }

  /** The widths depend on the content, so it is written first and then moved up. */
  #insertHeader(at: number, first: number, runs: readonly (readonly [numbers: number[], width: number])[]): void {
    const sink = this.#sink
    const size = runs.reduce((sum, [numbers, width]) => sum + numbers.length * width, 1)
    const bytes = sink.reserve(size).copyWithin(at + size, at, sink.length)
    sink.length += size
    bytes[at++] = first
    for (const [numbers, width] of runs) for (const number of numbers) at = bytes.writeUIntLE(number, at, width)
  }
}
