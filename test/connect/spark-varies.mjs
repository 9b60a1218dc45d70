// Where Spark gives different answers from one run to the next.

/** Rows that tie under a limit come from whichever task ends first. Our side never varies, so a fault still fails. */
export const RETRIES = 2

/** Spark orders the groups of several different DISTINCT aggregates by its expression ids. */
export function hasVaryingOrder(program = '') {
  return program.includes('count(DISTINCT v) + count(DISTINCT s)')
}

const RACING_JOINS = [
  "a.join(b, 'k')",
  "a.join(b, 'k').groupBy('k').count()",
  "a.groupBy('k').count().join(b.groupBy('k').max('w'), 'k')",
]

/** Adaptive execution broadcasts whichever side's shuffle ends first, and the rows follow the other side's order. */
export function racesToBroadcast({ file, testCase }) {
  return file === 'planning/adaptive.jsonl' && !testCase.conf && RACING_JOINS.includes(testCase.js)
}
