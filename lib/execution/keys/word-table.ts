import { generated } from '../generated-code'

/** The loops for keys of one width. A slot is the key's id plus one (0 marks it free), and then the key's words. */
interface Probes {
  /** Adds the keys of rows `from` onward, counting them in `state[0]`, until the table is half full. Gives the next row. */
  insert(slots: Int32Array, bits: number, words: Int32Array, ids: Int32Array, from: number, state: Int32Array): number
  find(slots: Int32Array, bits: number, words: Int32Array, ids: Int32Array): void
  rehash(slots: Int32Array, bits: number, old: Int32Array): void
}

const PROBES = new Map<number, Probes>()

/** Linear probing, unrolled over the words of a key. */
function probesFor(width: number): Probes {
  const each = (write: (w: number) => string, separator = ' '): string =>
    Array.from({ length: width }, (_, w) => write(w)).join(separator)
  const stride = width + 1
  const locate = (source: string, first: string): string => `
    ${each((w) => `const k${w} = ${source}[${first} + ${w}];`)}
    let hash = 0;
    ${each((w) => `hash = Math.imul((hash ^ (hash >>> 15)) + k${w} | 0, 0x9e3779b1 | 0);`)}
    let at = (hash >>> (32 - bits)) * ${stride} | 0;
    let id = slots[at];
    while (id !== 0 && (${each((w) => `slots[at + ${w + 1}] !== k${w}`, ' || ')})) {
      at += ${stride};
      if (at === slots.length) at = 0;
      id = slots[at];
    }`
  const storeKey = each((w) => `slots[at + ${w + 1}] = k${w};`)
  return generated<Probes>(`{
    insert(slots, bits, words, ids, from, state) {
      const limit = 1 << (bits - 1);
      let size = state[0], row = from;
      for (; row < ids.length; row++) {
        ${locate('words', `row * ${width}`)}
        if (id === 0) {
          if (size === limit) break;
          slots[at] = id = ++size; ${storeKey}
        }
        ids[row] = id - 1;
      }
      state[0] = size;
      return row;
    },
    find(slots, bits, words, ids) {
      for (let row = 0; row < ids.length; row++) {
        ${locate('words', `row * ${width}`)}
        ids[row] = id - 1;
      }
    },
    rehash(slots, bits, old) {
      for (let from = 0; from < old.length; from += ${stride}) {
        if (old[from] === 0) continue;
        ${locate('old', 'from + 1')}
        slots[at] = old[from]; ${storeKey}
      }
    },
  }`)
}

/** Small tables grow fourfold, since rehashing costs more than their memory does. */
const FAST_GROWTH_BITS = 16

/** Numbers distinct keys of `width` 32-bit words from 0, in the order in which they are first seen. At most half full. */
export class WordTable {
  readonly #stride: number
  readonly #probes: Probes
  readonly #state = new Int32Array(1)
  #bits: number
  #slots: Int32Array

  constructor(width: number, expectedKeys: number) {
    if (!PROBES.has(width)) PROBES.set(width, probesFor(width))
    this.#probes = PROBES.get(width) as Probes
    this.#stride = width + 1
    this.#bits = 33 - Math.clz32(Math.max(expectedKeys - 1, 1))
    this.#slots = new Int32Array(this.#stride * 2 ** this.#bits)
  }

  get size(): number {
    return this.#state[0]
  }

  get byteSize(): number {
    return this.#slots.byteLength
  }

  /** Fills `ids`. `words` holds the keys row after row. */
  insert(words: Int32Array, ids: Int32Array): void {
    let row = 0
    while ((row = this.#probes.insert(this.#slots, this.#bits, words, ids, row, this.#state)) < ids.length) this.#grow()
  }

  /** Gives -1 for a key that was never inserted. */
  find(words: Int32Array, ids: Int32Array): void {
    this.#probes.find(this.#slots, this.#bits, words, ids)
  }

  #grow(): void {
    const old = this.#slots
    this.#bits += this.#bits < FAST_GROWTH_BITS ? 2 : 1
    this.#slots = new Int32Array(this.#stride * 2 ** this.#bits)
    this.#probes.rehash(this.#slots, this.#bits, old)
  }
}
