import { host } from '../../host/index'

const PAGE_BYTES = 64 * 1024
const SEGMENT_PAGES = 4096
const SEGMENT_BYTES = SEGMENT_PAGES * PAGE_BYTES
/** Blocks may take this much of the budget. The rest is always there for operators. */
const BLOCK_SHARE = 0.5
const FREE = 0

/** What a thread needs to share the memory. */
export interface MemoryHandle {
  readonly budget: number
  /** By page: the id of the stage that holds it, or `FREE`. */
  readonly owners: Int32Array
  /** One cell: how many pages, from the first, have ever been used, and so are resident. */
  readonly touched: Int32Array
  /** By thread: the bytes that its operators hold. A thread publishes its own total there, and a dead one's is cleared. */
  readonly reserved: Float64Array
  readonly segments: ArrayBufferLike[]
}

export function createMemory(budget: number, workers: number): MemoryHandle {
  return {
    budget,
    owners: new Int32Array(host.threads.sharedBuffer(4 * Math.floor((budget * BLOCK_SHARE) / PAGE_BYTES))),
    touched: new Int32Array(host.threads.sharedBuffer(4)),
    reserved: new Float64Array(host.threads.sharedBuffer(8 * (workers + 1))),
    segments: [],
  }
}

/**
 * One thread's access to the session's memory budget.
 *
 * A SharedArrayBuffer is freed only when every thread that saw it has collected it, so blocks do not get buffers of
 * their own. They live in pages of a few large segments, which the system backs only once they are written. A table
 * says who holds each page, so a block's address is a plain number, and a thread that dies leaks nothing.
 */
export class SharedMemory {
  readonly #handle: MemoryHandle
  readonly #thread: number
  readonly #words: Float64Array[] = []
  #pageLimit: number
  #reserved = 0

  constructor(handle: MemoryHandle, thread: number) {
    this.#handle = handle
    this.#thread = thread
    // Only the calling thread may add segments: a worker's would be seen by no one else.
    this.#pageLimit = Math.min(handle.owners.length, thread === 0 ? Infinity : handle.segments.length * SEGMENT_PAGES)
  }

  /** For workers, which need every segment to exist before they start. */
  share(): MemoryHandle {
    this.#ensureSegments(this.#pageLimit)
    return this.#handle
  }

  /** Takes `count` adjacent free pages at or after `from`. Gives the first, or -1. */
  claim(owner: number, count: number, from: number): number {
    const { owners } = this.#handle
    if (count > SEGMENT_PAGES) return -1
    for (let page = owners.indexOf(FREE, from); page >= 0; page = owners.indexOf(FREE, page + 1)) {
      if (!this.#mayTouch(page + count)) break
      if (this.#take(owner, page, count)) return page
    }
    return -1
  }

  /** Takes the `count` pages from `page`, if they are free and continue the page before them. */
  extend(owner: number, page: number, count: number): boolean {
    return page % SEGMENT_PAGES !== 0 && this.#mayTouch(page + count) && this.#take(owner, page, count)
  }

  free(owner: number): void {
    const { owners, touched } = this.#handle
    for (let page = Atomics.load(touched, 0) - 1; page >= 0; page--) {
      if (owners[page] === owner) Atomics.store(owners, page, FREE)
    }
  }

  view(address: number, size: number): Uint8Array {
    return new Uint8Array(this.#handle.segments[Math.floor(address / SEGMENT_BYTES)], address % SEGMENT_BYTES, size)
  }

  /** Zeroes by words, because V8 fills shared memory one element at a time. */
  clear(address: number, size: number): void {
    const segment = Math.floor(address / SEGMENT_BYTES)
    const start = (address % SEGMENT_BYTES) / 8
    const words = (this.#words[segment] ??= new Float64Array(this.#handle.segments[segment]))
    words.fill(0, start, start + Math.ceil(size / 8))
  }

  /** Grants working memory, up to an equal share among the `sharers` threads that run the stage. */
  reserve(bytes: number, sharers: number): boolean {
    const { budget, reserved, touched } = this.#handle
    const available = budget - Atomics.load(touched, 0) * PAGE_BYTES
    if (this.#reserved + bytes > available / sharers || this.#totalReserved() + bytes > available) return false
    reserved[this.#thread] = this.#reserved += bytes
    return true
  }

  release(bytes: number): void {
    this.#handle.reserved[this.#thread] = this.#reserved -= bytes
  }

  #totalReserved(): number {
    const { reserved } = this.#handle
    let total = 0
    for (let thread = 0; thread < reserved.length; thread++) total += reserved[thread]
    return total
  }

  /** A page once used stays resident, so only new pages are weighed against the budget. */
  #mayTouch(pages: number): boolean {
    if (pages <= Atomics.load(this.#handle.touched, 0)) return true
    if (pages > this.#pageLimit || pages * PAGE_BYTES + this.#totalReserved() > this.#handle.budget) return false
    this.#ensureSegments(pages)
    return pages <= this.#pageLimit
  }

  #take(owner: number, first: number, count: number): boolean {
    const { owners, touched } = this.#handle
    if ((first % SEGMENT_PAGES) + count > SEGMENT_PAGES) return false
    // Raised first, so that `free` finds the pages even if this thread is stopped halfway.
    for (let seen = Atomics.load(touched, 0); seen < first + count;) {
      seen = Atomics.compareExchange(touched, 0, seen, first + count)
    }
    for (let page = first; page < first + count; page++) {
      if (Atomics.compareExchange(owners, page, FREE, owner) === FREE) continue
      while (--page >= first) Atomics.store(owners, page, FREE)
      return false
    }
    return true
  }

  #ensureSegments(pages: number): void {
    const { segments } = this.#handle
    while (segments.length * SEGMENT_PAGES < pages) {
      const existing = segments.length * SEGMENT_PAGES
      try {
        segments.push(host.threads.sharedBuffer(Math.min(SEGMENT_PAGES, this.#pageLimit - existing) * PAGE_BYTES))
      } catch {
        // The system has no more address space to give: further blocks go to disk.
        this.#pageLimit = existing
        return
      }
    }
  }
}

/** Packs blocks, one after another, into pages that it claims for one owner. */
export class PageAllocator {
  readonly #memory: SharedMemory
  readonly #owner: number
  #next = 0
  #end = 0

  constructor(memory: SharedMemory, owner: number) {
    this.#memory = memory
    this.#owner = owner
  }

  /** The 8-byte aligned address of `size` bytes, or -1 when the budget has no room. */
  allocate(size: number): number {
    const padded = Math.max(8, Math.ceil(size / 8) * 8)
    if (this.#next + padded > this.#end && !this.#grow(padded)) return -1
    const address = this.#next
    this.#next += padded
    return address
  }

  #grow(size: number): boolean {
    const endPage = this.#end / PAGE_BYTES
    const missing = Math.ceil((this.#next + size - this.#end) / PAGE_BYTES)
    if (this.#memory.extend(this.#owner, endPage, missing)) {
      this.#end += missing * PAGE_BYTES
      return true
    }
    const count = Math.ceil(size / PAGE_BYTES)
    const page = this.#memory.claim(this.#owner, count, endPage)
    if (page < 0) return false
    this.#next = page * PAGE_BYTES
    this.#end = this.#next + count * PAGE_BYTES
    return true
  }
}
