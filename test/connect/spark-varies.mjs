// Where Spark gives different answers from one run to the next.

/** Rows that tie under a limit come from whichever task ends first. Our side never varies, so a fault still fails. */
export const RETRIES = 2

/** Spark orders the groups of several different DISTINCT aggregates by its expression ids. */
export function hasVaryingOrder(program = '') {
  return program.includes('count(DISTINCT v) + count(DISTINCT s)')
}
