/** A value that stands for `gap` rows, and whose rank may be up to `slack` above the sum of the gaps so far. */
interface Sample {
  readonly value: number
  gap: number
  readonly slack: number
}

export type SavedSummary = [values: number[], gaps: number[], slacks: number[]]

// Spark's thresholds. They decide which samples survive, so its answers depend on them.
const PENDING_LIMIT = 50_000
const SAMPLE_LIMIT = 10_000

/** The Greenwald-Khanna summary, built in the steps that Spark takes so that it gives the same values. */
export class QuantileSummary {
  readonly #error: number
  #samples: Sample[] = []
  #pending: number[] = []
  /** The rows that the samples stand for. */
  #count = 0
  #compressed = true

  /** A result's rank is within `error` × the number of rows of the one asked for. */
  constructor(error: number, [values, gaps, slacks]: SavedSummary = [[], [], []]) {
    this.#error = error
    this.#samples = values.map((value, i) => ({ value, gap: gaps[i], slack: slacks[i] }))
    this.#count = gaps.reduce((sum, gap) => sum + gap, 0)
  }

  get isEmpty(): boolean {
    return this.#count + this.#pending.length === 0
  }

  add(value: number): this {
    this.#compressed = false
    if (this.#pending.push(value) < PENDING_LIMIT) return this
    this.#insertPending()
    if (this.#samples.length >= SAMPLE_LIMIT) this.#compress()
    return this
  }

  merge(other: QuantileSummary): this {
    const [ours, theirs] = [this.#settled(), other.#settled()]
    if (theirs.length === 0) return this
    const merged: Sample[] = []
    const [ourSlack, theirSlack] = [this.#slack(), other.#slack()]
    let [i, j] = [0, 0]
    // A sample that falls between two of the other side's takes on that side's uncertainty.
    while (i < ours.length && j < theirs.length) {
      if (ours[i].value < theirs[j].value) merged.push(loosened(ours[i++], j > 0 ? theirSlack : 0))
      else merged.push(loosened(theirs[j++], i > 0 ? ourSlack : 0))
    }
    this.#samples = merged.concat(ours.slice(i), theirs.slice(j))
    this.#count += other.#count
    if (ours.length > 0) this.#compress()
    return this
  }

  save(): SavedSummary {
    const samples = this.#settled()
    return [samples.map(({ value }) => value), samples.map(({ gap }) => gap), samples.map(({ slack }) => slack)]
  }

  /** The summary is not empty. */
  quantile(share: number): number {
    const samples = this.#settled()
    const last = samples[samples.length - 1]
    if (share <= this.#error) return samples[0].value
    if (share >= 1 - this.#error) return last.value
    const tolerance = Math.floor(samples.reduce((most, { gap, slack }) => Math.max(most, gap + slack), 0) / 2)
    const rank = Math.ceil(share * this.#count)
    let leastRank = 0
    for (const { value, gap, slack } of samples) {
      leastRank += gap
      if (leastRank + slack - tolerance <= rank && rank <= leastRank + tolerance) return value
    }
    return last.value
  }

  #slack(): number {
    return Math.floor(2 * this.#error * this.#count)
  }

  #settled(): readonly Sample[] {
    if (!this.#compressed) {
      this.#insertPending()
      this.#compress()
    }
    return this.#samples
  }

  #insertPending(): void {
    const [earlier, sorted] = [this.#samples, Float64Array.from(this.#pending).sort()]
    const samples: Sample[] = []
    let next = 0
    sorted.forEach((value, i) => {
      while (next < earlier.length && earlier[next].value <= value) samples.push(earlier[next++])
      this.#count++
      const isExtreme = samples.length === 0 || (next === earlier.length && i === sorted.length - 1)
      samples.push({ value, gap: 1, slack: isExtreme ? 0 : this.#slack() })
    })
    this.#samples = samples.concat(earlier.slice(next))
    this.#pending = []
  }

  /** From the top down, folds each sample into the one above while the error allows. The least always stays. */
  #compress(): void {
    const [samples, limit] = [this.#samples, 2 * this.#error * this.#count]
    const kept: Sample[] = []
    for (let i = samples.length - 1; i >= 0; i--) {
      const above = kept.at(-1)
      if (above && i > 0 && samples[i].gap + above.gap + above.slack < limit) above.gap += samples[i].gap
      else kept.push({ ...samples[i] })
    }
    this.#samples = kept.reverse()
    this.#compressed = true
  }
}

function loosened(sample: Sample, slack: number): Sample {
  return { ...sample, slack: sample.slack + slack }
}
