/** This thread's JavaScript heap, and its collector. */
export interface Heap {
  limitBytes(): number
  /** Objects, and the buffers outside the heap that they hold. */
  usedBytes(): { readonly objects: number; readonly buffers: number }
  oldGenerationBytes(): number
  /** Does nothing if the collector cannot be reached just now. */
  collect(generation: 'young' | 'all'): void
  /** How far every thread's heap may grow between full collections. With 0, the engine decides. */
  setGrowth(percent: number): void
  /** Not if the user has. Only the calling thread can tell. */
  maySetGrowth(): boolean
}
