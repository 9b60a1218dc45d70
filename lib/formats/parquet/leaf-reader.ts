import { concatVectors, sliceVector } from '../../data/vectors/vector-kernels'
import { CorruptData } from '../../storage/read-errors'
import type { LeafColumn, Page, PageReader } from './page-reader'

/** Cuts a column chunk's pages into whole rows. */
export class LeafReader {
  #page: Page | undefined
  /** The first of the page's levels that has not been taken. */
  #next = 0

  constructor(
    private readonly column: LeafColumn,
    private readonly pages: PageReader,
  ) {}

  /** How many rows can be taken without a copy. */
  get rowsAtHand(): number {
    const page = this.column.node.repetition > 0 ? undefined : this.#current()
    return page ? page.values.length - this.#next : Infinity
  }

  take(rows: number): Page {
    const parts: Page[] = []
    const repeats = this.column.node.repetition > 0
    let left = rows
    // A list may go on in the next page, so a row has ended only when another starts.
    while (left > 0 || repeats) {
      const page = this.#current()
      if (!page) break
      const start = this.#next
      const { length } = page.values
      let end = start
      if (repeats)
        for (; end < length && (page.repetitions![end] > 0 || left > 0); end++)
          left -= page.repetitions![end] > 0 ? 0 : 1
      else left -= (end = Math.min(length, start + left)) - start
      parts.push(slicePage(page, start, (this.#next = end)))
      if (end < length) break
    }
    if (left > 0)
      throw new CorruptData(`the column ${this.column.node.path.join('.')} has fewer rows than its row group`)
    return parts.length === 1 ? parts[0] : this.#concat(parts)
  }

  #current(): Page | undefined {
    if (this.#page && this.#next < this.#page.values.length) return this.#page
    this.#next = 0
    return (this.#page = this.pages.next())
  }

  #concat(parts: readonly Page[]): Page {
    const vectors = parts.map(({ values }) => values)
    const values = concatVectors(this.column.type, vectors)
    if (!this.column.keepsLevels) return { values }
    const definitions = new Int32Array(values.length)
    const repetitions = new Int32Array(values.length)
    let at = 0
    for (const part of parts) {
      definitions.set(part.definitions!, at)
      repetitions.set(part.repetitions!, at)
      at += part.values.length
    }
    return { values, definitions, repetitions }
  }
}

function slicePage({ values, definitions, repetitions }: Page, start: number, end: number): Page {
  return {
    values: sliceVector(values, start, end),
    definitions: definitions?.subarray(start, end),
    repetitions: repetitions?.subarray(start, end),
  }
}
