import { NEVER, UNKNOWN, join, joinAll, keyOf, someType, type Type } from '../types'

const MAX_TYPE_TEXT = 2000

/**
 * What one pass over the program learns for the next: the types that reach a parameter, whether a variable is assigned
 * again. Each pass reads only the last one's types, so an early "unknown" does not outlive its cause.
 */
export class Facts {
  #previous = new Map<string, Type[]>()
  #current = new Map<string, Type[]>()
  readonly #flags = new Set<string>()
  readonly #kept = new Map<string, Type>()
  readonly #suspects = new Set<string>()
  #flagsBefore = 0
  readonly #ids = new Map<object, number>()

  idOf(node: object): number {
    if (!this.#ids.has(node)) this.#ids.set(node, this.#ids.size)
    return this.#ids.get(node) as number
  }

  learn(key: string, given: Type): void {
    // A recursive function can nest its result deeper with every pass.
    const type = keyOf(given).length > MAX_TYPE_TEXT ? UNKNOWN : given
    const known = this.#current.get(key) ?? []
    if (!known.some((each) => keyOf(each) === keyOf(type))) this.#current.set(key, [...known, type])
  }

  /** As `learn`, for what stays true though later passes, knowing it, no longer see its cause. */
  keep(key: string, type: Type): void {
    if (!this.#kept.has(key)) this.#kept.set(key, type)
    this.flag(key)
  }

  /** Every type learned under the key. */
  variants(key: string): readonly Type[] {
    return this.#previous.get(key) ?? []
  }

  type(key: string): Type | undefined {
    return this.#previous.has(key) ? joinAll(this.variants(key)) : this.#kept.get(key)
  }

  /** What this pass has learned so far, or else the last. */
  latest(key: string): Type | undefined {
    const known = this.#current.get(key)
    return known ? joinAll(known) : this.type(key)
  }

  widen(key: string, type: Type): Type {
    return join(type, this.type(key) ?? NEVER)
  }

  flag(key: string): void {
    this.#flags.add(key)
  }

  /** As `flag`, but only if it is still so once the types have come to rest. */
  suspect(key: string): void {
    this.#suspects.add(key)
  }

  has(key: string): boolean {
    return this.#flags.has(key)
  }

  /**
   * Hopes that what was unknown is like what was known, or `n += 1` would keep `n` unknown for having been unknown at
   * first. A later pass finds out if it is not.
   */
  forgetUnknowns(): void {
    for (const [key, types] of this.#previous) {
      const known = types.filter((type) => !someType(type, ({ kind }) => kind === 'unknown'))
      if (known.length > 0) this.#previous.set(key, known)
    }
  }

  /** Ends a pass, and says whether it learned anything new. With `accumulates`, the next only adds to what is known. */
  advance(accumulates: boolean): boolean {
    const textOf = (facts: Map<string, Type[]>): string =>
      [...facts].map(([key, types]) => key + types.map(keyOf)).join()
    const isAtRest = this.#flags.size === this.#flagsBefore && textOf(this.#previous) === textOf(this.#current)
    if (isAtRest) for (const key of this.#suspects) this.flag(key)
    this.#suspects.clear()
    const isNew = !isAtRest || this.#flags.size > this.#flagsBefore
    ;[this.#previous, this.#current, this.#flagsBefore] = [
      this.#current,
      new Map(accumulates ? this.#current : []),
      this.#flags.size,
    ]
    return isNew
  }
}
