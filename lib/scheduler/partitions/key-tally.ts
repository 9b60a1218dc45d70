/** What a task tells `showPartitions` of its partition. Its size does not grow with the partition's. */
export interface PartitionSummary {
  readonly rows: number
  /** The commonest keys among the first rows. */
  readonly keys: readonly string[]
  readonly hasMoreKeys: boolean
}

const SHOWN_KEYS = 4
const SAMPLED_ROWS = 1000
const MAX_KEY_LENGTH = 24

/** Counts the keys of a partition's first rows, and reads on for as long as it could still list them all. */
export class KeyTally<Key> {
  readonly #textOf: (key: Key) => string
  readonly #counts = new Map<unknown, { readonly text: string; count: number }>()
  #seen = 0

  constructor(textOf: (key: Key) => string) {
    this.#textOf = textOf
  }

  get wantsMore(): boolean {
    return this.#seen < SAMPLED_ROWS || this.#counts.size <= SHOWN_KEYS
  }

  add(key: Key): void {
    this.#seen++
    const identity = typeof key === 'object' ? this.#textOf(key) : key
    const entry = this.#counts.get(identity)
    if (entry) entry.count++
    else this.#counts.set(identity, { text: shortened(this.#textOf(key)), count: 1 })
  }

  summary(rows: number): PartitionSummary {
    const commonest = [...this.#counts.values()].sort((a, b) => b.count - a.count).slice(0, SHOWN_KEYS)
    return { rows, keys: commonest.map(({ text }) => text), hasMoreKeys: this.#counts.size > SHOWN_KEYS }
  }
}

function shortened(text: string): string {
  if (text.length <= MAX_KEY_LENGTH) return text
  return `${text.slice(0, MAX_KEY_LENGTH - 1).replace(/[\ud800-\udbff]$/, '')}…`
}
