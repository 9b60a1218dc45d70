/** One entry of a definition's `params`. */
export interface Parameter {
  readonly name: string
  /** How `F.*` reads its argument: a string names a column unless it is `lit`. */
  readonly accepts: 'column' | 'lit' | 'lambda'
  readonly optional: boolean
  readonly rest: boolean
  /** What `F.*` passes when the argument is left out. */
  readonly default?: string | number | boolean | null
}

const PARAMETER = /(\.\.\.)?(\w+)(\?)?(?:: (lit|lambda))?(?: = ("(?:[^"\\]|\\.)*"|[^,]+))?(?:, |$)/gy

/** Reads `'col, sep: lit = ",", scale?, ...cols'`. A default is JSON. */
export function parseParameters(params: string): Parameter[] {
  return [...params.matchAll(PARAMETER)].map(([, rest, name, optional, accepts, fallback]) => ({
    name,
    accepts: (accepts ?? 'column') as Parameter['accepts'],
    optional: optional !== undefined || fallback !== undefined,
    rest: rest !== undefined,
    ...(fallback !== undefined && { default: JSON.parse(fallback) as Parameter['default'] }),
  }))
}
