// The cases on which Spark Connect itself differs from classic Spark. The JSON file holds, by reason, file and program,
// the answer of PySpark's own Connect client. scripts/record-connect-differences.mjs records them.
import { readFileSync } from 'node:fs'

export const FILE = new URL('known-differences.json', import.meta.url)
export const KNOWN_DIFFERENCES = JSON.parse(readFileSync(FILE, 'utf8'))

/** The answer of PySpark's Connect client, where it is not that of classic PySpark. */
export function connectAnswerOf({ file, testCase }) {
  return Object.values(KNOWN_DIFFERENCES)
    .map((files) => files[file]?.[testCase.js])
    .find(Boolean)
}
