import { NeedsCallingThread } from './packed'

/**
 * Objects that threads know by number, so that a worker's copy stands for the calling thread's original: the classes
 * of elements, accumulators, and values that cannot be written as bytes.
 */
export interface SharedObjects {
  idOf(object: object): number
  byId(id: number): object
}

const ids = new WeakMap<object, number>()
const originals = new Map<number, WeakRef<object>>()
const forget = new FinalizationRegistry<number>((id) => originals.delete(id))
let lastId = 0

/** The calling thread's. It keeps nothing alive: whoever keeps bytes that name an object must keep the object. */
export const ORIGINALS: SharedObjects = {
  idOf(object) {
    let id = ids.get(object)
    if (id === undefined) {
      ids.set(object, (id = ++lastId))
      originals.set(id, new WeakRef(object))
      forget.register(object, id)
    }
    return id
  },
  byId: (id) => originals.get(id)?.deref() as object,
}

export function isShared(object: object): boolean {
  return ids.has(object)
}

/** A worker's, for one stage. */
export function sharedCopies(copies: ReadonlyMap<number, object>): SharedObjects {
  const copyIds = new Map([...copies].map(([id, copy]) => [copy, id]))
  return {
    idOf: (object) =>
      copyIds.get(object) ??
      refuse('an element holds a function, a cycle, private or native state, or a class made inside the task'),
    byId: (id) => copies.get(id) ?? refuse('an element holds a value that cannot leave the calling thread'),
  }
}

function refuse(reason: string): never {
  throw new NeedsCallingThread(reason)
}

/** Notes which objects some bytes came to name, so that they can be kept, and shipped, along with the bytes. */
export class SharedObjectLog implements SharedObjects {
  readonly used = new Set<object>()
  readonly #source: SharedObjects

  constructor(source: SharedObjects = ORIGINALS) {
    this.#source = source
  }

  idOf(object: object): number {
    const id = this.#source.idOf(object)
    this.used.add(object)
    return id
  }

  byId(id: number): object {
    return this.#source.byId(id)
  }
}
